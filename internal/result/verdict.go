package result

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// farOff is the gap beyond which a bound says little about a schedule.
const farOff = 0.25

// byDueDate names the fact that is the objective of working by due date. The verdict tells of it.
const byDueDate = "by_due_date"

// Amount is a value of the objective, with its unit if it has one.
func (r *Result) Amount(value decimal.Decimal) string {
	if !r.Instance.Goal.Timed || r.hasAddedCosts() {
		return string(value)
	}
	return inUnit(value, r.Instance.Clock.Unit)
}

func (r *Result) hasAddedCosts() bool {
	return r.Instance.Shop != nil && r.Instance.Shop.Features().Has(plant.AddedCosts)
}

func inUnit(value decimal.Decimal, unit model.Unit) string {
	switch {
	case unit == "":
		return string(value)
	case value == "1":
		return "1 " + string(unit)
	}
	return string(value) + " " + string(unit) + "s"
}

// Verdict says in words how good the schedule is, and why the search stopped.
func (r *Result) Verdict() string {
	frozen, given := r.frozen()
	switch {
	case r.StopReason == model.StopInfeasible:
		return frozen + "No schedule exists" + given + ": " + r.message() + "."
	case r.Objective == decimal.None && r.Earlier:
		return "There was no schedule yet. " + r.ending()
	case r.Objective == decimal.None && r.StopReason != "":
		return "No schedule was found. " + r.ending()
	case r.Objective == decimal.None:
		return "There is no schedule yet. " + r.ending()
	case r.Algorithm == model.GivenAlgorithm && !r.Optimal:
		return r.cost() + "This plan was given, not searched for." + r.gain()
	case r.Optimal:
		return r.cost() + frozen + "This is optimal" + given + ": no schedule does better." + r.gain()
	}
	quality := "How far that is from the best is not known."
	bound := frozen + "No schedule does better than " + r.Amount(r.Bound) + given
	switch {
	case r.Bound == decimal.None:
	case *r.Gap > farOff:
		quality = fmt.Sprintf(
			"%s, but that bound is still far off (a gap of %s), so a much better one is not ruled out.",
			bound, Percent(*r.Gap))
	default:
		quality = fmt.Sprintf("%s, so this one is at most %s off.", bound, Percent(*r.Gap))
	}
	return r.cost() + quality + r.gain() + " " + r.ending()
}

// frozen is a sentence on the frozen work, and the words with which a claim allows for it. Both are empty without any.
func (r *Result) frozen() (sentence, given string) {
	count := r.Instance.Table(model.Frozen).Len
	if count == 0 {
		return "", ""
	}
	return Count(count, "operation") + either(count == 1, " is", " are") + " frozen. ", " with that work frozen"
}

// cost is a sentence on the objective, with its parts if it has several.
func (r *Result) cost() string {
	goal := r.Instance.Goal
	if !r.hasAddedCosts() {
		return capital(goal.Title) + ": " + r.Amount(r.Objective) + ". "
	}
	if r.Timeline() == nil || r.Objective == "0" && goal.Sums {
		return "Cost: " + string(r.Objective) + ". "
	}
	var parts []string
	for _, part := range r.Instance.Costs(r.Schedule) {
		parts = append(parts, r.costPart(part))
	}
	return fmt.Sprintf("Cost: %s, which is %s. ", r.Objective, listed(parts))
}

func (r *Result) costPart(part model.Fact) string {
	shop, value := r.Instance.Shop, string(part.Value)
	if value == "0" {
		return "nothing for " + part.Title
	}
	switch part.Name {
	case "earliness":
		early := 0
		for i, j := range r.Timeline().Jobs {
			if shop.Jobs[i].Earliness(j.Finished) > 0 {
				early++
			}
		}
		return value + " for " + Count(early, "job") + " finished early"
	case "setups":
		return value + " for " + r.lasting(hours, r.setupTime()) + " of setups"
	case "moves":
		cost, _ := r.Instance.CostTick.Ticks(part.Value)
		return value + " for " + Count(int(cost/max(shop.Rates.Move, 1)), "moved operation")
	}
	if r.Instance.Goal.Timed && r.Instance.Clock.Unit != "" {
		return inUnit(part.Value, r.Instance.Clock.Unit) + " of " + part.Title
	}
	return value + " for " + part.Title
}

