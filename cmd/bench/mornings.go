//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"takt/internal/diff"
	"takt/internal/model"
	"takt/internal/questions"
	"takt/internal/replan/byhand"
	"takt/internal/sample"
	"takt/internal/solvers"
	"takt/internal/solvers/shop/dispatch"
	"takt/internal/store"
)

// measureMornings replans a plant on ten mornings. Each day the floor follows that morning's lists, and its work takes
// longer or shorter than planned. The last plan is worked to its end.
func (l *lab) measureMornings() {
	printHead("Ten mornings", "Moves a day", "Most, of the open operations", "Late orders", "Weighted hours late")
	for seed := l.seed; seed < l.seed+l.seeds; seed++ {
		if name := fmt.Sprint("Seed ", seed, ", working by due date"); l.only.MatchString(name) {
			printRow(append([]string{name, "", ""}, l.byDueDate(seed)...)...)
		}
		for _, cost := range []string{"0", "30", "120"} {
			if name := fmt.Sprintf("Seed %d, `--move-cost %s`", seed, cost); l.only.MatchString(name) {
				printRow(append([]string{name}, l.replanDaily(seed, cost)...)...)
			}
		}
	}
}

// byDueDate is a floor with no plan: a machine that falls free takes the waiting order that is due first.
func (l *lab) byDueDate(seed uint64) []string {
	f := newFloor(seed)
	in, err := solvers.Parse(sample.JSON(f.actual))
	if !l.ok(err) {
		return nil
	}
	schedule, _, err := solvers.Load(in).Evaluate(dispatch.ByDueDate(in.Shop).Plan)
	if !l.ok(err) {
		return nil
	}
	f.work(model.Scheduled{Instance: in, Schedule: schedule}, forEver)
	return f.lateness()
}

func (l *lab) replanDaily(seed uint64, moveCost string) []string {
	l.reset()
	f, limit := newFloor(seed), cmp.Or(l.limit, 10*time.Second)
	var yesterday model.Scheduled
	moves, most := 0, 0.0
	for day, morning := range f.mornings {
		args := []string{"solve", l.write(f.export(f.planned, morning)), "--json", "--time-limit", limit.String()}
		if day > 0 {
			args = append(args, "--start-from", fmt.Sprint(day), "--move-cost", moveCost)
		}
		l.takt(args...)
		plan, _, err := questions.Planned(l.ctx, l.db, store.Point{Solve: int64(day + 1)})
		if !l.ok(err) {
			return nil
		}
		if day > 0 {
			changes, err := diff.Compare(yesterday, plan)
			if !l.ok(err) {
				return nil
			}
			moves += len(changes.Moved)
			most = max(most, float64(len(changes.Moved))/float64(plan.Schedule.Len()))
		}
		until := forEver
		if day+1 < len(f.mornings) {
			until = f.mornings[day+1]
		}
		l.ok(f.follow(plan, morning, until))
		yesterday = plan
	}
	perDay := float64(moves) / float64(len(f.mornings)-1)
	return append([]string{fmt.Sprintf("%.0f", perDay), fmt.Sprintf("%.0f%%", 100*most)}, f.lateness()...)
}

var forEver = time.Date(2100, 1, 1, 0, 0, 0, 0, time.UTC)

// floor is what has been done in a plant so far.
type floor struct {
	planned, actual sample.Row
	mornings        []time.Time

	progress map[[2]string]sample.Row // by job and step: the fields that an export has for it
	families map[string]string        // what each machine is set up for
	late     map[string]float64       // weighted hours, by job
}

func newFloor(seed uint64) *floor {
	f := &floor{progress: map[[2]string]sample.Row{}, families: map[string]string{}, late: map[string]float64{}}
	f.planned, f.actual, f.mornings = sample.Fortnight(seed)
	return f
}

// export is a plant as it stands on a morning: the orders known by then, with their progress.
func (f *floor) export(plant sample.Row, morning time.Time) []byte {
	table := func(name string) (copies []sample.Row) {
		rows, _ := plant[name].([]sample.Row)
		for _, row := range rows {
			copies = append(copies, maps.Clone(row))
		}
		return copies
	}
	now, unknown := morning.Format(time.RFC3339), map[any]bool{}
	jobs := slices.DeleteFunc(table("jobs"), func(job sample.Row) bool {
		release, _ := job["release"].(string)
		unknown[job["id"]] = release > now
		return release > now
	})
	operations := slices.DeleteFunc(table("operations"), func(row sample.Row) bool { return unknown[row["job"]] })
	for _, row := range operations {
		maps.Copy(row, f.progress[[2]string{fmt.Sprint(row["job"]), fmt.Sprint(row["step"])}])
	}
	machines := table("machines")
	for _, machine := range machines {
		machine["family"] = f.families[fmt.Sprint(machine["id"])]
	}
	today := maps.Clone(plant)
	today["start"], today["jobs"], today["operations"], today["machines"] = now, jobs, operations, machines
	return sample.JSON(today)
}

// follow has each machine work down its list, with the actual times.
func (f *floor) follow(plan model.Scheduled, from, until time.Time) error {
	actual, err := solvers.Parse(f.export(f.actual, from))
	if err != nil {
		return err
	}
	schedule, _ := byhand.NewRetimer(plan).In(actual)
	if schedule == nil {
		return errors.New("the floor could not follow the plan")
	}
	f.work(model.Scheduled{Instance: actual, Schedule: schedule}, until)
	return nil
}

// work books what a schedule does until some time. A piece or a setup that is half done then is begun again.
// No wait is longer than a night, so none is still going on in the morning.
func (f *floor) work(done model.Scheduled, until time.Time) {
	in := done.Instance
	end := int64(until.Sub(in.Clock.Origin).Minutes() / in.Tick.Of(1).Float())
	for m, lane := range done.Schedule.Lanes {
		for _, o := range lane.Operations {
			if o.Start >= end {
				break
			}
			id, mode := in.Jobs.ID(o.Job), in.Shop.Operations[in.OperationOf(o)].On(m)
			key, quantity := [2]string{id, in.Step(o)}, in.Jobs.Number("quantity", o.Job).Digits
			f.families[lane.Machine] = in.Shop.Families[mode.Family]
			if o.Finish > end {
				open := in.Shop.Machines[m].Calendar
				before, _ := f.progress[key]["done_quantity"].(int64)
				pieces := (quantity - before) * (open.Worked(end) - open.Worked(o.Start)) / mode.Work
				f.progress[key] = sample.Row{"done_quantity": before + pieces, "running_on": lane.Machine}
				continue
			}
			f.progress[key] = sample.Row{"done_quantity": quantity}
			if due, _ := in.Due(o.Job); in.Ends(o) && o.Finish+o.Wait > due {
				weight := in.Jobs.Number("weight", o.Job).Decimal().Float()
				f.late[id] = weight * in.Tick.Of(o.Finish+o.Wait-due).Float() / 60
			}
		}
	}
}

func (f *floor) lateness() []string {
	total := 0.0
	for _, hours := range f.late {
		total += hours
	}
	return []string{fmt.Sprint(len(f.late)), fmt.Sprintf("%.0f", total)}
}
