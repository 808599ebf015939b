package parse

import (
	"maps"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/calendar"
	"takt/internal/model"
)

// readZone takes the zone's rules from the stored solve, if it has them, and else from this machine.
func (p *parser) readZone(name gjson.Result) {
	if name.Type == gjson.Null {
		return
	}
	if p.Offsets != nil {
		zone, err := p.Offsets.Location()
		if err != nil {
			p.failTop("timezone", name, "has stored rules that cannot be read", "submit the instance again")
			return
		}
		p.zone = zone
		return
	}
	zone, ok := model.ParseZone(name.Str)
	if !ok {
		p.failTop("timezone", name, "is not a time zone", "use a name such as Europe/Berlin, or UTC")
		return
	}
	p.zone = zone
}

// recordOffsets notes the rules that the instance was read by: for the years that it names, and those around its start
// for which shifts can be laid out.
func (p *parser) recordOffsets() {
	const yearsBefore, yearsAhead = 2, 11
	p.in.Offsets = p.Offsets
	if p.Offsets != nil || !p.in.Clock.Dated || p.zone == time.UTC {
		return
	}
	start := p.in.Clock.Origin.Year()
	for year := start - yearsBefore; year <= start+yearsAhead; year++ {
		p.years[year] = true
	}
	p.in.Offsets = calendar.RecordOffsets(p.zone, slices.Collect(maps.Keys(p.years)))
}
