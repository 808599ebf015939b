package option

import (
	"cmp"
	"regexp"
	"strings"

	"takt/internal/input/cell"
)

var firstHour = regexp.MustCompile(`(?:^|\s)\d\d?(?::\d\d|[.h]\d\d|\d\d|h| ?[ap]m)? ?(?:[-–—~]|to |bis )\s*\d[^\pL]*(?:(?:[ap]m|h\d*)[^\pL]*)*$`)

// ShortShifts reads "mon-fri 06:00-22:00" as rows of days, from and to. Without days, it is every day.
func ShortShifts(text string) (rows [][]string, ok bool) {
	at := firstHour.FindStringIndex(strings.ToLower(text))
	if at == nil || len(strings.ToLower(text)) != len(text) {
		return nil, false
	}
	stretches, ok := cell.Hours(strings.TrimSpace(text[at[0]:]))
	for _, stretch := range stretches {
		rows = append(rows, []string{cmp.Or(strings.Trim(text[:at[0]], " :"), "daily"), stretch[0], stretch[1]})
	}
	return rows, ok
}

// ShortHolidays reads "2027-03-26,2027-12-24..2027-12-31" as rows of from and to.
func ShortHolidays(text string) (rows [][]string) {
	for part := range strings.SplitSeq(text, ",") {
		from, to, _ := strings.Cut(part, "..")
		if strings.TrimSpace(from) != "" {
			rows = append(rows, []string{strings.TrimSpace(from), strings.TrimSpace(to)})
		}
	}
	return rows
}
