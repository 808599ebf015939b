package values

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

var (
	twoParts       = regexp.MustCompile(`^(\d{1,6}):([0-5]\d(?:\.\d+)?)$`)
	minutesHeading = regexp.MustCompile(`(?i)(?:^|[^:\pL])(?:m|mm|mins?|minutes|分) ?: ?(?:s|ss|se[ckg]s?|seconds|秒)(?:$|\PL)`)
	hoursHeading   = regexp.MustCompile(`(?i)(?:h|hrs?|hours|std) ?: ?m`)
)

// durationReader reads 1:30 as hours and minutes, unless the heading says minutes and seconds.
func durationReader(t *table.Table, c *table.Column, l *cell.Locale) func(string) (string, *cell.Doubt) {
	if !minutesHeading.MatchString(c.Title) {
		if !hoursHeading.MatchString(c.Title) &&
			(c.Unit == "minute" || c.Unit == "second" || c.Unit == "" && c.Holds == "each") {
			cautionTwoParts(t, c)
		}
		return l.Duration
	}
	if t.Sheet != "" && c.All(func(text string) bool {
		return strings.Count(text, ":") == 2 &&
			strings.HasSuffix(text, ":00")
	}) {
		c.Caution("%s: a spreadsheet takes 1:30 for hours and minutes, whatever the heading says, and so did takt; "+
			"enter minutes and seconds as 0:01:30", t.Place(0, c))
	}
	return func(text string) (string, *cell.Doubt) {
		parts := twoParts.FindStringSubmatch(text)
		if parts == nil {
			return l.Duration(text)
		}
		return parts[1] + "m" + parts[2] + "s", nil
	}
}

func cautionTwoParts(t *table.Table, c *table.Column) {
	if c.Most(twoParts.MatchString) {
		c.Caution("%s: times such as %s were read as hours and minutes; put (h:mm) in the heading, "+
			"or (mm:ss) if they are minutes and seconds",
			t.Place(0, c), model.Quote(c.Distinct(1)[0]))
	}
}

// doubtDurations cautions about a column whose numbers are hardly lengths of time.
func doubtDurations(b *table.Book, t *table.Table, c *table.Column) {
	const longest = 366 * 86400 // seconds
	if c.Empty() || c.Index < 0 {
		return
	}
	if (b.Unit != "" || c.Unit != "" || !b.StartsAt.IsZero()) && c.All(cell.IsCompact) {
		c.Caution("%s was read as %s, but numbers such as %s look like dates; "+
			"name another column with --column %s=HEADING",
			t.Place(0, c), model.Quote(c.Holds), c.Distinct(1)[0], c.Holds)
		return
	}
	unit, _ := model.ParseUnit(b.Unit)
	if c.Unit == "" && unit == "" || t.MeasureOf(c) != nil {
		return
	}
	perUnit, _ := cell.Seconds(cmp.Or(c.Unit, string(unit))).Float64()
	row := slices.IndexFunc(c.Values, func(value string) bool {
		number, err := strconv.ParseFloat(value, 64)
		return err == nil && number*perUnit > longest
	})
	if row >= 0 {
		c.Caution("%s: %s %ss is over a year; check the unit, and that this is no date. If it is right, "+
			"write it in days, like 400d",
			t.Place(t.Numbers[row], c), c.Cells[row], cmp.Or(c.Unit, string(unit)))
	}
}
