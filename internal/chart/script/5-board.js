// The board: what is in view and selected, and how the pointer and the keys change that.

const byId = (id) => document.getElementById(id);

class Board {
  selected = null;
  found = [];
  lit = new Set();

  constructor(plan) {
    this.canvas = byId("board-canvas");
    this.view = byId("board-view");
    this.painter = new Painter(this.canvas);
    byId("by-job").checked = plan.byJob;
    this.load(plan);
    this.listen();
  }

  // Takes a plan, or a better one, and keeps the reader's place in it.
  load(plan) {
    const was = this.selected;
    this.plan = plan;
    this.selected = plan.jobs.find(({ id }) => id === was?.job.id)?.operations.find(({ stage }) => stage === was.stage) ?? null;
    byId("fold").parentNode.hidden = plan.folds.length === 0;
    const cut = `The calendars are very long, so closed time and pauses may be missing after ${plan.clock.date(plan.closedTo)}.`;
    byId("closed-to").textContent = plan.closedTo < plan.to ? cut : "";
    const choice = byId("list-machine");
    const { value } = choice;
    choice.length = 2;
    choice.append(...plan.machines.map(({ name }, i) => new Option(name, i)));
    choice.value = value;
    this.layOut();
    this.find();
    this.select(this.selected);
    this.showLists();
  }

  layOut() {
    const { plan, axis: old } = this;
    this.byJob = byId("by-job").checked;
    const has = { ...plan.has, Setups: plan.has.Setups && !this.byJob, Waits: plan.has.Waits && this.byJob, Compared: plan.has.Compared && this.byJob };
    for (const key of byId("board-keys").querySelectorAll("[data-key]")) key.hidden = !has[key.dataset.key];
    this.rows = this.byJob ? plan.jobs : plan.machines;
    this.rows.forEach((row, index) => (row.index = index));
    this.rowHeight = this.byJob || this.rows.length > 16 ? 22 : 30;
    this.axis = new Axis(plan.from, plan.to, byId("fold").checked ? plan.folds : [], plan.foldShare);
    if (old && !old.whole) this.axis.show(this.axis.position(old.time(old.from)), this.axis.position(old.time(old.to)));
    const longest = this.rows.reduce((a, b) => (b.name.length > a.name.length ? b : a));
    this.axis.left = clamp(this.painter.measure(longest.name) + 24, 48, 180);
    byId("board-rows").style.height = `${HEAD + this.rows.length * this.rowHeight + 2}px`;
    this.resize();
  }

