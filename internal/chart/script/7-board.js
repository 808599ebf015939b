// The board: what is in view and selected, and how the pointer and the keys change that.

const NARROW = 600; // pixels: a view less wide is a phone's

class Board {
  bar = null; // the selected one
  rows = [];
  found = [];
  lit = new Set();

  constructor(plan) {
    this.canvas = byId("board-canvas");
    this.view = byId("board-view");
    this.painter = new Painter(this.canvas);
    this.lists = new Lists();
    byId("by-job").checked = plan.byJob;
    this.load(plan);
    this.listen();
  }

  get selected() {
    return this.bar?.operation ?? null;
  }

  // Takes a plan, or a better one, and keeps the reader's place in it.
  load(plan) {
    const was = this.selected;
    this.plan = plan;
    byId("fold").parentNode.hidden = plan.folds.length === 0;
    const lastWhole = plan.clock.date(plan.closedTo);
    const cut = `The calendars are very long, so closed time and pauses may be missing after ${lastWhole}.`;
    byId("closed-to").textContent = plan.closedTo < plan.to ? cut : "";
    this.lists.load(plan);
    this.layOut();
    this.found = findJobs(plan, byId("find").value);
    this.select(this.barOf(plan.jobs.find(({ id }) => id === was?.job.id)?.operations[was.stage - 1]));
  }

  layOut() {
    const { plan, axis: old } = this;
    this.byJob = byId("by-job").checked;
    const has = { ...plan.has };
    for (const key of this.byJob ? ["Setups", "Down"] : ["Waits", "Compared"]) has[key] = false;
    for (const key of byId("board-keys").querySelectorAll("[data-key]")) key.hidden = !has[key.dataset.key];
    this.rows = this.byJob ? plan.jobs : plan.lanes;
    const least = this.byJob || this.rows.length > 16 ? 22 : 30;
    let top = 0;
    this.rows.forEach((row, index) => {
      Object.assign(row, { index, top, height: Math.max(row.tracks * 13 + 10, least) });
      top += row.height;
    });
    this.axis = new Axis(plan.from, plan.to, byId("fold").checked ? plan.folds : [], plan.foldShare);
    if (old && !old.whole) this.axis.show(this.axis.position(old.time(old.from)), this.axis.position(old.time(old.to)));
    byId("board-rows").style.height = `${HEAD + top + 2}px`;
    this.resize();
  }

  label(row) {
    return row.labels?.[this.narrow ? 1 : 0] ?? row.name;
  }

