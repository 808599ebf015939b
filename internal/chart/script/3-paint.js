// Paints the board. Only the rows and the times in view are visited, so a frame's cost does not grow with the plan.

const HEAD = 40; // the height of the axis

class Painter {
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
    this.readColours();
  }

  readColours() {
    const style = getComputedStyle(document.documentElement);
    const names = "ground ink muted rule band bar on-bar late late-ground mark good closed down setup faint".split(" ");
    this.colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
    this.colours["on-setup"] = "#1c2430";
    this.font = `12px ${getComputedStyle(document.body).fontFamily}`;
    this.widths = new Map();
    const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
    const pen = tile.getContext("2d");
    Object.assign(pen, { fillStyle: this.colours["late-ground"], strokeStyle: this.colours.late, lineWidth: 1 });
    pen.fillRect(0, 0, 8, 8);
    pen.stroke(new Path2D("M-2 2l4-4M-2 10l12-12M6 10l4-4"));
    this.colours.hatch = this.pen.createPattern(tile, "repeat");
  }

  measure(text) {
    if (!this.widths.has(text)) {
      this.pen.font = this.font;
      this.widths.set(text, this.pen.measureText(text).width);
    }
    return this.widths.get(text);
  }

  // Leaves out the middle, as ids tend to differ at their ends.
  shorten(text, room) {
    if (this.measure(text) <= room) return text;
    const letters = [...text];
    const half = Math.max(Math.floor((letters.length * room) / this.measure(text) / 2) - 1, 1);
    return [...letters.slice(0, half), "…", ...letters.slice(-half)].join("");
  }

  use(colour) {
    if (colour !== this.colour) this.pen.fillStyle = this.colours[(this.colour = colour)];
  }

  box(colour, x, y, width, height) {
    this.use(colour);
    this.pen.fillRect(x, y, width, height);
  }

  // Far outside the view, a canvas loses precision.
  x(time) {
    return clamp(this.axis.x(time), -50, this.width + 50);
  }

  span(colour, from, to, y, height) {
    const x = this.x(from);
    this.box(colour, x, y, Math.max(this.x(to) - x, 0.75), height);
  }

  text(colour, text, x, y, align = "left") {
    this.use(colour);
    this.pen.textAlign = align;
    this.pen.fillText(text, x, y + 4);
  }

  shape(colour, path) {
    this.use(colour);
    this.pen.fill(new Path2D(path));
  }

  paint(board) {
    const { canvas, pen } = this;
    const { rows, axis } = board;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const pixels = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
    Object.assign(this, { board, axis, width, colour: null, from: axis.time(axis.from), to: axis.time(axis.to) });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.font = this.font;
    this.box("ground", 0, 0, width, height);

    const shown = rows.slice(board.rowAt(HEAD), board.rowAt(height) + 1).map((row) => [row, board.rowTop(row.index)]);
    if (board.byJob) this.shade("closed", board.plan.folds, HEAD, height);
    else for (const [lane, y] of shown) this.closedLane(lane, y);
    const scale = ticks(axis, board.plan.clock);
    for (const { time } of scale.marks.concat(scale.periods)) {
      this.box("rule", Math.round(axis.x(time)), HEAD, 1, height);
    }
    for (const [row, y] of shown) this.row(row, y);
    if (board.bar) this.route(board.bar, height);

    this.box("ground", 0, 0, axis.left, height);
    for (const [row, y] of shown) {
      if (row === board.bar?.row) this.box("band", 0, y, axis.left, row.height);
      if (row === board.plan.resources[0]) this.box("muted", 0, y, width, 1);
      if (row.late) this.box("late", 0, y + 2, 4, row.height - 4);
      const label = this.shorten(board.label(row), axis.left - 16);
      this.text(row.late ? "late" : "ink", label, axis.left - 8, y + row.height / 2, "right");
    }
    this.head(scale);
  }

  closedLane({ start, closed, down, height }, y) {
    if (start > this.from) this.shade("closed", [[this.from, start]], y, height);
    this.shade("closed", closed, y, height);
    this.shade("down", down, y + 1, height - 2);
  }

  // Of the stretches that end within one pixel, the first stands for all.
  shade(colour, stretches, y, height) {
    const endingAfter = (time) => search(stretches, ([, to]) => to > time);
    for (let k = endingAfter(this.from); k < stretches.length && stretches[k][0] < this.to; ) {
      const [left, right] = stretches[k].map((time) => this.x(time));
      this.box(colour, left, y, right - left, height);
      k = Math.max(k + 1, endingAfter(this.axis.timeAt(right + 1)));
    }
  }

  head({ periods, marks }) {
    const { axis, width } = this;
    const { clock } = this.board.plan;
    this.box("ground", 0, 0, width, HEAD);
    this.box("muted", axis.left, HEAD - 1, width, 1);
    if (!clock.dated && clock.unit) this.text("muted", `${clock.unit}s`, width - 4, 10, "right");
    periods.forEach(({ time, labels }, i) => {
      const x = Math.max(axis.x(time), axis.left);
      const room = (periods[i + 1] ? axis.x(periods[i + 1].time) : width) - x;
      const label = labels.find((text) => this.measure(text) + 8 <= room);
      if (x > axis.left) this.box("rule", Math.round(x), 2, 1, 17);
      if (label) this.text("ink", label, x + 5, 10);
    });
    let taken = 0;
    for (const { time, label } of marks) {
      const half = this.measure(label) / 2;
      const x = axis.x(time);
      if (x - half < taken || x + half > width) continue;
      this.text("muted", label, x, 29, "center");
      taken = x + half + 8;
    }
  }

  // Where the bars of one track of a row are.
  barBox(row, rowTop, track) {
    const margin = Math.min(Math.round(row.height * 0.16), 5);
    const height = (row.height - 2 * margin) / row.tracks;
    return { top: rowTop + margin + track * height, height };
  }

  row(row, rowTop) {
    const { board } = this;
    const { bars } = row;
    const first = this.barBox(row, rowTop, 0);
    if (board.byJob) this.waits(row, rowTop + row.height / 2);
    const gap = row.tracks > 1 ? 1 : 0;
    const paint = (bar, lit) => this.bar(bar, first.top + bar.track * first.height, first.height - gap, lit);
    const painted = []; // by track: of slivers that share a pixel, the first stands for all
    const picked = []; // those of the jobs that are selected or found, which go on top
    for (let k = search(bars, ({ reach }) => reach >= this.from); k < bars.length && bars[k].from <= this.to; k++) {
      const bar = bars[k];
      if (bar.hidden || bar.to < this.from) continue;
      const pixel = Math.floor(this.x(bar.to));
      const lit = board.isLit(bar);
      if (lit && board.lit.size > 0) picked.push(bar);
      else if (pixel !== painted[bar.track] || bar.operation.pinned) paint(bar, lit);
      painted[bar.track] = pixel;
    }
    for (const bar of picked) paint(bar, true);
    if (board.byJob) this.dates(row, first.top, first.height * row.tracks);
  }

  waits(job, middle) {
    this.span("rule", job.release, job.finished, middle - 0.5, 1);
    for (const { finish, wait } of job.operations) if (wait) this.span("good", finish, finish + wait, middle - 1, 2);
  }

  // A job's due date, how far it is passed, and its finish in the plan compared with.
  dates(job, y, height) {
    if (job.late) this.span("late", job.due, job.finished, y + height + 1, 1);
    if (job.was !== undefined) this.box("mark", this.x(job.was) - 1, y - 2, 2, height + 4);
    if (job.due === undefined) return;
    for (const [colour, size] of [["ground", 6.5], ["ink", 5]]) {
      const top = y + height / 2 - size;
      this.shape(colour, `M${this.x(job.due)} ${top}l${size} ${size} -${size} ${size} -${size} -${size}z`);
    }
  }

  bar(bar, y, height, lit) {
    const { operation, load } = bar;
    const left = this.x(operation.start);
    const late = load.some(({ job }) => job.late);
    let widest = [0, 0];
    const piece = (colour, from, to, inset) => {
      const x = this.x(from);
      const width = Math.max(this.x(to) - x - 1, 1);
      this.box(colour, x, y + inset, width, height - 2 * inset);
      if (colour === "late" && width > 3) this.box("hatch", x + 1, y + 1, width - 2, height - 2);
      const seen = [Math.max(x, this.axis.left), Math.min(x + width, this.width)];
      if (inset === 0 && seen[1] - seen[0] > widest[1] - widest[0]) widest = seen;
    };
    if (bar.setup && (!bar.run || left - this.x(bar.from) > 0.5)) {
      // A line ties a setup to a run that it does not touch.
      if (bar.run) this.span(lit ? "setup" : "rule", bar.from, operation.start, y + height / 2 - 0.5, 1);
      eachStretch(operation, "setup", (from, to) => piece(lit ? "setup" : "rule", from, to, bar.run ? height / 4 : 0));
    }
    if (!bar.run) return this.label(bar, widest, y, height, lit ? "on-setup" : "muted");

    const width = this.x(operation.finish) - left;
    const solid = (lit ? ["bar", "late"] : ["faint", "late-ground"])[late ? 1 : 0];
    if (load.some(({ moved }) => moved)) this.box("mark", left, y + height + 1, Math.max(width, 2), 3);
    if (width < 5) {
      this.box(solid, left, y, Math.max(width - 0.5, 0.75), height);
    } else {
      this.box(solid, left, y + height / 2 - 1, width - 1, 2); // shows where the work pauses
      eachStretch(operation, "run", (from, to) => piece(solid, from, to, 0));
      this.label(bar, widest, y, height, lit ? (late ? "ink" : "on-bar") : "muted", late);
    }
    if (operation.pinned) this.shape("ink", `M${left} ${y + 4}l-5-9h10z`);
    if (operation.running) {
      this.shape("ground", `M${left} ${y + height / 2 - 8}l11 8-11 8z`);
      this.shape("good", `M${left} ${y + height / 2 - 6}l8 6-8 6z`);
    }
  }

  // What a bar may be labelled with, from the longest to the shortest.
  names({ row, operation: { machine }, load }) {
    const { byJob, plan } = this.board;
    if (byJob) return plan.machines.length > 1 ? [machine.name] : [];
    const ids = load.map(({ job }) => isolated(job.id));
    const short = load.map(({ job }) => isolated(job.id.slice(plan.prefix.length)));
    const jobs = [ids.join(", "), short.join(", ")];
    if (load.length > 1) jobs.push(`${short[0]} +${load.length - 1}`, `×${load.length}`);
    return row === machine ? jobs : [...jobs.slice(0, 2).map((text) => `${text} · ${isolated(machine.name)}`), ...jobs];
  }

  label(bar, [left, right], y, height, colour, late) {
    if (right - left <= 10 || height < 11) return;
    const name = this.names(bar).find((text) => this.measure(text) + 3 <= right - left);
    if (!name) return;
    const middle = (left + right) / 2;
    const width = this.measure(name) + 2;
    if (late) this.box("late-ground", middle - width / 2, y + height / 2 - 5.5, width, 11);
    this.text(colour, name, middle, y + height / 2, "center");
  }

  // Joins the operations of the selected job, frames the selected bar, and marks the job's due date.
  route(selected, height) {
    const { board, pen } = this;
    const { job } = selected.operation;
    const boxOf = ({ row, track }) => this.barBox(row, board.rowTop(row.index), track);
    const middle = ({ machineBar }) => boxOf(machineBar).top + boxOf(machineBar).height / 2;
    Object.assign(pen, { strokeStyle: this.colours.ink, lineWidth: 1 });
    for (let k = 1; k < job.operations.length && !board.byJob; k++) {
      const [before, after] = job.operations.slice(k - 1, k + 1);
      const leaves = Math.min(before.finish, after.start); // where steps overlap, the first pieces go on
      pen.stroke(new Path2D(`M${this.axis.x(leaves)} ${middle(before)}L${this.axis.x(after.start)} ${middle(after)}`));
    }
    if (job.due !== undefined && !board.byJob) {
      const x = Math.round(this.x(job.due));
      for (let y = HEAD; y < height; y += 8) this.box("ink", x, y, 1, 4);
      this.shape("ink", `M${x + 0.5} ${HEAD}l5 5-5 5-5-5z`);
    }
    pen.lineWidth = 2;
    const frame = boxOf(selected);
    const left = this.x(selected.run ? selected.operation.start : selected.from);
    pen.strokeRect(left - 2, frame.top - 2, this.x(selected.to) - left + 3, frame.height + 4);
  }
}
