package timeline

import (
	"sort"

	"takt/internal/plant"
)

// Parts divides the time from a job's release to its finish. Each moment is in exactly one.
type Parts struct {
	Working int64 // a machine works on it
	Setup   int64 // it is at a machine that is being set up for it
	Queued  int64 // it is at an open machine that has other work, or it is held for a pinned start
	Closed  int64 // its machine is closed, or closes too soon for work that may not pause
	Waiting int64 // the waits that follow its operations
	After   int64 // the jobs that it comes after are not finished
}

// PartNames are in the order of [Parts.List].
var PartNames = []string{"working", "setup", "queued", "closed", "waiting", "after"}

// List is the parts in a row.
func (p Parts) List() []int64 {
	return []int64{p.Working, p.Setup, p.Queued, p.Closed, p.Waiting, p.After}
}

// Parts says where a job's time went. O(its operations).
func (t *Timeline) Parts(job *Job) Parts {
	parts := Parts{After: job.Route[0].Ready - job.Release}
	for _, o := range job.Route {
		queued, setup, held := o.Delay()
		work := o.Work()
		parts.Working += work
		parts.Setup += setup
		parts.Queued += queued + held
		parts.Closed += o.Finish - o.Ready - work - setup - queued - held
		parts.Waiting += o.Wait
	}
	return parts
}

// Delay divides the machine's working time between the job's arrival and the operation's start. The machine finishes
// the work ahead, is set up at once, and may then stand idle until a pin.
func (o *Operation) Delay() (queued, setup, held int64) {
	m := o.Machine
	free := m.Start
	if o.Place > 0 {
		free = m.Operations[o.Place-1].Finish
	}
	setUp := m.Calendar.Advance(free, o.Setup)
	queued, setup = m.Worked(o.Ready, free), m.Worked(max(o.Ready, free), setUp)
	if o.Pinned {
		held = m.Worked(max(o.Ready, setUp), o.Start)
	}
	return queued, setup, held
}

// Ahead is the operations that the machine finished while this one's job was waiting for it. O(log n).
func (o *Operation) Ahead() []Operation {
	before := o.Machine.Operations[:o.Place]
	return before[sort.Search(len(before), func(i int) bool { return before[i].Finish > o.Ready }):]
}

// Load is what a machine has to do, and how much it holds up. All of it is working time.
type Load struct {
	Machine     *Machine
	Work, Setup int64
	Open        int64 // until the plan's end
	LateQueue   int64 // how long late jobs queue for it, added up
}

// Idle is its working time that is not used.
func (l Load) Idle() int64 { return l.Open - l.Work - l.Setup }

// Share is how much of its working time the machine is busy.
func (l Load) Share() float64 { return float64(l.Work+l.Setup) / float64(max(l.Open, 1)) }

// Loads has an entry for each machine. O(n).
func (t *Timeline) Loads() []Load {
	loads := make([]Load, len(t.Machines))
	for i := range t.Machines {
		m, load := &t.Machines[i], &loads[i]
		load.Machine, load.Open = m, m.Worked(t.Start, t.End)
		for k := range m.Operations {
			o := &m.Operations[k]
			load.Work, load.Setup = load.Work+o.Work(), load.Setup+o.Setup
			if queued, _, _ := o.Delay(); o.Job.Late() {
				load.LateQueue = min(load.LateQueue+queued, plant.Never)
			}
		}
	}
	return loads
}
