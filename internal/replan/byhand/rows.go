package byhand

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"takt/internal/decimal"
	"takt/internal/input/plantable"
	"takt/internal/model"
	"takt/internal/plant"
)

// entry is a row of a plan's table, set against an instance.
type entry struct {
	plantable.Row
	job               int
	start, setupStart int64
}

// table is a planner's plan, as far as its rows could be understood.
type table struct {
	in                        *model.Instance
	jobs, machines, resources map[string]int
	loads                     map[loadKey]int

	plan    model.Plan // in the table's order; what it leaves out comes last, unassigned
	whole   bool       // each operation has a row and a machine
	faults  model.Faults
	rounded int // starts that were not whole ticks

	// By operation.
	rowOf               []int // 0 where it has none
	entered             []bool
	starts, setupStarts []int64 // nil unless the rows have starts; a setup's may be -Never
	uses                [][]plant.Use
}

func (t *table) fail(row int, value, reason, hint string) {
	fault := model.Fault{Value: value, Reason: reason, Hint: hint}
	if row > 0 {
		fault.Place = fmt.Sprint("row ", row)
	}
	t.faults = append(t.faults, fault)
}

// readTable matches the rows with operations and machines. The error is for what no mending could make sense of.
func readTable(in *model.Instance, rows []plantable.Row) (*table, error) {
	n := in.Operations()
	t := &table{in: in, jobs: in.Jobs.Index(), machines: in.Machines.Index(), rowOf: make([]int, n), whole: true}
	t.entered, t.uses, t.plan.Loads = make([]bool, n), make([][]plant.Use, n), make([]int, n)
	t.resources, t.loads = make(map[string]int), make(map[loadKey]int)
	if in.Shop != nil {
		for number, resource := range in.Shop.Resources {
			t.resources[resource.ID] = number
		}
	}
	t.plan.Machine = slices.Repeat([]int{model.Unassigned}, n)
	entries, err := t.entries(rows)
	if err != nil {
		return nil, err
	}
	if entries[0].Start != "" {
		t.starts, t.setupStarts = make([]int64, n), make([]int64, n)
	}
	for _, e := range entries {
		t.add(e)
	}
	for operation, row := range t.rowOf {
		if row == 0 {
			t.fail(0, "", in.Describe(operation)+" is not in the plan", "")
			t.enter(operation)
		}
		t.whole = t.whole && row > 0 && t.plan.Machine[operation] != model.Unassigned
	}
	return t, nil
}

// entries lists the rows of known jobs: by their starts, or else their positions, or else as they stand.
func (t *table) entries(rows []plantable.Row) (entries []entry, _ error) {
	for _, row := range rows {
		job, known := find(t.jobs, row.Job)
		if !known {
			t.fail(row.Number, row.Job, "is not an open job", "")
			continue
		}
		e := entry{Row: row, job: job}
		if len(entries) > 0 && (row.Start == "") != (entries[0].Start == "") {
			reason := fmt.Sprintf("only one of rows %d and %d has a start", entries[0].Number, row.Number)
			return nil, refuse(reason, "give each row a start, or none")
		}
		var startErr, setupErr error
		e.start, startErr = t.readTime(row.Number, "start", row.Start)
		e.setupStart, setupErr = t.readTime(row.Number, "setup_start", row.SetupStart)
		if startErr != nil || setupErr != nil {
			return nil, cmp.Or(startErr, setupErr)
		}
		entries = append(entries, e)
	}
	if entries == nil {
		return nil, refuse("the plan has no row for any open job", "its column of jobs must hold the instance's ids")
	}
	position := func(e entry) float64 {
		number, _ := strconv.ParseFloat(e.Position, 64)
		return number
	}
	slices.SortStableFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(position(a), position(b)))
	})
	return entries, nil
}

// find looks a name up. takt's CSV has an apostrophe before one that a spreadsheet would take for a formula.
func find(index map[string]int, name string) (int, bool) {
	number, known := index[name]
	if !known {
		number, known = index[strings.TrimPrefix(name, "'")]
	}
	return number, known
}

// readTime is a cell's time, or -Never if it is empty.
func (t *table) readTime(row int, field, text string) (int64, error) {
	if text == "" {
		return -plant.Never, nil
	}
	ticks, err := t.ticks(text)
	if err != nil {
		return 0, model.Faults{{Place: fmt.Sprintf("row %d, %s", row, field), Value: text, Reason: err.Error()}}
	}
	return ticks, nil
}

