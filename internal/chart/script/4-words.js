// What the page says about a job. Users' text enters the page as text nodes alone.

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// Keeps a name that is written from right to left from taking the numbers and names beside it along.
const isolated = (name) => (/[\u0590-\u08ff\ufb1d-\ufefc]/.test(name) ? `\u2068${name}\u2069` : name);

// Columns are [heading, cell of an item, class]. One that is empty for every item is left out.
const usedColumns = (columns, items) => columns.filter(([, cell]) => items.some(cell));
const headingRow = (columns) => element("tr", "", ...columns.map(([heading]) => element("th", "", heading)));

function tableRow(columns, item) {
  const cells = columns.map(([, cell, className = ""]) => {
    const text = cell(item) || "";
    return element("td", text.length > 40 ? "long" : text.length <= 10 ? "whole" : className, text);
  });
  return element("tr", "", ...cells);
}

// The people and tools of an operation's "setup" or "run".
function crew({ uses }, phase) {
  const nameOf = ({ resource, amount }) => isolated(resource.name) + (amount === 1 ? "" : ` × ${amount}`);
  const names = uses.filter((use) => use[phase]).map(nameOf);
  return names.join(", ");
}

const marks = ({ running, pinned }) => (running ? ", running" : "") + (pinned ? ", pinned" : "");

function describe({ clock }, { job, machine, step, start, finish, together, full }) {
  const others = together.filter((other) => other.job !== job).map((other) => isolated(other.job.id));
  const load = full ? `. Its load is ${full} full${others.length > 0 ? `, with ${others.join(", ")}` : ""}` : "";
  const what = isolated(job.id) + (step ? `, step ${isolated(step)}` : "");
  return `${what} on ${isolated(machine.name)}: ${clock.moment(start)} to ${clock.moment(finish)}${load}`;
}

// Headings with their values, as one line.
function details(headings, values) {
  return values.flatMap((value, i) => (value ? [`${isolated(headings[i])}: ${isolated(value)}`] : [])).join(" · ");
}

// The selected operation's job: why it finishes when it does, and its route.
function jobPanel(plan, selected) {
  const { job } = selected;
  const { clock } = plan;
  const sentences = [...job.why];
  if (Math.abs(job.was - job.finished) > (clock.dated ? 0.5 : 2e-6)) {
    sentences.push(`In the other plan it is finished ${clock.dated ? "on" : "at"} ${clock.moment(job.was)}.`);
  }
  const aboutStep = [
    selected.full && `${describe(plan, selected)}.`,
    details(["takes", ...plan.stepAbout], [selected.takes, ...selected.about]),
  ];
  const route = element("div", "scroll", routeTable(plan, selected));
  const paragraphs = (className, texts) => texts.filter(Boolean).map((text) => element("p", className, text));
  const title = element("h3", job.late ? "overdue" : "", job.id);
  return [
    element("div", "", title, ...paragraphs("muted", [details(plan.about, job.about)]), ...paragraphs("", sentences)),
    element("div", "", ...partsBar(plan, job), route, ...paragraphs("muted", aboutStep)),
  ];
}

function routeTable({ clock }, selected) {
  const { operations } = selected.job;
  const namesOf = ({ uses }) => uses.map(({ resource }) => isolated(resource.name));
  const everyone = ({ together }) => [...new Set(together.flatMap(namesOf))];
  const columns = usedColumns([
    ["step", ({ step }) => step],
    ["machine", ({ machine, moved }) => isolated(machine.name) + (moved ? " (moved)" : "")],
    ["setup", ({ together: [{ setup }] }) => setup && clock.span(setup)],
    ["start", (operation) => clock.moment(operation.start) + marks(operation)],
    ["finish", ({ finish }) => clock.moment(finish)],
    ["wait", ({ wait }) => wait && clock.span(wait)],
    ["with", (operation) => everyone(operation).join(", "), "wraps"],
  ], operations);
  const rows = operations.map((operation) => tableRow(columns, operation));
  rows[operations.indexOf(selected)].className = "selected";
  return element("table", "", element("thead", "", headingRow(columns)), element("tbody", "", ...rows));
}

const PART_WORDS = { resource: "for people or tools", material: "for material", idle: "machine idle" };

function partsBar({ parts, clock }, job) {
  const shown = parts.map((name, i) => [name, job.parts?.[i]]).filter(([, length]) => length > 0);
  const pieces = shown.map(([name, length]) => {
    const piece = element("span", `part ${name}`);
    piece.style.flexGrow = (1000 * length) / (job.finished - job.release);
    return piece;
  });
  const keys = shown.map(([name, length]) =>
    element("span", "", element("i", `part ${name}`), `${PART_WORDS[name] ?? name} ${clock.span(length)}`));
  return [element("div", "parts", ...pieces), element("p", "keys", ...keys)];
}