  resize() {
    this.canvas.style.height = `${this.view.clientHeight}px`;
    this.axis.width = Math.max(this.view.clientWidth - this.axis.left - 8, 1);
    this.redraw();
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      const { axis, plan } = this;
      this.frame = 0;
      this.painter.paint(this);
      byId("in-view").textContent = [axis.from, axis.to].map((at) => plan.clock.moment(this.round(axis.time(at)))).join(" to ");
    });
  }

  round(time) {
    const step = this.plan.clock.dated ? 60 : 10 ** Math.floor(Math.log10(1 / this.axis.scale));
    return Math.round(time / step) * step;
  }

  get scrollTop() {
    return this.view.scrollTop;
  }

  rowTop(index) {
    return HEAD + index * this.rowHeight - this.scrollTop;
  }

  rowOf(operation) {
    return this.byJob ? operation?.job : operation?.machine;
  }

  isLit(job) {
    return this.lit.size === 0 || this.lit.has(job);
  }

  select(operation) {
    this.selected = operation ?? null;
    this.lit = new Set(operation ? [operation.job] : this.found);
    byId("job").replaceChildren(...(operation ? jobPanel(this.plan, operation) : []));
    byId("spoken").textContent = operation ? describe(this.plan, operation) : "";
    this.redraw();
  }

  // Selects an operation, if there is one, and brings it into view.
  goTo(operation) {
    if (!operation) return;
    this.select(operation);
    this.axis.reveal(operation.start, operation.finish);
    const top = this.rowOf(operation).index * this.rowHeight;
    this.view.scrollTop = clamp(this.scrollTop, top + HEAD + this.rowHeight - this.view.clientHeight, top);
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
    if (from < this.axis.from || to > this.axis.to || (to - from) * this.axis.scale < 80) this.axis.show(from - margin, to + margin);
    this.goTo(job.operations[0]);
  }

  find() {
    const text = byId("find").value;
    this.found = findJobs(this.plan, text);
    byId("found").textContent = text.trim() && `${this.found.length || "none"} found`;
  }

  showLists(choice = byId("list-machine").value) {
    const machines = this.plan.machines.filter(({ operations }, i) => (choice === "all" ? operations.length > 0 : choice === String(i)));
    byId("lists").replaceChildren(...machines.map((machine) => workList(this.plan, machine)));
  }

  operationAt({ offsetX: x, offsetY: y }) {
    const row = y > HEAD && x > this.axis.left && this.rows[Math.floor((y - HEAD + this.scrollTop) / this.rowHeight)];
    const near = row && nearest(row, this.axis.timeAt(x));
    return near && this.axis.x(this.byJob ? near.start : near.setupFrom) - 4 <= x && x <= this.axis.x(near.finish) + 4 ? near : null;
  }

  // Moves the selection along its row, or to the nearest operation in the next row that has any.
  step(along, down) {
    const { selected, rows } = this;
    if (!selected) {
      const row = rows.slice(Math.ceil(this.scrollTop / this.rowHeight)).find(({ operations }) => operations.length > 0);
      return this.goTo(row && nearest(row, this.axis.time(this.axis.from)));
    }
    const { operations, index } = this.rowOf(selected);
    if (along) return this.goTo(operations[operations.indexOf(selected) + along]);
    let next = index + down;
    while (rows[next]?.operations.length === 0) next += down;
    this.goTo(rows[next] && nearest(rows[next], (selected.start + selected.finish) / 2));
  }

  stepOnRoute(by) {
    const route = this.selected?.job.operations;
    this.goTo(route?.[route.indexOf(this.selected) + by]);
  }

  zoom(factor) {
    const x = this.selected ? this.axis.x(this.selected.start) : -1;
    this.axis.zoom(factor, x >= this.axis.left && x <= this.axis.left + this.axis.width ? x : undefined);
  }

  arrange(control) {
    control?.click();
    this.layOut();
    this.goTo(this.selected);
  }

  // What a key does, if anything.
  action({ key, shiftKey }) {
    const sideways = (by) => () => (shiftKey ? this.axis.pan((by * this.axis.width) / 4) : this.step(by, 0));
    return {
      ArrowLeft: sideways(-1), ArrowRight: sideways(1), ArrowUp: () => this.step(0, -1), ArrowDown: () => this.step(0, 1),
      p: () => this.stepOnRoute(-1), n: () => this.stepOnRoute(1),
      "+": () => this.zoom(2), "=": () => this.zoom(2), "-": () => this.zoom(1 / 2), 0: () => this.zoom(0),
      r: () => this.arrange(byId(this.byJob ? "by-machine" : "by-job")), "/": () => byId("find").select(), Escape: () => this.select(null),
    }[key];
  }

  listen() {
    const on = (target, type, act) => target.addEventListener(type, (event) => (act(event), this.redraw()), { passive: false });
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
    this.listenToPointer();

    for (const [id, factor] of [["zoom-in", 2], ["zoom-out", 1 / 2], ["zoom-all", 0]]) on(byId(id), "click", () => this.zoom(factor));
    for (const id of ["by-machine", "by-job", "fold"]) on(byId(id), "change", () => this.arrange());
    on(byId("find"), "input", () => {
      this.find();
      this.select(null);
      if (this.found.length === 1) this.showJob(this.found[0]);
    });
    on(byId("find"), "keydown", ({ key }) => {
      if (key === "Enter") this.showJob(this.found[(this.found.indexOf(this.selected?.job) + 1) % this.found.length]);
    });
    document.addEventListener("click", ({ target }) => {
      const job = target.matches("button.job") && this.plan.jobs.find(({ id }) => id === target.textContent);
      if (!job) return;
      this.showJob(job);
      this.view.focus({ preventScroll: true });
    });
    on(byId("list-machine"), "change", () => this.showLists());
    on(byId("print-lists"), "click", () => {
      this.showLists(byId("list-machine").value || "all");
      document.body.classList.add("lists-only");
      print();
    });
    on(window, "afterprint", () => {
      document.body.classList.remove("lists-only");
      this.showLists();
    });
    on(matchMedia("(prefers-color-scheme: dark)"), "change", () => this.painter.readColours());
    new ResizeObserver(() => this.resize()).observe(this.view);
  }

  // A press that stays put selects; one that moves drags the view.
  listenToPointer() {
    const { canvas } = this;
    let press = null;
    canvas.addEventListener("pointerdown", ({ clientX, clientY, pointerId, button }) => {
      if (button !== 0) return;
      press = { x: clientX, y: clientY, dragged: false };
      canvas.setPointerCapture(pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!press) {
        const operation = this.operationAt(event);
        canvas.title = operation ? describe(this.plan, operation) : "";
        canvas.style.cursor = operation ? "pointer" : "";
      } else if (press.dragged || Math.hypot(event.clientX - press.x, event.clientY - press.y) > 4) {
        this.axis.pan(press.x - event.clientX);
        this.view.scrollTop += press.y - event.clientY;
        press = { x: event.clientX, y: event.clientY, dragged: true };
        this.redraw();
      }
    });
    canvas.addEventListener("pointerup", (event) => {
      if (press && !press.dragged) {
        this.select(this.operationAt(event));
        if (this.selected) this.showPanel();
      }
      press = null;
    });
    canvas.addEventListener("pointercancel", () => (press = null));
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
