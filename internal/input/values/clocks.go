package values

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

var dottedClock = regexp.MustCompile(`^([1-9]\d?|0\d)[.,](\d+)$`)

// clockReader reads the times of day of a shift. 8.25 is 08:25, unless another cell, such as 16.75, shows that the
// table counts in decimal hours. A cell with a date keeps it, for the shifts to take apart.
func clockReader(t *table.Table, c *table.Column) func(string) (string, *cell.Doubt) {
	decimal, minutes, open := clockEvidence(t)
	unsettled := decimal == minutes || minutes && !strings.HasSuffix(open, "25") && !strings.HasSuffix(open, "50")
	if open != "" && unsettled && slices.Contains(c.Cells, open) {
		clock, _ := cell.ShiftClock(open)
		c.Caution("%s: %s was read as %s, though it could be either decimal hours or hours and minutes; "+
			"write times with a colon",
			t.Place(0, c), model.Quote(open), clock)
	}
	return func(text string) (string, *cell.Doubt) {
		if decimal && !minutes && dottedClock.MatchString(text) {
			hours, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64) // it has the form
			return cell.ClockAt(int(math.Round(60 * hours))), nil
		}
		if clock, ok := cell.ShiftClock(text); ok {
			return clock, nil
		} else if cell.LooksDated(text) {
			return t.Locale.Instant(text)
		}
		return text, nil
	}
}

// clockEvidence says whether some time in a table can only be decimal hours, whether some is surely hours and minutes,
// and gives a cell that could be either.
func clockEvidence(t *table.Table) (decimal, minutes bool, open string) {
	for _, c := range t.Holding("from", "to") {
		for _, text := range c.Distinct(1000) {
			parts := dottedClock.FindStringSubmatch(text)
			switch {
			case parts == nil || strings.Trim(parts[2], "0") == "":
			case parts[2] == "5" || parts[2] >= "6" || len(parts[2]) > 2:
				decimal = true
			case parts[2] == "25" || parts[2] == "50" || len(parts[2]) == 1: // a spreadsheet drops the 0 of 8.30
				open = text
			default:
				minutes = true
			}
		}
	}
	return decimal, minutes, open
}
