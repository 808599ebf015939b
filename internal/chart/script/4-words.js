// What the page says about a job or a machine. Users' text enters the page as text nodes alone.

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// Columns are [heading, cell of an item]. One that is empty for every item is left out.
function table(columns, items) {
  const used = columns.filter(([, cell]) => items.some(cell));
  const row = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell || "")));
  const body = element("tbody", "");
  for (const item of items) body.append(row("td", used.map(([, cell]) => cell(item))));
  return element("table", "", element("thead", "", row("th", used.map(([heading]) => heading))), body);
}

function operationColumns(clock) {
  return [
    ["setup", ({ setup }) => setup && clock.span(setup)],
    ["start", ({ start, pinned }) => clock.moment(start) + (pinned ? ", pinned" : "")],
    ["finish", ({ finish }) => clock.moment(finish)],
    ["wait", ({ wait }) => wait && clock.span(wait)],
  ];
}

function describe({ clock }, { job, machine, step, start, finish }) {
  return `${job.id}${step ? `, step ${step}` : ""} on ${machine.name}: ${clock.moment(start)} to ${clock.moment(finish)}`;
}

// The selected operation's job: why it finishes when it does, and its route.
function jobPanel(plan, selected) {
  const { job } = selected;
  const { clock } = plan;
  const about = job.about.map((value, i) => value && `${plan.about[i]}: ${value}`).filter(Boolean).join(" · ");
  const route = table([["step", ({ step }) => step], ["machine", ({ machine, moved }) => machine.name + (moved ? " (moved)" : "")],
    ...operationColumns(clock)], job.operations);
  route.tBodies[0].rows[job.operations.indexOf(selected)].className = "selected";
  const sentences = [...job.why];
  if (Math.abs(job.was - job.finished) > (clock.dated ? 0.5 : 2e-6)) sentences.push(`In the other plan it is finished ${clock.dated ? "on" : "at"} ${clock.moment(job.was)}.`);
  return [
    element("div", "", element("h3", job.late ? "overdue" : "", job.id), element("p", "muted", about), ...sentences.map((text) => element("p", "", text))),
    element("div", "", ...partsBar(plan, job), element("div", "scroll", route)),
  ];
}

function partsBar({ parts, clock }, job) {
  const shown = parts.map((name, i) => [name, job.parts?.[i]]).filter(([, length]) => length > 0);
  const pieces = shown.map(([name, length]) => {
    const piece = element("span", `part ${name}`);
    piece.style.flexGrow = (1000 * length) / (job.finished - job.release);
    return piece;
  });
  const keys = shown.map(([name, length]) => element("span", "", element("i", `part ${name}`), `${name} ${clock.span(length)}`));
  return [element("div", "parts", ...pieces), element("p", "keys", ...keys)];
}

// A machine's operations in order, for the people who run it.
function workList(plan, machine) {
  const { clock } = plan;
  const places = new Map(machine.operations.map((operation, i) => [operation, String(i + 1)]));
  const neighbour = (by) => (operation) => operation.job.operations[operation.job.operations.indexOf(operation) + by]?.machine.name;
  const list = table([
    ["#", (operation) => places.get(operation)], ["job", ({ job }) => job.id], ["step", ({ step }) => step],
    ...plan.about.slice(0, 3).map((heading, i) => [heading, ({ job }) => job.about[i]]),
    ["set up from", ({ setup, setupFrom }) => setup && clock.moment(setupFrom)], ...operationColumns(clock).slice(0, 3),
    ["comes from", neighbour(-1)], ["goes to", neighbour(1)],
    ["job due", ({ job }) => job.due !== undefined && clock.due(job.due) + (job.late ? " (late)" : "")],
  ], machine.operations);
  return element("section", "work-list", element("h3", "", machine.name), element("p", "muted", plan.title), element("div", "scroll", list));
}
