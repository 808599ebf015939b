package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"takt/internal/model"
	"takt/internal/plant"
)

// maxMatches bounds the work of finding which rows of the needs apply to which operation on which machine.
const maxMatches = 200_000_000

// selector is the operations that a row of the needs is for. What is empty selects all.
type selector struct {
	row                     int32
	job, item, step, family string
	machines                []int32
}

// selectors finds the rows of the needs that may apply to an operation, by the most telling field of each.
type selectors struct {
	byJob, byItem, byFamily map[string][]selector
	general                 []selector
	tried                   int
}

// readSelectors indexes the rows of the needs that give a field: "resource" or "material".
func (r *Resolver) readSelectors(kind string) *selectors {
	table, jobs := r.in.Table(model.Needs), r.in.Jobs.Index()
	all := &selectors{byJob: map[string][]selector{}, byItem: map[string][]selector{}, byFamily: map[string][]selector{}}
	for row := range table.Len {
		if !table.Given(kind, row) {
			continue
		}
		s := selector{
			row: int32(row), job: table.Text("job", row), item: table.Text("item", row), family: table.Text("family", row),
			step: model.StepKey(table.Text("step", row)),
		}
		if table.Given("machine", row) {
			s.machines = r.machinesOf(table, row)
		}
		switch job, open := jobs[s.job]; {
		case open:
			all.byJob[s.job] = append(all.byJob[s.job], s)
			r.cautionStep(job, s)
		case r.finished[s.job]:
		case s.job != "":
			r.FailCell(model.Needs, row, "job", "is not one of the jobs", "add it to the jobs, or remove this row")
		case s.item != "":
			all.byItem[s.item] = append(all.byItem[s.item], s)
		case s.family != "":
			all.byFamily[s.family] = append(all.byFamily[s.family], s)
		default:
			all.general = append(all.general, s)
		}
	}
	r.cautionUnmatched("family", all.byFamily, r.in.Shop.Families)
	r.cautionUnmatched("item", all.byItem, r.in.Jobs.Fields["item"].Texts)
	return all
}

// cautionStep speaks up, once, where a need names a step that its job never had.
func (r *Resolver) cautionStep(job int, s selector) {
	has := func(own step) bool { return r.stepKey(&own) == s.step }
	if s.step != "" && !r.strayStep && !slices.ContainsFunc(r.allSteps(job), has) {
		r.strayStep = true
		r.Caution("row %d of the needs is not used, as job %s has no step %s", s.row+1, model.Quote(s.job), model.Quote(s.step))
	}
}

// cautionUnmatched speaks up where the needs' items or families look as if they were meant to match, and do not.
// That some match nothing is usual: a plant lists the needs of all its products.
func (r *Resolver) cautionUnmatched(field string, byName map[string][]selector, known []string) {
	unknown := make(map[string]bool, len(byName))
	for name := range byName {
		unknown[name] = true
	}
	for _, name := range known {
		delete(unknown, name)
	}
	name, like := misspelt(unknown, known)
	switch {
	case name != "":
		r.Caution("the needs of the %s %s are not used for %s, which is spelt differently", field, model.Quote(name), model.Quote(like))
	case len(unknown) > 0 && len(unknown) == len(byName):
		name = slices.Min(slices.Collect(maps.Keys(unknown)))
		r.Caution("no job has the %s %s, or any other that the needs name, so those rows are not used", field, model.Quote(name))
	}
}

func (r *Resolver) stepKey(s *step) string {
	return model.StepKey(r.in.Table(s.section).Text("step", s.rows[0]))
}

// matching appends the selectors that fit an operation of a job, whatever its machine.
func (r *Resolver) matching(found []selector, all *selectors, job int, step, family string) []selector {
	item := r.in.Jobs.Text("item", job)
	fits := func(wanted, own string) bool { return wanted == "" || wanted == own }
	for _, list := range [...][]selector{all.byJob[r.in.Jobs.ID(job)], all.byItem[item], all.byFamily[family], all.general} {
		all.tried += len(list)
		for _, s := range list {
			if fits(s.item, item) && fits(s.step, step) && fits(s.family, family) {
				found = append(found, s)
			}
		}
	}
	if all.tried > maxMatches && !r.Failed() {
		r.Fail(model.Fault{Section: model.Top, Field: "needs", Hint: "name the job, item or family in more of its rows",
			Reason: fmt.Sprintf("is over the limit of %d pairs of a row and an operation that it may be for", maxMatches)})
	}
	return found
}

