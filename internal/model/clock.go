package model

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // zones must resolve on machines that have no zone files

	"takt/internal/decimal"
)

// Clock ties an instance's numbers to real time. The zero value is for plain numbers.
type Clock struct {
	Unit   Unit      // of every time in the results
	Dated  bool      // Origin is set
	Origin time.Time // time 0, in the instance's zone
}

// At is the timestamp of a time in the results, to the microsecond.
func (c Clock) At(value decimal.Decimal) time.Time {
	whole, fraction, _ := strings.Cut(string(value), ".")
	units, _ := strconv.ParseInt(whole, 10, 64)
	part, _ := strconv.ParseFloat("0."+fraction+"0", 64)
	if strings.HasPrefix(whole, "-") {
		part = -part
	}
	perUnit := c.Unit.Seconds() * micro
	offset := units*perUnit + int64(math.Round(part*float64(perUnit)))
	return time.UnixMicro(c.Origin.UnixMicro() + offset).In(c.Origin.Location())
}

// Unit is a unit of time; empty where the numbers are plain.
type Unit string

// The units. A day is 24 hours.
const (
	Second Unit = "second"
	Minute Unit = "minute"
	Hour   Unit = "hour"
	Day    Unit = "day"
)

const (
	micro = 1_000_000
	// MaxSeconds keeps times within what microseconds in 63 bits, and PostgreSQL's timestamps, can hold.
	MaxSeconds = 5_000_000_000_000
)

// Seconds is the unit's length.
func (u Unit) Seconds() int64 {
	switch u {
	case Day:
		return 86400
	case Hour:
		return 3600
	case Minute:
		return 60
	default:
		return 1
	}
}

// ParseUnit reads a unit's name, plural or abbreviation.
func ParseUnit(text string) (unit Unit, ok bool) {
	switch strings.ToLower(strings.Trim(text, " ")) {
	case "s", "sec", "secs", "second", "seconds":
		return Second, true
	case "m", "min", "mins", "minute", "minutes":
		return Minute, true
	case "h", "hr", "hrs", "hour", "hours":
		return Hour, true
	case "d", "day", "days":
		return Day, true
	}
	return "", false
}

var zoneName = regexp.MustCompile(`^(UTC|[A-Z][A-Za-z]+(/[A-Za-z0-9_+-]+)+)$`)

// ParseZone reads an IANA zone name. Abbreviations are refused, as they mean different things to different people.
func ParseZone(name string) (zone *time.Location, ok bool) {
	if !zoneName.MatchString(name) {
		return nil, false
	}
	zone, err := time.LoadLocation(name)
	return zone, err == nil
}

const amount = `(\d{1,7}(?:\.\d{1,6})?)`

// spanForms each capture days, hours, minutes and seconds. takt_private.span has the same patterns.
var spanForms = []*regexp.Regexp{
	regexp.MustCompile(`^(?:(\d{1,7}) days?,? )?(\d{1,7}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?$`),
	regexp.MustCompile(`^(?:` + amount + ` ?d(?:ays?)? ?)?(?:` + amount + ` ?h(?:rs?|ours?)? ?)?(?:` +
		amount + ` ?m(?:ins?|inutes?)? ?)?(?:` + amount + ` ?s(?:ecs?|econds?)?)?$`),
	regexp.MustCompile(`^p(?:` + amount + `d)?(?:t(?:` + amount + `h)?(?:` + amount + `m)?(?:` + amount + `s)?)?$`),
}

// ParseSpan reads a duration such as "1h30m", "01:30", "1 day 02:00:00" or "PT90M", as microseconds.
func ParseSpan(text string) (micros int64, ok bool) {
	text = strings.ToLower(text)
	for _, form := range spanForms {
		parts := form.FindStringSubmatch(text)
		if parts == nil {
			continue
		}
		for i, unit := range []Unit{Day, Hour, Minute, Second} {
			if number, _, err := decimal.Parse(parts[i+1]); err == nil {
				value, _ := number.At(decimal.MaxPlaces)
				micros, ok = micros+value*unit.Seconds(), true
			}
		}
		break
	}
	return micros, ok
}

var stampForm = regexp.MustCompile(
	`^(\d{4}-\d\d-\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:(\.\d{1,6})\d{0,3})?)? ?(?:(Z)|([+-])(0\d|1[0-4])(?::?([0-5]\d))?)?)?$`)

// The ways in which [ParseStamp] fails.
var (
	ErrNotStamp = errors.New("is not a date")
	ErrNoDay    = errors.New("is not a day in the calendar")
	ErrSkipped  = errors.New("does not exist in this time zone, as the clocks go forward then")
	ErrRepeated = errors.New("comes twice in this time zone, as the clocks go back then")
)

// ParseStamp reads an ISO 8601 date or timestamp. One without an offset is in zone.
// A bare date is the end of that day for a [Deadline], and otherwise its start.
func ParseStamp(text string, kind Kind, zone *time.Location) (time.Time, error) {
	parts := stampForm.FindStringSubmatch(text)
	if parts == nil {
		return time.Time{}, ErrNotStamp
	}
	wall, err := time.Parse(time.DateOnly, parts[1])
	if err != nil || wall.Year() == 0 {
		return time.Time{}, ErrNoDay
	}
	if parts[2] == "" {
		if kind == Deadline {
			wall = wall.AddDate(0, 0, 1)
		}
		midnight, _ := onWall(wall, zone) // where the clocks change at midnight, the day still turns once
		return midnight, nil
	}
	sinceMidnight, _ := time.ParseDuration(parts[2] + "h" + parts[3] + "m0" + parts[4] + parts[5] + "s")
	wall = wall.Add(sinceMidnight)
	switch {
	case parts[6] != "":
		return wall.In(zone), nil
	case parts[7] != "":
		offset, _ := time.ParseDuration(parts[7] + parts[8] + "h0" + parts[9] + "m")
		return wall.Add(-offset).In(zone), nil
	}
	return onWall(wall, zone)
}

// onWall finds when the zone's clocks show what wall shows in UTC, by trying the offsets of a day before and after.
func onWall(wall time.Time, zone *time.Location) (time.Time, error) {
	try := func(shift time.Duration) (time.Time, bool) {
		_, offset := wall.Add(shift).In(zone).Zone()
		instant := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		_, actual := instant.Zone()
		return instant, actual == offset
	}
	before, beforeFits := try(-24 * time.Hour)
	after, afterFits := try(24 * time.Hour)
	switch {
	case !beforeFits && !afterFits:
		return before, ErrSkipped
	case !beforeFits:
		return after, nil
	case afterFits && !before.Equal(after):
		return before, ErrRepeated
	}
	return before, nil
}
