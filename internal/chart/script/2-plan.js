// The plan, as chart/data.go writes it, with its numbers turned into references.
// A row of the board is a machine, a resource or a job. It has bars: each is an operation's setup, its run or both.

const MOST_TRACKS = 12; // bars side by side in one row; more are drawn over each other

function readPlan(data) {
  const wordsOf = (job) => plain([job.id, ...job.about].join("\n"));
  const jobs = data.jobs.map((job) => ({ ...job, name: job.id, operations: [], words: wordsOf(job) }));
  const readLane = (lane) => ({ down: [], ...lane, closed: data.calendars[lane.calendar], bars: [] });
  const resources = data.resources.map(readLane);
  const machines = data.machines.map(readLane);
  for (const machine of machines) {
    machine.operations = machine.operations.map((fields) => readOperation(fields, machine, jobs, resources));
    gatherLoads(machine.operations);
    for (const operation of machine.operations) {
      const isLead = operation === operation.together[0];
      operation.about = data.stepRows[operation.row] ?? [];
      operation.job.operations.push(operation);
      const shown = { setup: isLead && operation.setup > 0, run: true, shared: true, hidden: !isLead };
      operation.machineBar = addBar(machine, operation, shown);
      for (const use of operation.uses) addBar(use.resource, operation, use);
    }
  }
  for (const job of jobs) {
    job.bars = [];
    job.operations.sort((a, b) => a.stage - b.stage);
    for (const operation of job.operations) operation.jobBar = addBar(job, operation, { run: true });
  }
  for (const row of [...machines, ...resources, ...jobs]) pack(row);
  const byStart = jobs.toSorted((a, b) => a.operations[0].start - b.operations[0].start);
  return { ...data, clock: new Clock(data), jobs: byStart, machines, resources, lanes: [...machines, ...resources] };
}

function readOperation(fields, machine, jobs, resources) {
  const uses = (fields.uses ?? []).map((use) => ({ ...use, resource: resources[use.resource] }));
  const defaults = { setup: 0, wait: 0, row: 0, setupFrom: fields.start, setupTo: fields.start };
  return { ...defaults, ...fields, job: jobs[fields.job], machine, uses };
}

// Gives each operation the list of those in its load. The first has the load's setup.
function gatherLoads(operations) {
  operations.forEach((operation, i) => {
    const joins = operation.load && operation.load === operations[i - 1]?.load;
    operation.together = joins ? operations[i - 1].together : [];
    operation.together.push(operation);
  });
}

// A shared bar stands for its whole load. The other operations of a load have hidden bars, for the keys to step on.
function addBar(row, operation, { setup, run, shared, hidden, amount }) {
  const { setupFrom, setupTo, start, finish } = operation.together[0];
  const load = shared ? operation.together : [operation];
  const [from, to] = [setup ? setupFrom : start, run ? finish : setupTo];
  const bar = { row, operation, setup, run, hidden, amount, load, from, to };
  row.bars.push(bar);
  return bar;
}

// Orders a row's bars, and puts each on the first track that is free. A bar's reach is the latest end up to it.
function pack(row) {
  const ends = [];
  row.bars.sort((a, b) => a.from - b.from);
  row.bars.forEach((bar, i) => {
    const before = row.bars[i - 1];
    const free = ends.findIndex((end) => end <= bar.from);
    const spare = ends.length < MOST_TRACKS ? ends.length : ends.indexOf(Math.min(...ends));
    bar.track = bar.hidden ? before.track : free < 0 ? spare : free;
    bar.reach = Math.max(before?.reach ?? bar.to, bar.to);
    ends[bar.track] = Math.max(ends[bar.track] ?? bar.to, bar.to);
  });
  row.tracks = Math.max(ends.length, 1);
}

// Visits the time in which an operation's "setup" or "run" goes on: its machine is open, and its people are on duty.
function eachStretch(operation, phase, visit) {
  const lead = operation.together[0];
  const held = operation.together.flatMap(({ uses }) => uses.filter((use) => use[phase]));
  const lanes = [operation.machine, ...held.map(({ resource }) => resource)];
  const narrow = (depth, from, to) => {
    if (depth === lanes.length) return visit(from, to);
    const { closed } = lanes[depth];
    for (let k = search(closed, ([, end]) => end > from); k < closed.length && closed[k][0] < to; k++) {
      if (closed[k][0] > from) narrow(depth + 1, from, closed[k][0]);
      from = closed[k][1];
    }
    if (from < to) narrow(depth + 1, from, to);
  };
  if (phase === "setup") narrow(0, lead.setupFrom, lead.setupTo);
  else narrow(0, lead.start, lead.finish);
}

// Text in lower case and without accents. These letters are not made of a letter and an accent.
const PLAIN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ς: "σ" };

function plain(text) {
  const bare = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return bare.replace(/[ßæœøłđðþıς]/g, (letter) => PLAIN_LETTERS[letter]);
}

// Jobs whose id or other columns hold every word of the text; a job with just that id comes first.
function findJobs(plan, text) {
  const wanted = plain(text.trim());
  const words = wanted.split(/\s+/);
  const found = wanted ? plan.jobs.filter((job) => words.every((word) => job.words.includes(word))) : [];
  const exact = new Set(found.filter((job) => plain(job.id) === wanted));
  return found.sort((a, b) => exact.has(b) - exact.has(a));
}

// The bar of a row that is nearest to a time, on one track if that is given.
function nearest(row, time, track) {
  const distance = ({ from, to }) => Math.max(from - time, time - to, 0);
  const bars = row.bars.filter((bar) => !bar.hidden && (track === undefined || bar.track === track));
  return bars.reduce((best, bar) => (distance(bar) < distance(best) ? bar : best), bars[0]);
}