// addNeeds gives each mode its needs for resources.
func (r *Resolver) addNeeds() {
	table, shop := r.in.Table(model.Needs), r.in.Shop
	if !table.AnyGiven("resource") {
		if len(shop.Resources) > 0 {
			r.Caution("the resources are not used, as no row of the needs names one")
		}
		return
	}
	r.readNeeds()
	all := r.readSelectors("resource")
	var found []selector
	var needs []int32
	for number := 0; number < len(shop.Operations) && !r.Failed(); number++ {
		operation, step := &shop.Operations[number], model.StepKey(r.in.StepOf(number))
		for i := range operation.Modes {
			mode := &operation.Modes[i]
			if i == 0 || mode.Family != operation.Modes[i-1].Family {
				found = r.matching(found[:0], all, operation.Job, step, r.familyName(mode.Family))
			}
			all.tried += len(found)
			needs = needs[:0]
			for _, s := range found {
				_, here := slices.BinarySearch(s.machines, mode.Machine)
				if (here || s.machines == nil) && shop.Needs[s.row].Amount > 0 {
					needs = append(needs, s.row)
				}
			}
			slices.Sort(needs)
			terms := *mode.Terms()
			terms.Needs = needs
			mode.Extra = r.share(terms)
		}
	}
}

func (r *Resolver) familyName(family int32) string {
	if family == plant.NoFamily {
		return ""
	}
	return r.in.Shop.Families[family]
}

var durings = map[string]plant.During{"": plant.DuringBoth, "both": plant.DuringBoth, "setup": plant.DuringSetup, "run": plant.DuringRun}

func (r *Resolver) readNeeds() {
	table, shop := r.in.Table(model.Needs), r.in.Shop
	shop.Needs = make([]plant.Need, table.Len)
	choices := make(map[string][]int32)
	for row := 0; row < table.Len && !r.Full(); row++ {
		if !table.Given("resource", row) {
			continue
		}
		names := strings.Join(table.Names("resource", row), "\x00")
		if choices[names] == nil {
			choices[names] = slices.Clip(namedIn(r, r.posts, model.Needs, row))
		}
		during, known := durings[strings.ToLower(strings.TrimSpace(table.Text("during", row)))]
		if !known {
			r.FailCell(model.Needs, row, "during", "is not a part of an operation", "use setup, run or both")
		}
		if table.Given("each", row) {
			r.FailCell(model.Needs, row, "each", "is only for a material", `give a resource an "amount"`)
		}
		shop.Needs[row] = plant.Need{
			Choices: choices[names], During: during,
			Amount: r.in.AmountTick.Count(table.NumberOr("amount", row, one)),
			Shared: !table.Given("job", row) && !table.Given("item", row),
		}
	}
}

// unmetNeed is a need of a mode that could not be met even with the shop to itself, or -1.
func (r *Resolver) unmetNeed(operation *plant.Operation, mode *plant.Mode, from int64) int32 {
	shop := r.in.Shop
	machine := &shop.Machines[mode.Machine]
	var setup int64 // not 0 if the mode may have one
	if !operation.Running {
		setup = mode.Setup + int64(len(machine.Changeovers))
	}
	for _, number := range mode.Terms().Needs {
		need := &shop.Needs[number]
		inSetup, inRun := need.Held(setup, mode.Work)
		var there int64
		for _, choice := range need.Choices {
			open := r.joint.Of(machine.Calendar, shop.Resources[choice].Calendar)
			if inRun && !fits(open, from, mode) || open.Opens(machine.Start) == plant.Never {
				continue
			}
			there = r.combined(there, need, choice)
			if there >= need.Amount {
				break
			}
		}
		if there < need.Amount && (inSetup || inRun) {
			return number
		}
	}
	return -1
}

// combined is how much of a need can be met with one more resource. Only a whole amount may be made up from several.
func (r *Resolver) combined(there int64, need *plant.Need, choice int32) int64 {
	capacity, whole := r.in.Shop.Resources[choice].Capacity, r.in.Shop.Whole
	if need.Amount%whole != 0 {
		return max(there, capacity)
	}
	return there + capacity - capacity%whole
}

func (r *Resolver) failNeed(operation int, mode plant.Mode, number int32) {
	need := &r.in.Shop.Needs[number]
	var there int64
	for _, choice := range need.Choices {
		there = r.combined(there, need, choice)
	}
	where := r.in.Describe(operation) + " on " + model.Quote(r.in.Machines.ID(int(mode.Machine)))
	field, why := "resource", "it is never on duty for long enough while the machine works"+r.within()
	hint := "give it shifts that overlap the machine's, or let the step pause"
	if there < need.Amount {
		why = fmt.Sprintf("%s is needed, and there is never so much of it", r.in.AmountTick.Of(need.Amount))
		hint = `lower the "amount", or raise the resource's "capacity" or head count`
		if r.in.Table(model.Needs).Given("amount", int(number)) {
			field = "amount"
		}
	}
	r.FailCell(model.Needs, int(number), field, "can never be met for "+where+": "+why, hint)
}
