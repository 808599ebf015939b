package result

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"takt/internal/decimal"
	"takt/internal/model"
)

// step is a row of the schedule.
type step struct {
	model.Operation
	lane  *model.Lane
	place int // on its machine, from 1
	index int // among all the rows, from 0
}

func stepJob(s step) int { return s.Job }

func (r *Result) steps(yield func(step) bool) {
	index := 0
	for i := 0; r.Schedule != nil && i < len(r.Schedule.Lanes); i++ {
		lane := &r.Schedule.Lanes[i]
		for place, operation := range lane.Operations {
			if !yield(step{operation, lane, place + 1, index}) {
				return
			}
			index++
		}
	}
}

// lateness counts on the last operation of a job that has a due date.
func (r *Result) lateness(s step) (lateness int64, counts bool) {
	due, ok := r.Instance.Due(s.Job)
	return s.Finish + s.Wait - due, ok && r.Instance.Ends(s.Operation)
}

func (r *Result) tick() decimal.Scale {
	if r.Schedule == nil {
		return r.Instance.Tick
	}
	return r.Schedule.Tick
}

// schedule has a row for each operation, for programs and spreadsheets.
func (r *Result) schedule() listing {
	rows := 0
	for range r.listedSteps {
		rows++
	}
	columns := r.columns()
	if r.Schedule != nil && len(r.Schedule.Uses) > 0 {
		columns = append(columns, cells("uses", text, r.usesInWords))
	}
	columns = append(columns, operationExtras(r, func(s step) int { return s.Row })...)
	return list(r, r.listedSteps, rows, columns, stepJob)
}

// uses is what a row holds.
func (r *Result) uses(s step) []model.Use {
	uses := r.Schedule.Uses
	from := sort.Search(len(uses), func(i int) bool { return uses[i].Operation >= s.index })
	to := sort.Search(len(uses), func(i int) bool { return uses[i].Operation > s.index })
	return uses[from:to]
}

func (r *Result) usesInWords(s step) string {
	var words []string
	for _, use := range r.uses(s) {
		amount := either(use.Amount == "1", "", " × "+string(use.Amount))
		words = append(words, use.Resource+amount+" ("+use.During+")")
	}
	return strings.Join(words, "; ")
}

// columns are what takt has to say of each operation.
func (r *Result) columns() []column[step] {
	in, tick := r.Instance, r.tick()
	columns := []column[step]{
		cells("job", text, func(s step) string { return in.Jobs.ID(s.Job) }),
		cells("machine", text, func(s step) string { return s.lane.Machine }),
		cells("stage", number, func(s step) string { return strconv.Itoa(s.lane.StageOf(s.Operation)) }),
	}
	times := []column[step]{
		ticks("start", instant, tick, func(s step) int64 { return s.Start }),
		ticks("finish", instant, tick, func(s step) int64 { return s.Finish }),
	}
	if in.Shop == nil {
		return append(append(append(columns, times...), r.dueColumns()...), r.inputColumns()...)
	}
	columns = append(columns, cells("step", text, func(s step) string { return in.Step(s.Operation) }))
	columns = append(columns, times...)
	columns = append(columns, ticks("setup", hours, tick, func(s step) int64 { return s.Setup }))
	if in.Table(model.Operations).AnyGiven("wait") || in.Jobs.AnyGiven("wait") {
		columns = append(columns, ticks("wait", length, tick, func(s step) int64 { return s.Wait }))
	}
	return slices.Concat(columns, r.dueColumns(), itemColumns(in, stepJob), r.floorColumns())
}

// floorColumns are the family, the setup's times and the load, each if some row has it.
func (r *Result) floorColumns() []column[step] {
	tick := r.tick()
	timed := func(s step) bool { return s.SetupStart != s.SetupFinish }
	family := func(s step) string {
		if r.Timeline() == nil {
			return ""
		}
		return r.Family(r.operationAt(s))
	}
	columns := []column[step]{
		{heading{name: "family", kind: text, sparse: true}, family},
		ticks("setup_start", instant, tick, func(s step) int64 { return s.SetupStart }).where(timed),
		ticks("setup_finish", instant, tick, func(s step) int64 { return s.SetupFinish }).where(timed),
		cells("load", number, func(s step) string { return strconv.Itoa(s.Load) }).
			where(func(s step) bool { return s.Load > 0 }),
	}
	return optionalIn(r.steps, columns...)
}

func (r *Result) dueColumns() []column[step] {
	in, tick := r.Instance, r.tick()
	_, ok := in.Due(0)
	if !ok && !r.HasDues() {
		return nil
	}
	due := func(s step) int64 { due, _ := in.Due(s.Job); return due }
	hasDue := func(s step) bool { _, ok := in.Due(s.Job); return ok }
	lateness := func(s step) int64 { lateness, _ := r.lateness(s); return lateness }
	counts := func(s step) bool { _, counts := r.lateness(s); return counts }
	columns := []column[step]{ticks("due", dueDate, tick, due).where(hasDue),
		ticks("tardiness", length, tick, func(s step) int64 { return max(lateness(s), 0) }).where(counts)}
	if in.Goal.Name == "max-lateness" {
		columns = append(columns, ticks("lateness", length, tick, lateness).where(counts))
	}
	return columns
}

// inputColumns are the inputs that the times do not show, and the problem's own figures.
func (r *Result) inputColumns() (columns []column[step]) {
	in := r.Instance
	for _, field := range in.Spec.Fields(model.Jobs) {
		values, kind, scale := in.Jobs.Ticks(field.Name), length, in.Tick
		if field.Kind == model.Weight {
			kind, scale = number, in.WeightTick
		} else if field.Kind.Instant() {
			kind = instant
		}
		shownAnyway := field.Name == "duration" || field.Name == "due" || in.Spec.Park == model.MachinePerJob
		if !shownAnyway && in.Jobs.AnyGiven(field.Name) {
			columns = append(columns, ticks(field.Name, kind, scale, func(s step) int64 { return values[s.Job] }))
		}
	}
	for i := 0; r.Schedule != nil && i < len(r.Schedule.Columns); i++ {
		figure, kind := r.Schedule.Columns[i], number
		if figure.Timed {
			kind = length
		}
		columns = append(columns, cells(figure.Name, kind, func(s step) string { return string(figure.Values[s.Job]) }))
	}
	return columns
}

// itemColumns say what a shop's job makes.
func itemColumns[T any](in *model.Instance, jobOf func(T) int) (columns []column[T]) {
	if in.Jobs.AnyGiven("item") {
		columns = append(columns, cells("item", text, func(row T) string { return in.Jobs.Text("item", jobOf(row)) }))
	}
	if in.Jobs.AnyGiven("quantity") {
		columns = append(columns, cells("quantity", number, func(row T) string {
			quantity, _, err := decimal.Parse(asWritten(in.Jobs.Value("quantity", jobOf(row))))
			return either(err == nil, string(quantity.Decimal()), "1")
		}))
	}
	return columns
}
