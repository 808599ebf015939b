package document

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

// source finds the table that a row of a section came from, and its place there.
func (d *Document) source(section model.Section, row int) (*table.Table, int) {
	for _, t := range d.tables {
		if t.Section == section && row < t.Len() {
			return t, row
		} else if t.Section == section {
			row -= t.Len()
		}
	}
	return nil, 0
}

var otherRow = regexp.MustCompile(`\b(?:of|from) (?:row|job|machine) \d+`)

func (d *Document) locate(fault *model.Fault) {
	section := fault.Section
	if section == model.Top { // a table that the problem does not have
		section = model.Section(fault.Field)
	}
	t, row := d.source(section, max(fault.Row, 0))
	if t == nil {
		return
	} else if fault.Section == model.Top {
		fault.Place = cmp.Or(t.Place(0, nil), string(section))
		return
	}
	c := t.Column(fault.Field)
	number := 0
	if fault.Field == "" {
		c = nil
	} else if c == nil && fault.Field == "duration" {
		c = t.Column("each")
	}
	if fault.Row >= 0 {
		number = t.Numbers[row]
		for _, other := range t.Columns {
			if other.Holds == fault.Field && other.Machine != "" && other.Values[row] == fault.Value {
				c = other
			}
		}
		if c != nil && c.Lists == nil && fault.Value != "" {
			fault.Value = cmp.Or(c.Cells[row], fault.Value)
		}
		if c != nil && c.From != nil {
			t = c.From
			number = cmp.Or(c.Origins[row], number)
		}
	}
	fault.Place = t.Place(number, c)
	if fault.Field != "" && (c == nil || c.Index < 0 && c.Title == "") {
		fault.Place = strings.TrimPrefix(fault.Place+", field "+model.Quote(fault.Field), ", ")
	}
	fault.Reason = otherRow.ReplaceAllStringFunc(fault.Reason, func(text string) string {
		words := strings.Fields(text)
		other, row := d.source(section, max(cell.Whole(words[2])-1, 0))
		if other != nil && other.Grid == t.Grid {
			return words[0] + " row " + strconv.Itoa(other.Numbers[row])
		} else if other != nil {
			return words[0] + " " + other.Place(other.Numbers[row], nil)
		}
		return text
	})
	if c != nil && strings.HasSuffix(fault.Hint, "or remove it") && strings.Contains(fault.Reason, "does not model") {
		fault.Place = t.Place(0, c)
		fault.Hint = strings.TrimSuffix(fault.Hint, "remove it") + "keep it as a note with " + table.Flag("ignore",
			c.Title)
	} else if fault.Field == "id" && section == model.Jobs && strings.Contains(fault.Reason, "is also the id") {
		fault.Hint = fmt.Sprintf("%s, or add a column \"step\" or \"machine\" if these rows are one job's operations",
			fault.Hint)
	}
}
