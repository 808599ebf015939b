package parse

import (
	"math"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/model"
	"takt/internal/spelling"
)

// Suspect says what a note of this name looks like, if it could change the answer: a field, or a topic of package spelling.
func Suspect(name string) string {
	h := spelling.Read(string(model.Jobs), name)
	switch table := spelling.Read("tables", name); {
	case !h.Guess && slices.Contains([]string{"release", "due", "deadline", "weight", "duration", "each", "setup", "wait", "after", "pause", "pinned"}, h.Field):
		return h.Field
	case h.Topic != "plain" && h.Topic != "":
		return h.Topic
	case table.Field == string(model.Operations) && !table.Guess && (table.Has("route") || strings.HasSuffix(name, "s")):
		return table.Field
	}
	return ""
}

// readCautions takes those that the instance brings along. Anything but a list of texts is a note like any other.
func (p *parser) readCautions(list gjson.Result) {
	items := list.Array()
	if !list.IsArray() || slices.ContainsFunc(items, func(item gjson.Result) bool { return item.Type != gjson.String }) {
		return
	}
	p.vetted = true
	p.in.Top.Extras = slices.DeleteFunc(p.in.Top.Extras, func(name string) bool { return name == "cautions" })
	for _, item := range items {
		p.in.Cautions = append(p.in.Cautions, item.Str)
	}
}

// cautionNotes names the notes that look as if they were meant to be heeded.
func (p *parser) cautionNotes() {
	if p.vetted {
		return
	}
	for _, section := range model.Sections {
		for _, name := range p.in.Table(section).Extras[:min(len(p.in.Table(section).Extras), model.MaxExtras)] {
			like, misplaced := Suspect(name), section == model.Operations && name == "quantity"
			if like == "" && !misplaced || p.misfits[column{section, name}] != "" || len(p.in.Cautions) >= model.MaxFaults {
				continue
			}
			where, advice := "", "rename it if it is only a note"
			if section != model.Top {
				where = " of the " + string(section)
			}
			if p.in.Spec.Has(section, like) {
				advice = "if it means " + model.Quote(like) + ", call it so"
			} else if at := slices.IndexFunc(p.specs, func(other *model.Spec) bool { return other.Has(section, like) }); at >= 0 {
				advice = "if it means " + model.Quote(like) + ", call it so, and use the problem " + p.specs[at].Name
			}
			p.Caution("the field %s%s is not used, though it looks as if it could change the answer; %s", model.Quote(name), where, advice)
		}
	}
}

// hintMissing says how to give a required field, which may be there under another name.
func (p *parser) hintMissing(in *input) string {
	extras := p.in.Table(in.section).Extras
	for i := 0; i < min(len(extras), model.MaxExtras) && !p.Full(); i++ {
		if Suspect(extras[i]) == in.Name {
			return "if " + model.Quote(extras[i]) + " is that, rename it " + in.Name
		}
	}
	return "give " + in.Help
}

// cautionFarDates notices due dates and releases that were probably misread: years from the start, or dates that are
// written as plain numbers. A date from 2099 on is how some systems say "never".
func (p *parser) cautionFarDates() {
	in, jobs := p.in, &p.in.Jobs
	const year = 365.25 * 86400
	start, work := 0.0, 0.0
	if ticks := in.Top.Ticks("start"); ticks != nil {
		start = in.Tick.Of(ticks[0]).Float()
	}
	for _, section := range []model.Section{model.Jobs, model.Operations} {
		for _, ticks := range in.Table(section).Ticks("duration") {
			work += float64(ticks)
		}
	}
	tick, seconds := in.Tick.Of(1).Float(), float64(in.Clock.Unit.Seconds())
	work *= tick
	for _, field := range []string{"due", "release"} {
		soonest := math.Inf(1)
		for job, ticks := range jobs.Ticks(field) {
			if !jobs.Given(field, job) {
				continue
			}
			value := float64(ticks) * tick
			soonest = min(soonest, value-start)
			if years := value * seconds / year; in.Clock.Dated && (years < -3 && field == "due" || years > 5+work*seconds/year &&
				(int(years)+in.Clock.Origin.Year() < 2098 || jobs.Value(field, job).Type == gjson.Number)) {
				p.Caution("the %s date of job %s is %.0f years %s the start; check the start, and that its dates are written like 2027-03-01, not as numbers or Unix time",
					field, model.Quote(jobs.ID(job)), math.Abs(years), map[bool]string{true: "before", false: "after"}[years < 0])
				return
			}
		}
		if field == "due" && !in.Clock.Dated && !math.IsInf(soonest, 1) && soonest > 1e5 && soonest > 1000*work && work > 0 && !jobs.AnyGiven("release") {
			p.Caution("every due date is over a thousand times all the work away; if they are dates written as numbers, such as 20270301 or Unix time, " +
				"write them like 2027-03-01 and give the date of the start (--start)")
		}
	}
}
