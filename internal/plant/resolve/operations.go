package resolve

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
)

// operation resolves the first of the steps that are left of a job.
func (r *Resolver) operation(job int, steps []step) plant.Operation {
	s := &steps[0]
	operation := plant.Operation{Job: job, Running: s.running()}
	for _, row := range s.rows {
		operation.Modes = r.appendModes(operation.Modes, job, steps, row)
	}
	if len(s.rows) > 1 {
		r.sortAlternatives(operation.Modes)
	}
	if s.running() {
		r.keepRunningMode(&operation, s)
	}
	r.dropOversized(&operation, s)
	return operation
}

// appendModes appends a mode for each machine of one row of the first of some steps.
func (r *Resolver) appendModes(modes []plant.Mode, job int, steps []step, row int) []plant.Mode {
	s := &steps[0]
	table := r.in.Table(s.section)
	mode := plant.Mode{
		Row:    modeRow(s, row),
		Family: r.family(cmp.Or(table.Text("family", row), r.in.Jobs.Text("family", job))),
		Work:   table.Ticks("duration")[row],
		Setup:  table.Ticks("setup")[row],
		Wait:   table.Ticks("wait")[row],
		Pinned: table.TicksOr("pinned", row, plant.Never),
		Pause:  !table.Given("pause", row) || table.Flag("pause", row),
	}
	if s.done.Digits > 0 {
		mode.Work = r.in.Tick.Count(r.workLeft(job, s, row))
	} else if table.Given("each", row) {
		mode.Work += r.in.Tick.Count(r.pieceWork(job, s, row))
	}
	terms := r.readTerms(job, steps, row)
	mode.Extra = r.share(terms)
	machines := r.machinesOf(table, row)
	modes = slices.Grow(modes, len(machines))
	for _, number := range machines {
		own, machine := mode, &r.in.Shop.Machines[number]
		own.Machine = number
		if machine.LoadLimit > 0 {
			terms.Size = r.in.SizeTick.Count(table.NumberOr("load_size", row, r.quantity(job)))
			own.Extra = r.share(terms)
		}
		if machine.Unlimited && own.Setup > 0 {
			r.Caution("setups are not used on %s, which is unlimited; add them to the working time", model.Quote(r.in.Machines.ID(int(number))))
		}
		if machine.Unlimited || s.running() {
			own.Setup = 0
		}
		modes = append(modes, own)
	}
	return modes
}

func modeRow(s *step, row int) int32 {
	if s.section == model.Jobs {
		return -1
	}
	return int32(row)
}

func (r *Resolver) readTerms(job int, steps []step, row int) plant.Terms {
	s, terms := &steps[0], plant.NoTerms
	if s.section == model.Jobs {
		return terms // its release is the job's, and no step follows it
	}
	table := r.in.Table(s.section)
	if !s.running() {
		terms.Release = table.TicksOr("release", row, terms.Release)
	}
	if len(steps) == 1 {
		return terms
	}
	terms.MaxWait = table.TicksOr("max_wait", row, terms.MaxWait)
	if lots := r.lots(job, steps, row); lots != nil {
		terms.Overlap = &plant.Overlap{FirstLot: r.in.Tick.Count(lots[0])}
		for i, next := range steps[1].rows {
			lot := plant.LastLot{Row: int32(next), Work: r.in.Tick.Count(lots[i+1])}
			terms.Overlap.LastLots = append(terms.Overlap.LastLots, lot)
		}
	}
	return terms
}

// termsKey is the same for terms that say the same.
type termsKey struct {
	release, maxWait, size int64
	overlap                *plant.Overlap
	needs                  string
}

// share stores terms once for all the modes that have them. Plain ones are nil.
func (r *Resolver) share(terms plant.Terms) *plant.Terms {
	var needs []byte
	for _, need := range terms.Needs {
		needs = binary.AppendUvarint(needs, uint64(need))
	}
	key := termsKey{terms.Release, terms.MaxWait, terms.Size, terms.Overlap, string(needs)}
	if key == (termsKey{release: plant.NoTerms.Release, maxWait: plant.NoTerms.MaxWait}) {
		return nil
	}
	if r.terms[key] == nil {
		own := terms
		own.Needs = slices.Clone(terms.Needs)
		r.terms[key] = &own
	}
	return r.terms[key]
}

func (r *Resolver) sortAlternatives(modes []plant.Mode) {
	slices.SortStableFunc(modes, func(a, b plant.Mode) int { return cmp.Compare(a.Machine, b.Machine) })
	for i, mode := range modes[1:] {
		if mode.Machine == modes[i].Machine {
			r.FailCell(model.Operations, int(mode.Row), "step",
				fmt.Sprintf("is also the step of row %d, and both can run on %s", modes[i].Row+1, model.Quote(r.in.Machines.ID(int(mode.Machine)))),
				"rows of one step are alternatives: give them different machines, or different steps")
			return
		}
	}
}

// keepRunningMode leaves running work the machine that it is on.
func (r *Resolver) keepRunningMode(operation *plant.Operation, s *step) {
	name := func(i int) string { return r.in.Machines.ID(int(operation.Modes[i].Machine)) }
	for i := range operation.Modes {
		if name(i) == s.runningOn {
			operation.Modes = []plant.Mode{operation.Modes[i]}
			return
		}
	}
	reason := "is not a machine that can run this step of job " + model.Quote(r.in.Jobs.ID(operation.Job))
	r.FailCell(s.section, s.runningRow, "running_on", reason,
		"name one of "+some(len(operation.Modes), name)+`, or add it to the step's "machine"`)
}

// dropOversized drops the modes that are larger than a whole load, and refuses an operation that has none left.
func (r *Resolver) dropOversized(operation *plant.Operation, s *step) {
	machines, first := r.in.Shop.Machines, operation.Modes[0]
	operation.Modes = slices.DeleteFunc(operation.Modes, func(mode plant.Mode) bool {
		return mode.Terms().Size > machines[mode.Machine].LoadLimit
	})
	if len(operation.Modes) > 0 {
		return
	}
	section, row, field := s.section, s.rows[0], "load_size"
	if first.Row >= 0 {
		row = int(first.Row)
	}
	if !r.in.Table(section).Given(field, row) {
		section, row, field = model.Jobs, operation.Job, "quantity"
	}
	reason := fmt.Sprintf("is more than the load limit of %s, which is %s, and no other machine can take this step of job %s",
		model.Quote(r.in.Machines.ID(int(first.Machine))), r.in.SizeTick.Of(machines[first.Machine].LoadLimit),
		model.Quote(r.in.Jobs.ID(operation.Job)))
	r.FailCell(section, row, field, reason, `split the job, or give the step a smaller "load_size"`)
}
