// Package result presents a solve's answer: in words, and as a table for a terminal, JSON, CSV or a workbook.
// Users' text stays text in all of them.
package result

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/model"
)

// Result is a solve's status and schedule at one point. The status of a solve without a database has the ID 0.
type Result struct {
	model.Status
	Instance *model.Instance
	Schedule *model.Schedule // nil if there is none
	Facts    []model.Fact
	Notes    []string // what the methods had to say
}

// Notes gathers what an algorithm had to say, each thing once. The methods that auto tries on the way stay in the history.
func Notes(history []model.Event, algorithm string) (notes []string) {
	for _, event := range history {
		if note := gjson.GetBytes(event.Detail, "message").Str; event.Kind == model.EventNote && event.Algorithm != nil &&
			*event.Algorithm == algorithm && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

// Amount is a value of the objective, with its unit if it has one.
func (r *Result) Amount(value decimal.Decimal) string {
	unit := r.Instance.Clock.Unit
	switch {
	case unit == "" || !r.Instance.Goal.Timed:
		return string(value)
	case value == "1":
		return "1 " + string(unit)
	}
	return string(value) + " " + string(unit) + "s"
}

// Verdict says in words how good the schedule is, and why the search stopped.
func (r *Result) Verdict() string {
	var text string
	switch title := capital(r.Instance.Goal.Title); {
	case r.StopReason == model.StopInfeasible:
		return "No schedule exists: " + r.message() + "."
	case r.Objective == decimal.None:
		text = "There is no schedule yet."
	case r.Optimal:
		return fmt.Sprintf("%s: %s. This is optimal: no schedule does better.", title, r.Amount(r.Objective))
	case r.Bound == decimal.None:
		text = fmt.Sprintf("%s: %s. How far that is from the best is not known.", title, r.Amount(r.Objective))
	default:
		text = fmt.Sprintf("%s: %s. No schedule does better than %s, so this one is at most %s off.",
			title, r.Amount(r.Objective), r.Amount(r.Bound), Percent(*r.Gap))
	}
	return text + " " + r.ending()
}

func (r *Result) message() string {
	if r.Error == nil {
		return "no reason was given"
	}
	return *r.Error
}

func (r *Result) ending() string {
	if r.State == model.Queued {
		return "The solve is waiting for a worker."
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

// Summary says what was solved, and for how long.
func (r *Result) Summary() string {
	parts := []string{r.Problem, Count(r.Instance.Jobs.Len, "job")}
	if r.Instance.Spec.Park != model.OneMachine {
		parts = append(parts, Count(r.Instance.Machines.Len, "machine"))
	}
	if late, known := r.Late(); known {
		parts = append(parts, fmt.Sprint(late, " late"))
	}
	if clock := r.Instance.Clock; clock.Dated {
		parts = append(parts, "times in "+clock.Origin.Location().String())
	} else if clock.Unit != "" {
		parts = append(parts, "times in "+string(clock.Unit)+"s")
	}
	if parts = append(parts, "searched for "+Seconds(r.Seconds)); r.ID != 0 {
		parts = append([]string{fmt.Sprint("solve ", r.ID)}, parts...)
	}
	return strings.Join(parts, ", ")
}

// HasDues reports whether jobs can be late. Jobs with tails alone cannot: they are delivered sooner or later.
func (r *Result) HasDues() bool {
	_, ok := r.Instance.Due(0)
	return ok && !r.Instance.Jobs.Given("tail", 0)
}

// Late is how many jobs finish after their due date.
func (r *Result) Late() (late int, known bool) {
	if r.Schedule == nil || !r.HasDues() {
		return 0, false
	}
	for step := range r.steps {
		if r.lateness(step) > 0 {
			late++
		}
	}
	return late, true
}

// Count is a number of things.
func Count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.Itoa(n) + " " + thing
}

// Percent shows a gap in two or three digits, rounded up so that it never flatters.
func Percent(fraction float64) string {
	if fraction <= 0 {
		return "0%"
	}
	places := max(1-int(math.Floor(math.Log10(100*fraction))), 0)
	scale := math.Pow10(places)
	return strconv.FormatFloat(math.Ceil(100*fraction*scale-1e-9)/scale, 'f', places, 64) + "%"
}

// FactValue shows a fact to people.
func FactValue(fact model.Fact) string {
	if fact.Share {
		return strconv.FormatFloat(100*fact.Value.Float(), 'f', 2, 64) + "%"
	}
	return string(fact.Value)
}

// Seconds shows a solver time.
func Seconds(seconds float64) string {
	switch {
	case seconds == 0:
		return "0 s"
	case seconds < 0.001:
		return "under 1 ms"
	case seconds < 1:
		return fmt.Sprintf("%.0f ms", 1000*seconds)
	case seconds < 100:
		return fmt.Sprintf("%.1f s", seconds)
	}
	return span(math.Round(seconds))
}

// span shows seconds as days, hours, minutes and seconds.
func span(seconds float64) string {
	sign, parts := "", []string{}
	if seconds = math.Round(seconds*1e6) / 1e6; seconds < 0 {
		sign, seconds = "-", -seconds
	}
	for _, unit := range []model.Unit{model.Day, model.Hour, model.Minute} {
		if whole := math.Floor(seconds / float64(unit.Seconds())); whole > 0 {
			parts, seconds = append(parts, fmt.Sprintf("%.0f%c", whole, unit[0])), seconds-whole*float64(unit.Seconds())
		}
	}
	if seconds > 0 || len(parts) == 0 {
		parts = append(parts, string(decimal.FromFloat(seconds))+"s")
	}
	return sign + strings.Join(parts, " ")
}

// Stamp shows a time of the history, in this machine's zone.
func Stamp(at time.Time) string { return at.Local().Format(time.DateTime) }

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// dangerous is true of what would act on a terminal, or reorder the text around it.
func dangerous(r rune) bool {
	return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == '\u2028' || r == '\u2029'
}

// Printable shows control characters as escapes, such as \x1b.
func Printable(text string) string { return escape(text, "") }

// PrintableLines is [Printable] for text of several lines.
func PrintableLines(text string) string { return escape(text, "\n\t") }

func escape(text, spared string) string {
	if !strings.ContainsFunc(text, dangerous) {
		return strings.ToValidUTF8(text, "\ufffd")
	}
	var shown strings.Builder
	for _, r := range text {
		if dangerous(r) && !strings.ContainsRune(spared, r) {
			shown.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}