// gain compares the schedule with working by due date. The share is rounded down, so that it never flatters.
func (r *Result) gain() string {
	at := slices.IndexFunc(r.Facts, func(fact model.Fact) bool { return fact.Name == byDueDate })
	if at < 0 || r.Objective == decimal.None {
		return ""
	}
	plain := r.Facts[at].Value
	text := " Working by due date would give " + r.Amount(plain)
	share := math.Floor(100*(plain.Float()-r.Objective.Float())/plain.Float() + 1e-9)
	switch {
	case r.Objective.Cmp(plain) == 0:
		return " Working by due date does as well."
	case r.Objective.Cmp(plain) > 0:
		return text + ", which is better."
	case r.Objective.Float() <= 0 || share < 1:
		return text + "."
	default:
		return fmt.Sprintf("%s; this is %.0f%% less.", text, min(share, 99))
	}
}

// OtherFacts are those that the verdict does not tell of.
func (r *Result) OtherFacts() []model.Fact {
	return slices.DeleteFunc(slices.Clone(r.Facts), func(fact model.Fact) bool { return fact.Name == byDueDate })
}

// Cautions are sentences on what was guessed or left out that could change the answer.
func (r *Result) Cautions() (sentences []string) {
	for _, caution := range r.Instance.Cautions {
		sentences = append(sentences, "Caution: "+strings.TrimSuffix(caution, ".")+".")
	}
	return sentences
}

func (r *Result) message() string {
	if r.Error == nil {
		return "no reason was given"
	}
	return *r.Error
}

func (r *Result) ending() string {
	switch {
	case r.Earlier && r.State.Active():
		return "The solve went on from here."
	case r.Stalled && r.State == model.Running:
		return "The search is held up."
	case r.State == model.Queued:
		return "The solve is waiting for a worker."
	case r.State == model.Cancelled && r.Error != nil:
		return "The solve was cancelled: " + r.message() + "."
	}
	return map[model.StopReason]string{
		"":                  "The search is still going.",
		model.StopGap:       "That is within the gap asked for.",
		model.StopTimeLimit: "The time limit was reached.",
		model.StopStall:     "The search had stalled.",
		model.StopWorkLimit: "The work limit was reached.",
		model.StopExhausted: "The method " + r.Algorithm + " ran to its end.",
		model.StopCancelled: "The solve was cancelled.",
		model.StopError:     "The solve failed: " + r.message() + ".",
	}[r.StopReason]
}

// Title names the solve.
func (r *Result) Title() string {
	switch {
	case r.Name != nil && *r.Name != "":
		return *r.Name
	case r.ID != 0:
		return fmt.Sprint("Solve ", r.ID)
	}
	return "Schedule"
}

// PlanName tells a printed list from that of another plan: by the solve's name and number, and when the plan starts.
func (r *Result) PlanName() string {
	parts := []string{Isolated(Clip(r.Title()))}
	if r.ID != 0 && r.Name != nil && *r.Name != "" {
		parts = append(parts, fmt.Sprint("solve ", r.ID))
	}
	if r.Instance.Clock.Dated {
		parts = append(parts, "from "+r.Instance.Clock.Origin.Format("Mon 02 Jan 2006 15:04"))
	}
	return strings.Join(parts, ", ")
}

// Summary says what was solved, and for how long.
func (r *Result) Summary() string {
	parts := []string{r.Problem, Count(r.Instance.Jobs.Len, "job")}
	if r.Instance.Shop != nil {
		parts = append(parts, Count(r.Instance.Operations(), "operation"))
	}
	if r.Instance.Spec.Park != model.OneMachine {
		parts = append(parts, Count(r.Instance.Machines.Len, "machine"))
	}
	late, known := r.Late()
	if known {
		parts = append(parts, fmt.Sprint(late, " late"))
	}
	clock := r.Instance.Clock
	if clock.Dated {
		parts = append(parts, "times in "+clock.Origin.Location().String())
	} else if clock.Unit != "" {
		parts = append(parts, "times in "+string(clock.Unit)+"s")
	}
	if r.Algorithm != model.GivenAlgorithm {
		parts = append(parts, "searched for "+Seconds(r.Seconds))
	}
	if r.ID != 0 {
		parts = append([]string{fmt.Sprint("solve ", r.ID)}, parts...)
	}
	return strings.Join(parts, ", ")
}

// HasDues reports whether jobs can be late. Jobs with tails alone cannot: they are delivered sooner or later.
func (r *Result) HasDues() bool {
	in := r.Instance
	return in.Top.Given("due", 0) || in.Jobs.AnyGiven("due") && !in.Jobs.Given("tail", 0)
}

// Late is how many jobs finish after their due date.
func (r *Result) Late() (late int, known bool) {
	if r.Schedule == nil || !r.HasDues() {
		return 0, false
	}
	for step := range r.steps {
		lateness, counts := r.lateness(step)
		if counts && lateness > 0 {
			late++
		}
	}
	return late, true
}
