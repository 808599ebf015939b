// The plan, as chart/data.go writes it, with its numbers turned into references.

function readPlan(data) {
  const jobs = data.jobs.map((job) => ({ ...job, name: job.id, operations: [], words: [job.id, ...job.about].join("\n").toLowerCase() }));
  const machines = data.machines.map(({ name, start, calendar, operations }) => {
    const machine = { name, start, closed: data.calendars[calendar] };
    machine.operations = operations.map((fields) => {
      const operation = { setup: 0, wait: 0, setupFrom: fields.start, ...fields, job: jobs[fields.job], machine };
      operation.job.operations.push(operation);
      return operation;
    });
    return machine;
  });
  for (const job of jobs) job.operations.sort((a, b) => a.stage - b.stage);
  const byStart = jobs.toSorted((a, b) => a.operations[0].start - b.operations[0].start);
  return { ...data, clock: new Clock(data), jobs: byStart, machines };
}

// Visits the working time of a machine from one moment to another.
function eachStretch(machine, from, to, visit) {
  const { closed } = machine;
  for (let k = search(closed, ([, end]) => end > from); k < closed.length && closed[k][0] < to; k++) {
    if (closed[k][0] > from) visit(from, closed[k][0]);
    from = closed[k][1];
  }
  if (from < to) visit(from, to);
}

// Jobs whose id or other columns hold the text; a job with just that id comes first.
function findJobs(plan, text) {
  const wanted = text.trim().toLowerCase();
  const found = wanted ? plan.jobs.filter((job) => job.words.includes(wanted)) : [];
  const isExact = (job) => job.id.toLowerCase() === wanted;
  return found.sort((a, b) => isExact(b) - isExact(a));
}

// The operation of a row that is nearest to a time, and how far away it is.
function nearest(row, time) {
  const next = search(row.operations, ({ finish }) => finish >= time);
  const candidates = row.operations.slice(Math.max(next - 1, 0), next + 1);
  const distance = ({ setupFrom, finish }) => Math.max(setupFrom - time, time - finish, 0);
  return candidates.sort((a, b) => distance(a) - distance(b))[0];
}
