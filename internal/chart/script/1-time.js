// Time: how it is written, and where it lies on the screen. With dates a time is in Unix seconds, else a plain number.

const DAY = 86400;
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

// The first index of a sorted list at which holds is true, or its length.
function search(list, holds) {
  let low = 0;
  for (let high = list.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (holds(list[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

const clamp = (value, least, most) => Math.max(least, Math.min(value, most));

// Clock shows the plant's wall clock, wherever the reader is. The plan lists the zone's offsets, as [from, seconds].
class Clock {
  constructor({ dated, unit, offsets }) {
    Object.assign(this, { dated, unit, offsets });
  }

  offset(time) {
    return this.offsets[Math.max(search(this.offsets, ([from]) => from > time) - 1, 0)][1];
  }

  // A Date whose UTC fields are what the wall clock shows.
  wall(time) {
    return new Date(Math.round((time + this.offset(time)) * 1000));
  }

  fromWall(seconds) {
    return seconds - this.offset(seconds - this.offset(seconds));
  }

  day(time) {
    const wall = this.wall(time);
    return `${WEEKDAYS[wall.getUTCDay()]} ${wall.getUTCDate()} ${MONTHS[wall.getUTCMonth()]}`;
  }

  date(time) {
    return this.dated ? `${this.day(time)} ${this.wall(time).getUTCFullYear()}` : this.span(time);
  }

  hour(time) {
    return this.wall(time).toISOString().split("T")[1].slice(0, 8).replace(/:00$/, "");
  }

  moment(time) {
    return this.dated ? `${this.day(time)} ${this.hour(time)}` : this.span(time);
  }

  // A due date at midnight is the end of the day before.
  due(time) {
    return this.dated && this.hour(time) === "00:00" ? `${this.day(time - 1)} 24:00` : this.moment(time);
  }

  span(length) {
    if (!this.dated) return String(Number(length.toFixed(6)));
    const seconds = Math.round(length * 1000) / 1000;
    const [h, m] = [Math.floor(seconds / 3600), Math.floor((seconds % 3600) / 60)];
    const parts = { h, m, s: Number((seconds % 60).toFixed(3)) };
    return Object.entries(parts).filter(([, n]) => n > 0).map(([unit, n]) => n + unit).join(" ") || "0";
  }
}

// Axis maps times to pixels. Folds are stretches in which the whole shop is closed, and which keep only a share of
// their width. A position is a time with the folds taken out; from and to are the positions in view.
class Axis {
  left = 0;
  width = 1;

  constructor(first, last, folds, share) {
    let removed = 0;
    this.share = share;
    this.folds = folds.map(([from, to]) => {
      const fold = { from, to, position: from - removed };
      removed += (to - from) * (1 - share);
      return fold;
    });
    this.first = this.from = this.position(first);
    this.last = this.to = this.position(last);
  }

  position(time) {
    const fold = this.folds[search(this.folds, ({ from }) => from > time) - 1];
    if (!fold) return time;
    return fold.position + (Math.min(time, fold.to) - fold.from) * this.share + Math.max(time - fold.to, 0);
  }

  time(position) {
    const fold = this.folds[search(this.folds, (f) => f.position > position) - 1];
    if (!fold) return position;
    const beyond = position - fold.position - (fold.to - fold.from) * this.share;
    return fold.to + (beyond < 0 ? beyond / this.share : beyond);
  }

  isFolded(time) {
    return this.folds[search(this.folds, ({ to }) => to > time)]?.from < time;
  }

  get scale() {
    return this.width / (this.to - this.from);
  }

  get whole() {
    return this.to - this.from >= (this.last - this.first) * 0.999;
  }

  x(time) {
    return this.left + (this.position(time) - this.from) * this.scale;
  }

  timeAt(x) {
    return this.time(this.from + (x - this.left) / this.scale);
  }

  show(from, to) {
    const whole = this.last - this.first;
    const length = clamp(to - from, whole / 1e5, whole);
    this.from = clamp(from, this.first, this.last - length);
    this.to = this.from + length;
  }

  pan(pixels) {
    this.show(this.from + pixels / this.scale, this.to + pixels / this.scale);
  }

  // What is at x stays there.
  zoom(factor, x = this.left + this.width / 2) {
    const whole = this.last - this.first;
    const length = clamp((this.to - this.from) / factor, whole / 1e5, whole);
    const from = this.from + (x - this.left) / this.scale - (length * (x - this.left)) / this.width;
    this.show(from, from + length);
  }

  // Brings a stretch of time into view, by moving as little as will do.
  reveal(start, finish) {
    const length = this.to - this.from;
    const [from, to] = [this.position(start) - length / 20, this.position(finish) + length / 20];
    const left = Math.min(Math.max(this.from, to - length), from);
    this.show(left, left + length);
  }
}

// The two rows of an axis: periods, each with its labels from longest to shortest, and finer marks.
function ticks(axis, clock) {
  const [from, to] = [axis.time(axis.from), axis.time(axis.to)];
  const [periods, marks] = [[], []];
  if (!clock.dated) {
    const rough = Math.max((40 + 8 * clock.span(to).length) / axis.scale, 1e-6, Math.abs(to) * 1e-14);
    const step = [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(rough))).find((s) => s >= rough);
    for (let n = Math.ceil(from / step); n * step <= to; n++) {
      marks.push({ time: n * step, label: clock.span(n * step) });
    }
    return { periods, marks };
  }
  const first = clock.wall(from);
  const [year, month, date] = [first.getUTCFullYear(), first.getUTCMonth(), first.getUTCDate()];
  const at = (...fields) => clock.fromWall(Date.UTC(year, ...fields) / 1000);
  const dayWidth = (axis.width * DAY) / (to - from);
  if (dayWidth >= 26) {
    for (let n = 0, time; (time = at(month, date + n)) <= to; n++) {
      const words = clock.day(time).split(" ");
      periods.push({ time, labels: [words.join(" "), `${words[0]} ${words[1]}`, words[1]] });
    }
    const minutes = [1, 5, 15, 30, 60, 120, 240, 360, 720].find((m) => m * 60 * axis.scale >= 46);
    const passed = Math.floor((first.getUTCHours() * 60 + first.getUTCMinutes()) / minutes);
    for (let n = passed, time; minutes && (time = at(month, date, 0, n * minutes)) <= to; n++) {
      if (time >= from && !axis.isFolded(time)) marks.push({ time, label: clock.hour(time) });
    }
    return { periods, marks };
  }
  for (let n = 0, time; (time = at(month + n, 1)) <= to; n += Math.ceil(2 / dayWidth)) {
    const wall = clock.wall(time);
    const name = MONTHS[wall.getUTCMonth()];
    periods.push({ time, labels: [`${name} ${wall.getUTCFullYear()}`, name] });
  }
  for (let n = (8 - first.getUTCDay()) % 7, time; dayWidth >= 3 && (time = at(month, date + n)) <= to; n += 7) {
    if (time >= from) marks.push({ time, label: clock.day(time).slice(0, -4) });
  }
  return { periods, marks };
}
