package model

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/calendar"
)

// parser gathers an instance's cells as written, and every fault it meets. takt_private.check_instance is its twin
// in SQL, and one table of cases tests both.
type parser struct {
	specs  []*Spec
	in     *Instance
	zone   *time.Location
	unit   Unit
	inputs []*input
	faults Faults

	// Times that follow from others have a say in the unit and the tick too.
	grain   input // one cell, which divides the time from 0 to each shift's start and end
	batches input // quantity × each, for every operation's row that has a rate

	wall        *calendar.Wall // nil without shifts
	grainMicros int64

	rounded int  // how many numbers lost digits
	vetted  bool // the instance brings its cautions, so whoever wrote it has looked at its notes
}

// Parse reads an instance of one of the specs from JSON. Its error is always [Faults].
func Parse(body []byte, specs []*Spec) (*Instance, error) {
	if err := CheckSyntax(body); err != nil {
		return nil, err
	}
	p := &parser{specs: specs, in: &Instance{Body: string(body)}, zone: time.UTC}
	shop := &resolver{parser: p}
	routed := func(step func()) func() {
		return func() {
			if p.in.Spec.Routed() {
				step()
			}
		}
	}
	for _, step := range []func(){p.readDocument, p.checkRows, p.setGoal, p.setClock, routed(shop.findRoutes), p.setTicks, p.checkOrder,
		routed(shop.resolve)} {
		if step(); len(p.faults) > 0 {
			return nil, p.faults
		}
	}
	p.warn()
	p.cautionNotes()
	p.cautionFarDates()
	return p.in, nil
}

func (p *parser) fail(fault Fault) {
	if len(p.faults) >= MaxFaults {
		return
	}
	if table := p.in.Table(fault.Section); fault.Row >= 0 && fault.Row < len(table.ids) {
		fault.ID = table.ids[fault.Row]
	}
	p.faults = append(p.faults, fault)
}

func (p *parser) failTop(field string, value gjson.Result, reason, hint string) {
	p.fail(Fault{Section: Top, Field: field, Value: written(value), Reason: reason, Hint: hint})
}

// written is a value as its author would know it.
func written(value gjson.Result) string {
	if value.Type == gjson.String && value.Str != "" {
		return value.Str
	}
	return value.Raw
}

func (p *parser) warn() {
	var extras []string
	for _, section := range Sections {
		for _, name := range p.in.Table(section).Extras {
			if quoted := Quote(name); len(extras) < MaxFaults && !slices.Contains(extras, quoted) {
				extras = append(extras, quoted)
			}
		}
	}
	if len(extras) > 0 {
		p.in.Warnings = append(p.in.Warnings, "kept, but not used in solving: "+strings.Join(extras, ", "))
	}
	if p.rounded > 0 {
		p.in.Warnings = append(p.in.Warnings, fmt.Sprintf("numbers rounded to six decimals: %d", p.rounded))
	}
}
