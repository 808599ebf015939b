// Package parse reads an instance from JSON. It is the one door through which every instance enters, whatever file or
// query it came from. It checks each cell against the problem's spec, settles the unit and the tick, and has package
// resolve make sense of a shop's tables.
package parse

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/plant/resolve"
)

// parser gathers an instance's cells as written, and every fault it meets. takt_private.check_instance is its twin
// in SQL, and one table of cases tests both.
type parser struct {
	*model.Review
	Meaning
	specs  []*model.Spec
	in     *model.Instance
	zone   *time.Location
	years  map[int]bool // that its dates are in
	unit   model.Unit
	inputs []*input

	// Times that follow from others have a say in the unit and the tick too.
	grain   input // one cell, which divides the time from 0 to each shift's start and end
	derived input // a shop's working times

	allowedPlaces, usedPlaces int // the decimals of those

	wall resolve.Wall
	shop *resolve.Resolver

	misfits map[column]string // notes that have the name of a newer field, and why each is not that field

	rounded int  // how many numbers lost digits
	vetted  bool // the instance brings its cautions, so whoever wrote it has looked at its notes
}

// Instance reads an instance of one of the specs, by today's rules. Its error is always [model.Faults].
func Instance(body []byte, specs []*model.Spec) (*model.Instance, error) {
	return Stored(context.Background(), body, specs, Meaning{Rules: model.TodaysRules})
}

// Meaning is what a solve keeps beside its instance, so that the instance reads the same later and elsewhere.
type Meaning struct {
	Rules   model.Rules
	Offsets *calendar.Offsets // nil: those of this machine
}

// Stored reads an instance as it was meant when it was stored. If ctx ends first, the error is that of ctx.
func Stored(ctx context.Context, body []byte, specs []*model.Spec, meaning Meaning) (*model.Instance, error) {
	if err := CheckSyntax(body); err != nil {
		return nil, err
	}
	p := read(ctx, string(body), specs, meaning)
	p.build(everyPlace)
	for p.roundingMayHelp() {
		places := p.usedPlaces - 1
		p = read(ctx, p.in.Body, specs, meaning)
		p.build(places)
	}
	if p.Failed() && ctx.Err() == nil {
		return nil, p.Faults
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	p.recordOffsets()
	p.warn()
	p.cautionRounding()
	p.cautionMisfits()
	p.cautionNotes()
	p.cautionFarDates()
	return p.in, ctx.Err() // the cautions, too, are cut short by it
}

// read gathers the cells. If a column turns out to be a note under a field's name, it begins again without that field.
func read(ctx context.Context, body string, specs []*model.Spec, meaning Meaning) *parser {
	misfits := make(map[column]string)
	for {
		in, known := &model.Instance{Body: body, Rules: meaning.Rules}, len(misfits)
		p := &parser{Review: model.NewReview(ctx, in), Meaning: meaning, specs: specs, in: in,
			zone: time.UTC, years: make(map[int]bool), misfits: misfits}
		p.readDocument()
		if len(misfits) == known {
			return p
		}
	}
}

// build makes an instance of the cells, with a shop's working times rounded up to so many decimals.
func (p *parser) build(places int) {
	p.allowedPlaces = places
	steps := []func(){p.checkRows, p.findRoutes, p.setGoal, p.setClock, p.deriveTimes, p.setTicks, p.checkOrder, p.resolveShop}
	for i := 0; i < len(steps) && !p.Failed(); i++ {
		steps[i]()
	}
}

// findRoutes comes first, so that finished jobs have no say in the objective, the unit or the tick.
func (p *parser) findRoutes() {
	if !p.in.Spec.Routed() {
		return
	}
	p.publishNumbers()
	p.shop = resolve.New(p.Review)
	open := p.shop.FindRoutes()
	if open == nil || p.Failed() {
		return
	}
	p.in.Jobs.Keep(open)
	for _, in := range p.inputs {
		if in.section == model.Jobs {
			in.cells = model.Select(in.cells, open)
		}
	}
}

func (p *parser) publishNumbers() {
	for _, in := range p.inputs {
		in.column.Numbers = in.numbers()
	}
}

func (p *parser) resolveShop() {
	if p.shop == nil {
		return
	}
	if p.wallClock() {
		p.wall.GrainTicks = p.grain.cell(0).digits / p.in.Tick.Factor
	}
	p.shop.Resolve(p.wall, p.unit)
}

func (p *parser) failTop(field string, value gjson.Result, reason, hint string) {
	p.Fail(model.Fault{Section: model.Top, Field: field, Value: model.Written(value), Reason: reason, Hint: hint})
}

func (p *parser) warn() {
	var extras []string
	for _, section := range model.Sections {
		for _, name := range p.in.Table(section).Extras {
			if quoted := model.Quote(name); len(extras) < model.MaxFaults && !slices.Contains(extras, quoted) {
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
