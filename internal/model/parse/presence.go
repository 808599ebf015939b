package parse

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"
)

// checkRows checks what holds between cells: presence, the length of lists and the uniqueness of ids.
func (p *parser) checkRows() {
	for _, in := range p.inputs {
		if in.lists != nil && (p.in.Machines.Len > model.MaxMachines || p.in.Jobs.Len*p.in.Machines.Len > model.MaxCells) {
			p.Fail(model.Fault{Section: model.Jobs, Row: -1, Field: in.Name, Reason: "is over the limit of 2000 × 2000 times, or of 10000 machines"})
			return
		}
		p.checkPresence(in)
	}
	p.checkIDs(model.Jobs, nil)
	p.checkIDs(model.Machines, p.in.Spec.Reserved)
	p.checkIDs(model.Resources, nil)
}

func (p *parser) checkPresence(in *input) {
	table := p.in.Table(in.section)
	everywhere := in.Either && table.AnyGiven(in.Name)
	if everywhere && in.section == model.Machines && p.in.Jobs.AnyGiven(in.Name) {
		p.Fail(model.Fault{Section: model.Machines, Row: -1, Field: in.Name, Reason: "stands on both jobs and machines", Hint: "keep one of them"})
		return
	}
	if !everywhere && !in.Required && in.Or == "" && in.lists == nil {
		return
	}
	for row := range table.Len {
		switch given := in.column.Given != nil && in.column.Given[row]; {
		case in.Or != "" && given && table.Given(in.Or, row):
			p.FailCell(in.section, row, in.Name, "stands beside "+model.Quote(in.Or), "keep one of them")
		case in.Or != "" && !given && !table.Given(in.Or, row):
			p.FailCell(in.section, row, in.Name, "is missing", "give it, or "+model.Quote(in.Or))
		case in.Unless != "" && !given:
			if !table.Given(in.Unless, row) {
				p.FailCell(in.section, row, in.Name, "is missing", "give it, or "+model.Quote(in.Unless))
			}
		case in.Required && !given:
			p.FailCell(in.section, row, in.Name, "is missing", p.hintMissing(in))
		case everywhere && !given:
			p.FailCell(in.section, row, in.Name, "is missing", "give it on all "+string(in.section)+", or on none")
		case in.cell(row).form == listed && len(in.lists[row]) != p.in.Machines.Len:
			p.FailCell(in.section, row, in.Name, fmt.Sprintf("lists %d times for %d machines", len(in.lists[row]), p.in.Machines.Len),
				"give one for each, and null where the job cannot run")
		}
	}
}

func (p *parser) checkIDs(section model.Section, reserved []string) {
	table := p.in.Table(section)
	if table.IDs == nil {
		return
	}
	seen := make(map[string]int, table.Len)
	for row := range table.Len {
		id := table.ID(row)
		if first, taken := seen[id]; taken {
			p.Fail(model.Fault{Section: section, Row: row, Field: "id", Value: id,
				Reason: fmt.Sprintf("is also the id of %s %d", strings.TrimSuffix(string(section), "s"), first+1), Hint: "give each its own"})
			continue
		}
		if seen[id] = row; slices.Contains(reserved, id) {
			p.Fail(model.Fault{Section: section, Row: row, Field: "id", Value: id, Reason: "is the name of a stage", Hint: "choose another"})
		}
	}
}