// ticks reads a start, and rounds it up to a whole tick.
func (t *table) ticks(text string) (int64, error) {
	clock := t.in.Clock
	perUnit := clock.Unit.Seconds() * 1e6
	var units *big.Rat
	number, _, notNumber := decimal.Parse(text)
	at, notStamp := model.ParseStamp(text, model.Moment, clock.Origin.Location())
	micros, isSpan := model.ParseSpan(text)
	switch {
	case notNumber == nil:
		units = number.Decimal().Rat()
	case !errors.Is(notStamp, model.ErrNotStamp) && !clock.Dated:
		return 0, errors.New("is a date, but the instance has none; give it a dated start (--start)")
	case notStamp == nil || errors.Is(notStamp, model.ErrRepeated): // a workbook has no offsets
		units = big.NewRat(at.UnixMicro()-clock.Origin.UnixMicro(), perUnit)
	case isSpan && clock.Unit != "" && !clock.Dated:
		units = big.NewRat(micros, perUnit)
	case errors.Is(notStamp, model.ErrNotStamp):
		return 0, errors.New("is not a number or a date; write it like 2027-03-01 06:00")
	default:
		return 0, notStamp
	}
	ticks, exact := roundUp(units.Quo(units, t.in.Tick.Of(1).Rat()))
	if !exact {
		t.rounded++
	}
	if ticks.CmpAbs(big.NewInt(model.MaxTicks/4)) > 0 {
		return 0, errors.New("is too far from the start")
	}
	return ticks.Int64(), nil
}

func (t *table) add(e entry) {
	in := t.in
	if slices.Contains(in.Spec.Reserved, e.Machine) { // every job passes it, so the row only gives its order
		t.enter(e.job)
		return
	}
	machine, known := find(t.machines, e.Machine)
	if !known {
		machine = model.Unassigned
	}
	operation, err := t.operation(e, machine)
	if err != nil {
		t.fail(e.Number, "", err.Error(), "")
		return
	}
	if t.rowOf[operation] > 0 {
		t.fail(e.Number, "", fmt.Sprintf("%s is in row %d too", in.Describe(operation), t.rowOf[operation]), "")
		return
	}
	choices := machinesOf(in, operation)
	switch {
	case e.Machine == "" && len(choices) == 1:
		machine = choices[0]
	case e.Machine == "":
		t.fail(e.Number, "", in.Describe(operation)+" has no machine", "it can run on "+nameMachines(in, choices))
	case !slices.Contains(choices, machine):
		t.fail(e.Number, e.Machine, "cannot run "+in.Describe(operation), "it can run on "+nameMachines(in, choices))
		machine = model.Unassigned
	}
	t.rowOf[operation], t.plan.Machine[operation] = e.Number, machine
	t.enter(operation)
	if t.starts != nil {
		t.starts[operation], t.setupStarts[operation] = e.start, e.setupStart
	}
	if in.Shop != nil && machine != model.Unassigned {
		t.addLoad(e, operation, machine)
		t.addUses(e, operation, machine)
	}
}

// enter puts an operation next in the plan's order, unless it is there.
func (t *table) enter(operation int) {
	if !t.entered[operation] {
		t.plan.Order, t.entered[operation] = append(t.plan.Order, operation), true
	}
}

// operation is the one that a row means: by its step, or else its stage, or else the job's next that the machine can
// run.
func (t *table) operation(e entry, machine int) (int, error) {
	in := t.in
	first, count := in.Route(e.job)
	switch {
	case in.Shop == nil:
		return first, nil
	case e.Step != "":
		return findStep(in, e.job, e.Step)
	case e.Stage != "":
		return findStage(in, e.job, e.Stage)
	}
	unlisted := -1
	for operation := first + count - 1; operation >= first; operation-- {
		if t.rowOf[operation] == 0 &&
			(e.Machine == "" || count == 1 || in.Shop.Operations[operation].On(machine) != nil) {
			unlisted = operation
		}
	}
	if unlisted < 0 {
		return 0, fmt.Errorf("job %s has no further step on %s", model.Quote(e.Job), model.Quote(e.Machine))
	}
	return unlisted, nil
}
