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
    const names = ["ground", "ink", "muted", "rule", "band", "bar", "on-bar", "late", "late-ground", "mark", "good", "closed", "setup", "faint"];
    this.colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
    this.font = `12px ${getComputedStyle(document.body).fontFamily}`;
    this.widths = new Map();
    const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
    const pen = Object.assign(tile.getContext("2d"), { fillStyle: this.colours["late-ground"], strokeStyle: this.colours.late, lineWidth: 1 });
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

  shorten(text, room) {
    if (this.measure(text) <= room) return text;
    return [...text].slice(0, Math.floor((text.length * room) / this.measure(text)) - 2).join("") + "…";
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
    const { rows, rowHeight, axis } = board;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const pixels = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
    Object.assign(this, { board, axis, width, colour: null, from: axis.time(axis.from), to: axis.time(axis.to) });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.font = this.font;
    this.box("ground", 0, 0, width, height);

    const first = Math.floor(board.scrollTop / rowHeight);
    const shown = rows.slice(first, first + Math.ceil(height / rowHeight)).map((row, i) => [row, board.rowTop(first + i)]);
    if (board.byJob) this.closed(board.plan.folds, HEAD, height);
    else for (const [machine, y] of shown) this.closedMachine(machine, y, rowHeight);
    const scale = ticks(axis, board.plan.clock);
    for (const { time } of scale.marks.concat(scale.periods)) this.box("rule", Math.round(axis.x(time)), HEAD, 1, height);
    for (const [row, y] of shown) this.row(row, y);
    if (board.selected) this.route(board.selected, height);

    this.box("ground", 0, 0, axis.left, height);
    for (const [row, y] of shown) {
      if (row === board.rowOf(board.selected)) this.box("band", 0, y, axis.left, rowHeight);
      this.text(row.late ? "late" : "ink", this.shorten(row.name, axis.left - 16), axis.left - 8, y + rowHeight / 2, "right");
    }
    this.head(scale);
  }

  closedMachine({ start, closed }, y, height) {
    if (start > this.from) this.closed([[this.from, start]], y, height);
    this.closed(closed, y, height);
  }

  // Of the stretches that end within one pixel, the first stands for all.
  closed(stretches, y, height) {
    const endingAfter = (time) => search(stretches, ([, to]) => to > time);
    for (let k = endingAfter(this.from); k < stretches.length && stretches[k][0] < this.to; ) {
      const [left, right] = stretches[k].map((time) => this.x(time));
      this.box("closed", left, y, right - left, height);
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

  row(row, top) {
    const { board } = this;
    const { operations } = row;
    const height = Math.round(board.rowHeight * 0.68);
    const y = top + Math.floor((board.rowHeight - height) / 2);
    if (board.byJob) this.waits(row, y + height / 2);
    let painted = -1; // of slivers that share a pixel, the first stands for all, unless one is picked out
    for (let k = search(operations, ({ finish }) => finish >= this.from); k < operations.length && operations[k].setupFrom <= this.to; k++) {
      const { job, finish, pinned } = operations[k];
      const pixel = Math.floor(this.x(finish));
      if (pixel !== painted || pinned || board.lit.has(job)) this.operation(operations[k], y, height, board.isLit(job));
      painted = pixel;
    }
    if (board.byJob) this.dates(row, y, height);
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
      this.shape(colour, `M${this.x(job.due)} ${y + height / 2 - size}l${size} ${size} -${size} ${size} -${size} -${size}z`);
    }
  }

  operation(operation, y, height, lit) {
    const { job, machine, setupFrom, start, finish } = operation;
    const [left, right] = [this.x(start), this.x(finish)];
    const solid = (lit ? ["bar", "late"] : ["faint", "late-ground"])[job.late ? 1 : 0];
    if (!this.board.byJob && setupFrom < start && left - this.x(setupFrom) > 0.5) {
      eachStretch(machine, setupFrom, start, (from, to) => this.span(lit ? "setup" : "rule", from, to, y + height / 4, height / 2));
    }
    if (operation.moved) this.box("mark", left, y + height + 1, Math.max(right - left, 2), 3);
    if (right - left < 5) {
      this.box(solid, left, y, Math.max(right - left - 0.5, 0.75), height);
    } else {
      let widest = [0, 0];
      this.box(solid, left, y + height / 2 - 1, right - left - 1, 2); // shows where the work pauses
      eachStretch(machine, start, finish, (from, to) => {
        const x = this.x(from);
        const width = Math.max(this.x(to) - x - 1, 1);
        this.box(solid, x, y, width, height);
        if (job.late && lit && width > 3) this.box("hatch", x + 1, y + 1, width - 2, height - 2);
        const seen = [Math.max(x, this.axis.left), Math.min(x + width, this.width)];
        if (seen[1] - seen[0] > widest[1] - widest[0]) widest = seen;
      });
      this.label(operation, widest, y + height / 2, lit);
    }
    if (operation.pinned) this.shape("ink", `M${left} ${y + 4}l-5-9h10z`);
  }

  label({ job, machine }, [left, right], y, lit) {
    const { byJob, plan } = this.board;
    const names = byJob ? (plan.machines.length > 1 ? [machine.name] : []) : [job.id, job.id.slice(plan.prefix.length)];
    const name = right - left > 10 && names.find((text) => this.measure(text) + 3 <= right - left);
    if (!name) return;
    if (job.late) this.box("late-ground", (left + right - this.measure(name)) / 2 - 1, y - 6, this.measure(name) + 2, 12);
    this.text(lit ? (job.late ? "ink" : "on-bar") : "muted", name, (left + right) / 2, y, "center");
  }

  // Joins the operations of the selected job, frames the selected one, and marks the job's due date.
  route(selected, height) {
    const { board, pen } = this;
    const { job } = selected;
    const top = (operation) => board.rowTop(board.rowOf(operation).index);
    const middle = (operation) => top(operation) + board.rowHeight / 2;
    Object.assign(pen, { strokeStyle: this.colours.ink, lineWidth: 1 });
    for (let k = 1; k < job.operations.length && !board.byJob; k++) {
      const [before, after] = job.operations.slice(k - 1, k + 1);
      pen.stroke(new Path2D(`M${this.axis.x(before.finish)} ${middle(before)}L${this.axis.x(after.start)} ${middle(after)}`));
    }
    if (job.due !== undefined && !board.byJob) {
      const x = Math.round(this.x(job.due));
      for (let y = HEAD; y < height; y += 8) this.box("ink", x, y, 1, 4);
      this.shape("ink", `M${x + 0.5} ${HEAD}l5 5-5 5-5-5z`);
    }
    pen.lineWidth = 2;
    pen.strokeRect(this.x(selected.start) - 2, top(selected) + 1, this.x(selected.finish) - this.x(selected.start) + 3, board.rowHeight - 3);
  }
}
