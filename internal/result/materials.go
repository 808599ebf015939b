package result

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"
	"takt/internal/timeline"
)

type movement = *timeline.Movement

// Takes lists what an operation takes from stock.
func (r *Result) Takes(o *timeline.Operation) string {
	var portions []string
	for _, taken := range o.Takes {
		name := Isolated(Clip(taken.Material.Name))
		portions = append(portions, fmt.Sprintf("%s × %s", name, taken.Material.Scale.Of(-taken.Amount)))
	}
	return some(portions, 10)
}

// Boundless reports whether a movement is a receipt of as much as is needed.
func (r *Result) Boundless(m *timeline.Movement) bool {
	return m.Receipt != nil && !r.Instance.Table(model.Stock).Given("quantity", m.Receipt.Row)
}

// materials has a row for all that comes into stock or is taken, material by material.
func (r *Result) materials() listing {
	var movements []movement
	counted := make(map[movement]bool) // the stock is a figure until as much as is needed has come
	for _, material := range r.Timeline().Materials {
		known := true
		for _, m := range material.Movements {
			known = known && !r.Boundless(m)
			counted[m] = known
		}
		movements = append(movements, material.Movements...)
	}
	amount := func(name string, of func(movement) int64) column[movement] {
		return cells(name, number, func(m movement) string { return string(m.Material.Scale.Of(of(m))) })
	}
	comes := func(m movement) bool { return m.Taker == nil && !r.Boundless(m) }
	taken := func(m movement) bool { return m.Taker != nil }
	columns := []column[movement]{
		cells("material", text, func(m movement) string { return m.Material.Name }),
		ticks("when", instant, r.tick(), func(m movement) int64 { return m.At }),
		amount("in", func(m movement) int64 { return m.Amount }).where(comes),
		amount("out", func(m movement) int64 { return -m.Amount }).where(taken),
		amount("stock", func(m movement) int64 { return m.Stock }).where(func(m movement) bool { return counted[m] }),
		cells("job", text, r.mover),
		cells("what", text, r.event),
		cells("supplied by", text, r.sources),
	}
	return list(r, slices.Values(movements), len(movements), columns, nil)
}

// Materials is each material's stock over time, for people, up to so many rows. It is nil if there are none.
func (r *Result) Materials(most int) *Table {
	if len(r.Timeline().Materials) == 0 {
		return nil
	}
	return r.forPeople(r.materials(), most)
}

// mover is the id of the job that makes or takes something.
func (r *Result) mover(m movement) string {
	switch {
	case m.Maker != nil:
		return r.Instance.Jobs.ID(m.Maker.Index)
	case m.Taker != nil:
		return r.Instance.Jobs.ID(m.Taker.Job.Index)
	}
	return ""
}

func (r *Result) event(m movement) string {
	switch {
	case m.Maker != nil:
		return "made"
	case m.Taker != nil:
		waited := either(m.Waited(), ", after waiting for it", "")
		return stepName(m.Taker) + " at " + called("machine", m.Taker.Machine.Name) + waited
	}
	what := either(m.At <= r.Timeline().Start, "on hand", "receipt")
	return joined(what, r.noteOn(model.Stock, m.Receipt.Row), either(r.Boundless(m), "as much as is needed", ""))
}

// sources names the supplies that a take comes from, with their shares if there are several.
func (r *Result) sources(m movement) string {
	var names []string
	var amounts []int64
	for _, share := range m.Sources {
		name := r.supply(share.Supply)
		if len(names) == 0 || names[len(names)-1] != name { // rows that come together read as one
			names, amounts = append(names, name), append(amounts, 0)
		}
		amounts[len(amounts)-1] += share.Amount
	}
	for i := 0; len(names) > 1 && i < len(names); i++ {
		names[i] = fmt.Sprintf("%s (%s)", names[i], m.Material.Scale.Of(amounts[i]))
	}
	return some(names, 20)
}

func (r *Result) supply(m movement) string {
	switch {
	case m.Maker != nil:
		return r.jobName(m.Maker)
	case m.At <= r.Timeline().Start:
		return "stock on hand"
	}
	note := r.noteOn(model.Stock, m.Receipt.Row)
	return strings.TrimSpace("receipt "+note) + " of " + r.moment(instant, m.At)
}