  resize() {
    this.narrow = this.view.clientWidth < NARROW;
    const labels = this.rows.map((row) => this.label(row)).sort((a, b) => b.length - a.length);
    const widest = Math.max(...labels.slice(0, 50).map((label) => this.painter.measure(label)));
    this.axis.left = clamp(widest + 18, 48, this.narrow ? 130 : 240);
    this.canvas.style.height = `${this.view.clientHeight}px`;
    this.axis.width = Math.max(this.view.clientWidth - this.axis.left - 8, 1);
    this.redraw();
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      const { axis, plan } = this;
      this.frame = 0;
      this.painter.paint(this);
      const ends = [axis.from, axis.to].map((at) => plan.clock.moment(this.round(axis.time(at))));
      byId("in-view").textContent = ends.join(" to ");
    });
  }

  round(time) {
    const step = this.plan.clock.dated ? 60 : 10 ** Math.floor(Math.log10(1 / this.axis.scale));
    return Math.round(time / step) * step;
  }

  get scrollTop() {
    return this.view.scrollTop;
  }

  // Where a row begins on the canvas; with a fraction, a point so far down that row.
  rowTop(index) {
    const { top, height } = this.rows[Math.floor(index)];
    return HEAD + top + (index % 1) * height - this.scrollTop;
  }

  // The index of the row at a height on the canvas.
  rowAt(y) {
    return search(this.rows, ({ top, height }) => top + height > y - HEAD + this.scrollTop);
  }

  // An operation's bar in the row of its machine or its job.
  barOf(operation) {
    return this.byJob ? operation?.jobBar : operation?.machineBar;
  }

  isLit({ load }) {
    return this.lit.size === 0 || load.some(({ job }) => this.lit.has(job));
  }

  select(bar) {
    this.bar = bar ?? null;
    const { selected, found } = this;
    this.lit = new Set(selected ? [selected.job] : found);
    byId("job").replaceChildren(...(selected ? jobPanel(this.plan, selected) : []));
    byId("spoken").textContent = selected ? describe(this.plan, selected) : "";
    const place = found.indexOf(selected?.job) + 1;
    const count = place > 0 && found.length > 1 ? `${place} of ${found.length}` : `${found.length || "none"} found`;
    byId("found").textContent = byId("find").value.trim() && count;
    this.redraw();
  }

  // Selects what was clicked; each further click on a load selects its next job. The page stays where it is.
  pick(bar) {
    const load = this.byJob || !bar?.row.operations ? [] : bar.load;
    const place = load.indexOf(this.selected);
    this.select(place < 0 ? bar : load[(place + 1) % load.length].machineBar);
  }

  // Selects a bar, if there is one, and brings it into view.
  goTo(bar) {
    if (!bar) return;
    const { top, height } = bar.row;
    this.select(bar);
    this.axis.reveal(bar.from, bar.to);
    this.view.scrollTop = clamp(this.scrollTop, top + HEAD + height - this.view.clientHeight, top);
    this.showPanel();
  }

  // Scrolls the page to the job's panel, but no further than keeps the tools in sight.
  showPanel() {
    const hidden = byId("job").getBoundingClientRect().bottom + 8 - innerHeight;
    scrollBy(0, Math.min(Math.max(hidden, 0), byId("board").getBoundingClientRect().top - 8));
  }

  // Fits a job's whole route into the view.
  showJob(job) {
    if (!job) return;
    const [from, to] = [job.operations[0].setupFrom, job.finished].map((time) => this.axis.position(time));
    const margin = Math.max((to - from) / 4, (this.axis.last - this.axis.first) / 2000);
    const isPlain = from >= this.axis.from && to <= this.axis.to && (to - from) * this.axis.scale >= 80;
    if (!isPlain) this.axis.show(from - margin, to + margin);
    this.goTo(this.barOf(job.operations[0]));
  }

  // Goes to the next job that was found, or the one before, and hands the keys to the chart.
  stepFound(back) {
    const { found } = this;
    if (found.length === 0) return;
    const place = found.indexOf(this.selected?.job);
    this.showJob(found.at(back ? Math.max(place, 0) - 1 : (place + 1) % found.length));
    this.view.focus({ preventScroll: true });
  }

  barAt({ offsetX: x, offsetY: y }) {
    const row = y > HEAD && x > this.axis.left && this.rows[this.rowAt(y)];
    if (!row) return null;
    const { top, height } = this.painter.barBox(row, this.rowTop(row.index), 0);
    const near = nearest(row, this.axis.timeAt(x), clamp(Math.floor((y - top) / height), 0, row.tracks - 1));
    return near && this.axis.x(near.from) - 4 <= x && x <= this.axis.x(near.to) + 4 ? near : null;
  }

  // Moves the selection along its row, or to the nearest bar in the next row that has any.
  step(along, down) {
    const { bar, rows } = this;
    if (!bar) {
      const row = rows.find(({ top, bars }) => top >= this.scrollTop && bars.length > 0);
      return this.goTo(row && nearest(row, this.axis.time(this.axis.from)));
    }
    const { bars, index } = bar.row;
    if (along) return this.goTo(bars[bars.indexOf(bar) + along]);
    let next = index + down;
    while (rows[next]?.bars.length === 0) next += down;
    this.goTo(rows[next] && nearest(rows[next], (bar.from + bar.to) / 2));
  }

  stepOnRoute(by) {
    const { selected } = this;
    this.goTo(this.barOf(selected?.job.operations[selected.stage - 1 + by]));
  }

  zoom(factor) {
    const x = this.selected ? this.axis.x(this.selected.start) : -1;
    this.axis.zoom(factor, x >= this.axis.left && x <= this.axis.left + this.axis.width ? x : undefined);
  }

  arrange(control) {
    control?.click();
    this.layOut();
    this.goTo(this.barOf(this.selected));
  }

  // What a key does, if anything.
  action({ key, shiftKey }) {
    const sideways = (by) => () => (shiftKey ? this.axis.pan((by * this.axis.width) / 4) : this.step(by, 0));
    return {
      ArrowLeft: sideways(-1), ArrowRight: sideways(1),
      ArrowUp: () => this.step(0, -1), ArrowDown: () => this.step(0, 1),
      Enter: () => this.stepFound(shiftKey), p: () => this.stepOnRoute(-1), n: () => this.stepOnRoute(1),
      "+": () => this.zoom(2), "=": () => this.zoom(2), "-": () => this.zoom(1 / 2), 0: () => this.zoom(0),
      r: () => this.arrange(byId(this.byJob ? "by-machine" : "by-job")),
      "/": () => byId("find").select(), Escape: () => this.select(null),
    }[key];
  }

  listen() {
    const on = (target, type, act) =>
      target.addEventListener(type, (event) => (act(event), this.redraw()), { passive: false });
    on(this.view, "scroll", () => {});
    on(this.view, "keydown", (event) => {
      const act = !event.ctrlKey && !event.metaKey && !event.altKey && this.action(event);
      if (!act) return;
      event.preventDefault();
      act();
    });
    on(this.canvas, "wheel", (event) => {
      const sideways = event.deltaX || (event.shiftKey ? event.deltaY : 0);
      if (event.ctrlKey || event.metaKey) this.axis.zoom(2 ** clamp(-event.deltaY / 100, -0.5, 0.5), event.offsetX);
      else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.axis.pan(sideways);
      else return;
      event.preventDefault();
    });
    listenToPointer(this);

    for (const [id, factor] of [["zoom-in", 2], ["zoom-out", 1 / 2], ["zoom-all", 0]]) {
      on(byId(id), "click", () => this.zoom(factor));
    }
    for (const id of ["by-machine", "by-job", "fold"]) on(byId(id), "change", () => this.arrange());
    on(byId("find"), "input", () => {
      this.found = findJobs(this.plan, byId("find").value);
      this.select(null);
      if (this.found.length === 1) this.showJob(this.found[0]);
    });
    on(byId("find"), "keydown", ({ key, shiftKey, isComposing }) => {
      if (key === "Enter" && !isComposing) this.stepFound(shiftKey);
    });
    document.addEventListener("click", ({ target }) => {
      const job = target.matches("button.job") && this.plan.jobs.find(({ id }) => id === target.textContent);
      if (!job) return;
      this.showJob(job);
      this.view.focus({ preventScroll: true });
    });
    on(matchMedia("(prefers-color-scheme: dark)"), "change", () => this.painter.readColours());
    new ResizeObserver(() => this.resize()).observe(this.view);
  }
}

// Shows the plan that the page holds. The live page calls this again whenever it has fetched another.
function showPlan() {
  const data = byId("plan-data");
  document.body.classList.toggle("interactive", Boolean(data));
  const running = window.planBoard?.canvas.isConnected;
  if (!data || (running && planBoard.source === data.textContent)) return;
  const plan = readPlan(JSON.parse(data.textContent));
  if (running) planBoard.load(plan);
  else window.planBoard = new Board(plan);
  planBoard.source = data.textContent;
}

showPlan();
