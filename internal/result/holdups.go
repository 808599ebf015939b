package result

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/timeline"
)

// Holdups is what holds a plan up.
type Holdups struct {
	Solve     int64         `json:"solve"`
	Unit      model.Unit    `json:"unit,omitempty"`
	Holdups   []Holdup      `json:"holdups"` // the worst first
	Machines  []MachineLoad `json:"machines"`
	Sentences []string      `json:"sentences"`

	tables []*Table
}

// Holdup is a machine, a group, a resource or a material of which more would help.
type Holdup struct {
	Kind timeline.Kind   `json:"kind"`
	Name string          `json:"name"`
	Load decimal.Decimal `json:"load,omitempty"`
}

// MachineLoad is a [timeline.Usage] in the instance's unit.
type MachineLoad struct {
	Machine   string          `json:"machine"`
	Load      decimal.Decimal `json:"load"`
	Work      decimal.Decimal `json:"work"`
	Setups    decimal.Decimal `json:"setups"`
	Idle      decimal.Decimal `json:"idle"`
	LateQueue decimal.Decimal `json:"late_jobs_queue"`
}

func (r *Result) holdups() *Holdups {
	line, tick := r.Timeline(), r.tick()
	ranked := line.Holdups()
	h := &Holdups{Solve: r.ID, Unit: r.Instance.Clock.Unit, Holdups: []Holdup{}, Sentences: r.bottlenecks(ranked)}
	h.tables = []*Table{r.Loads(len(line.Machines)), r.ResourceLoads(len(line.Resources))}
	for _, holdup := range ranked {
		entry := Holdup{Kind: holdup.Kind, Name: holdup.Name}
		if holdup.Kind != timeline.KindMaterial {
			entry.Load = fraction(holdup.Load)
		}
		h.Holdups = append(h.Holdups, entry)
	}
	for _, u := range line.Usages() {
		h.Machines = append(h.Machines, MachineLoad{
			Machine: u.Machine.Name, Load: decimal.Decimal(loadOf(u)),
			Work: tick.Of(u.Work), Setups: tick.Of(u.Setup), Idle: tick.Of(u.Idle()), LateQueue: tick.Of(u.LateQueue),
		})
	}
	return h
}

// WriteText writes the loads, and then the sentences.
func (h *Holdups) WriteText(to io.Writer) error {
	for _, table := range h.tables {
		if table == nil {
			continue
		}
		if err := table.Write(to); err != nil {
			return err
		}
		fmt.Fprintln(to)
	}
	return writeLines(to, h.Sentences)
}

// Bottlenecks says what holds a plan up. The result must have a [Result.Timeline].
func (r *Result) Bottlenecks() []string { return r.bottlenecks(r.Timeline().Holdups()) }

func (r *Result) bottlenecks(ranked []*timeline.Holdup) []string {
	const mostNamed = 3
	var named []string
	for _, holdup := range ranked[:min(len(ranked), mostNamed)] {
		name := called(string(holdup.Kind), holdup.Name)
		if holdup.Kind == timeline.KindMaterial {
			named = append(named, "the delivery of "+name)
		} else {
			named = append(named, name+" (load "+r.show(share, string(fraction(holdup.Load)), "")+")")
		}
	}
	sentences := []string{r.busiest(), r.lateAnyway()}
	if named != nil {
		most := "The plan is held up most by " + named[0]
		if len(named) > 1 {
			most += ", and then by " + listed(named[1:])
		}
		measure := "takt advise" + either(r.ID != 0, fmt.Sprint(" ", r.ID), "")
		sentences[0] = most + ". That is an estimate, from this order of work with one more of each; " +
			measure + " measures the gain."
	}
	return slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" })
}

// busiest names the machines, people and tools with the highest load.
func (r *Result) busiest() string {
	loads := r.Timeline().Loads(r.Timeline().Whole())
	loads = slices.DeleteFunc(loads, func(s *timeline.Series) bool { return s.Members > 0 || s.Share() == 0 })
	slices.SortStableFunc(loads, func(a, b *timeline.Series) int { return cmp.Compare(b.Share(), a.Share()) })
	var named []string
	for _, s := range loads[:min(len(loads), 3)] {
		named = append(named, called(string(s.Kind), s.Name)+" ("+r.show(share, string(fraction(s.Share())), "")+")")
	}
	if named == nil {
		return ""
	}
	return "The load is highest on " + listed(named) + "."
}

// lateAnyway counts the late jobs that no capacity would save.
func (r *Result) lateAnyway() string {
	line := r.Timeline()
	var doomed []string
	for i := range line.Jobs {
		j := &line.Jobs[i]
		if j.Late() && line.Earliest(j) > j.Due {
			doomed = append(doomed, r.jobName(j))
		}
	}
	if doomed == nil {
		return ""
	}
	would := either(len(doomed) == 1, " would be", " would each be")
	return some(doomed, 5) + would + " late even with the shop to itself."
}

// some lists up to so many items, and counts the rest.
func some(items []string, most int) string {
	if len(items) <= most {
		return listed(items)
	}
	return listed(append(items[:most:most], fmt.Sprint(len(items)-most, " more")))
}
