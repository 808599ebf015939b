package parse

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
)

// words says how the kinds that are neither amounts nor free text are read. takt_private.word_fault has the same forms.
var words = map[model.Kind]struct {
	parse        func(string) (int64, bool)
	reason, hint string
}{
	model.Flag: {func(text string) (int64, bool) {
		value, ok := Flag(text)
		if value {
			return 1, ok
		}
		return 0, ok
	}, "is not true or false", "write true or false"},
	model.Days: {func(text string) (int64, bool) {
		days, ok := Days(text)
		return int64(days), ok
	}, "is not a list of days", "write it like mon-fri or sat,sun"},
	model.Date: {func(text string) (int64, bool) {
		day, err := time.Parse(time.DateOnly, text)
		return day.UnixMicro(), err == nil && day.Year() > 0
	}, "is not a date", "write it like 2027-03-01"},
	model.TimeOfDay: {func(text string) (int64, bool) {
		since, ok := TimeOfDay(text)
		return since.Microseconds(), ok
	}, "is not a time of day", "write it like 06:00 or 22:30"},
}

// Flag reads true or false, yes or no, 1 or 0.
func Flag(text string) (value, ok bool) {
	text = strings.ToLower(text)
	value = text == "true" || text == "yes" || text == "1"
	return value, value || text == "false" || text == "no" || text == "0"
}

const dayName = ` *(mon(?:day)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:rs?|rsday)?|fri(?:day)?|sat(?:urday)?|sun(?:day)?) *`

var (
	daysForm      = regexp.MustCompile(`^` + dayName + `(?:-` + dayName + `)?$`)
	timeOfDayForm = regexp.MustCompile(`^(\d\d?):([0-5]\d)(?::([0-5]\d))?$`)
)

// Days reads days of the week, and ranges of them, between commas: "mon-wed,fri". A range may run over Sunday.
func Days(text string) (days calendar.Weekdays, ok bool) {
	number := func(name string) int { return strings.Index("sun mon tue wed thu fri sat", name[:3]) / 4 }
	for part := range strings.SplitSeq(strings.ToLower(text), ",") {
		ends := daysForm.FindStringSubmatch(part)
		if ends == nil {
			return 0, false
		}
		day := number(ends[1])
		for days |= 1 << day; ends[2] != "" && day != number(ends[2]); days |= 1 << day {
			day = (day + 1) % 7
		}
	}
	return days, true
}

// TimeOfDay reads what a wall clock shows, from 0:00 to 24:00.
func TimeOfDay(text string) (sinceMidnight time.Duration, ok bool) {
	parts := timeOfDayForm.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	for _, part := range parts[1:] {
		count, _ := strconv.Atoi(part)
		sinceMidnight = 60*sinceMidnight + time.Duration(count)*time.Second
	}
	return sinceMidnight, sinceMidnight <= 24*time.Hour
}

// asText is text as it stands, and a number as jsonb would give it back.
func asText(value gjson.Result) (text string, ok bool) {
	switch {
	case value.Type == gjson.String:
		return value.Str, true
	case value.Type != gjson.Number:
		return "", false
	case !strings.ContainsAny(value.Raw, "eE"):
		return value.Raw, true
	}
	if number, rounded, err := decimal.Parse(value.Raw); err == nil && !rounded {
		return string(number.Decimal()), true
	}
	return "", false
}

func (p *parser) readText(in *input, row int, value gjson.Result) {
	c, ok := in.column, true
	if in.Kind == model.Names && value.IsArray() {
		if c.Names == nil {
			c.Names = make([][]string, len(c.Texts))
		}
		value.ForEach(func(_, item gjson.Result) bool {
			var name string
			if name, ok = asText(item); name != "" {
				c.Names[row] = append(c.Names[row], name)
			}
			ok = ok || item.Type == gjson.Null
			return ok
		})
	} else {
		c.Texts[row], ok = asText(value)
	}
	if !ok {
		p.failKind(model.Fault{Section: in.section, Row: row, Field: in.Name, Value: model.Written(value),
			Reason: "is not a name", Hint: "use text or a plain number"})
	}
}
