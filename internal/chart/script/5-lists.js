// The work lists: the bars of one machine, person or tool in order, to read and to print.

const byId = (id) => document.getElementById(id);

// So many of the planner's columns get a column each. The rest go on a line below, so that none is lost off the page.
const OWN_COLUMNS = 4;

// Each column takes a bar.
function machineColumns({ clock }) {
  const lead = (cell) => (bar) => !bar.hidden && cell(bar.operation);
  const neighbour = (by) => ({ operation: { job, stage } }) => job.operations[stage - 1 + by]?.machine.labels[0];
  return [
    ["full", lead(({ full }) => full)],
    ["set up from", lead(({ setup, setupFrom }) => setup && clock.moment(setupFrom)), "whole"],
    ["setup", lead(({ setup }) => setup && clock.span(setup)), "whole"],
    ["set up with", ({ operation }) => crew(operation, "setup")],
    ["start", lead(({ start }) => clock.moment(start)), "whole"],
    ["finish", lead(({ finish }) => clock.moment(finish)), "whole"],
    ["run with", ({ operation }) => crew(operation, "run")],
    ["takes", ({ operation }) => operation.takes],
    ["then wait", ({ operation: { wait } }) => wait && clock.span(wait), "whole"],
    ["comes from", neighbour(-1)],
    ["goes to", neighbour(1)],
  ];
}

function resourceColumns({ clock }) {
  return [
    ["machine", ({ operation }) => operation.machine.name],
    ["for", ({ setup, run }) => [setup && "setup", run && "run"].filter(Boolean).join(" and ")],
    ["from", ({ from }) => clock.moment(from), "whole"],
    ["to", ({ to }) => clock.moment(to), "whole"],
    ["amount", ({ amount }) => amount !== 1 && String(amount)],
    ["in a load with", ({ load }) => load.slice(1).map(({ job }) => isolated(job.id)).join(", ")],
  ];
}

// The title is part of the table's head, which a browser repeats on each printed page.
function workList(plan, lane, bars, when) {
  const { clock } = plan;
  const places = new Map(lane.bars.filter(({ hidden }) => !hidden).map((bar, i) => [bar, String(i + 1)]));
  const own = usedColumns([
    ...plan.about.map((heading, i) => [heading, ({ operation }) => operation.job.about[i]]),
    ...plan.stepAbout.map((heading, i) => [heading, ({ operation }) => operation.about[i]]),
  ], bars);
  const isShort = ([, cell]) => bars.every((bar) => (cell(bar) ?? "").length <= 40);
  const beside = own.filter(isShort).slice(0, OWN_COLUMNS);
  const below = own.filter((column) => !beside.includes(column));
  const columns = usedColumns([
    ["#", (bar) => places.get(bar)],
    ["job", ({ operation }) => operation.job.id, "whole"],
    ["step", ({ operation }) => operation.step],
    ...beside,
    ["family", ({ operation }) => operation.family],
    ...(lane.operations ? machineColumns(plan) : resourceColumns(plan)),
    ["job due", ({ operation: { job } }) => job.due !== undefined && clock.due(job.due), "whole"],
    ["note", ({ operation }) => (marks(operation) + (operation.job.late ? ", late" : "")).slice(2)],
  ], bars);
  const across = (tag, className, ...children) =>
    element("tr", className, Object.assign(element(tag, "", ...children), { colSpan: Math.max(columns.length, 1) }));
  const subtitle = element("span", "muted", [plan.title, when].filter(Boolean).join(" · "));
  const title = across("th", "title", element("h3", "", lane.name), subtitle);
  const list = element("table", "", element("thead", "", title, headingRow(columns)));
  for (const bar of bars) {
    const row = tableRow(columns, bar);
    row.classList.toggle("overdue-row", Boolean(bar.operation.job.late));
    const besides = details(below.map(([heading]) => heading), below.map(([, cell]) => cell(bar)));
    if (!bar.hidden) list.append(element("tbody", "")); // a load is one group of lines
    list.lastChild.append(row, ...(besides ? [across("td", "besides", besides)] : []));
  }
  for (const group of list.tBodies) for (const row of [...group.rows].slice(0, -1)) row.classList.add("continued");
  if (bars.length === 0) list.append(element("tbody", "", across("td", "", "No work.")));
  return element("section", "work-list", element("div", "scroll", list));
}

// The days of a plan as [from, to], on the plant's wall clock.
function daysOf({ clock, from, to, until }) {
  const days = [];
  const midnight = clock.dated && Math.floor(clock.wall(from) / 1000 / DAY) * DAY;
  for (let n = 0; clock.dated && n < 400; n++) {
    const day = [n, n + 1].map((k) => clock.fromWall(midnight + k * DAY));
    if (day[0] >= Math.min(to, until ?? to)) break;
    days.push(day);
  }
  return days;
}

class Lists {
  constructor() {
    for (const id of ["list-machine", "list-day"]) byId(id).addEventListener("change", () => this.show());
    byId("print-lists").addEventListener("click", () => {
      this.show(byId("list-machine").value || "all");
      document.body.classList.add("lists-only");
      print();
    });
    window.addEventListener("afterprint", () => {
      document.body.classList.remove("lists-only");
      this.show();
    });
  }

  load(plan) {
    this.plan = plan;
    this.days = daysOf(plan);
    const offer = (id, fixed, names) => {
      const choice = byId(id);
      const { value } = choice;
      choice.length = fixed;
      choice.append(...names.map((name, i) => new Option(name, i)));
      choice.value = [...choice.options].some((option) => option.value === value) ? value : "";
    };
    offer("list-machine", 2, plan.lanes.map(({ name }) => name));
    offer("list-day", 1, this.days.map(([from]) => plan.clock.day(from)));
    byId("list-day").hidden = this.days.length < 2;
    this.show();
  }

  // A day's list has all that goes on in it, whenever that began.
  show(choice = byId("list-machine").value) {
    const { plan } = this;
    const day = this.days[byId("list-day").value];
    const [from, to] = day ?? [-Infinity, Infinity];
    const when = [day && plan.clock.date(from), plan.cut].filter(Boolean).join(", ");
    const begins = (bar) => (bar.hidden ? bar.load[0].machineBar : bar).from;
    const isListed = (bar) => begins(bar) < Math.min(to, plan.until ?? to) && (bar.to > from || begins(bar) >= from);
    const lists = plan.lanes.flatMap((lane, i) => {
      const bars = choice === "all" || choice === String(i) ? lane.bars.filter(isListed) : [];
      return bars.length > 0 || choice === String(i) ? [workList(plan, lane, bars, when)] : [];
    });
    byId("lists").replaceChildren(...lists);
  }
}
