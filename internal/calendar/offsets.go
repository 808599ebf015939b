package calendar

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// Offsets is a time zone's rules for some years, written down. Governments change the rules, and machines learn of that
// at different times; with these, every machine reads a date alike.
type Offsets struct {
	Zone    string   `json:"zone"`
	Changes []Change `json:"changes"` // rising; the first holds for all earlier times too
}

// Change is a zone's offset from some moment on.
type Change struct {
	At     int64  `json:"at"`     // seconds since 1970
	Offset int    `json:"offset"` // seconds east of UTC
	Name   string `json:"name"`   // such as CEST
}

// RecordOffsets writes down a zone's rules for these years, and for a few days on either side of each.
func RecordOffsets(zone *time.Location, years []int) *Offsets {
	const margin = 4 // days: a date is looked up a day before and after itself, and may be the end of its day
	o := &Offsets{Zone: zone.String()}
	for _, year := range slices.Compact(slices.Sorted(slices.Values(years))) {
		at := time.Date(year, time.January, 1-margin, 0, 0, 0, 0, time.UTC).In(zone)
		end := time.Date(year+1, time.January, 1+margin, 0, 0, 0, 0, time.UTC)
		for ; !at.IsZero() && at.Before(end); at = nextChange(at) {
			name, offset := at.Zone()
			o.add(Change{At: at.Unix(), Offset: offset, Name: name})
		}
	}
	return o
}

func (o *Offsets) add(change Change) {
	if len(o.Changes) > 0 {
		last := o.Changes[len(o.Changes)-1]
		if change.At <= last.At || change.Offset == last.Offset && change.Name == last.Name {
			return
		}
	}
	o.Changes = append(o.Changes, change)
}

// nextChange is the next moment at which the zone's offset may change. It is zero if it never does.
func nextChange(at time.Time) time.Time {
	_, next := at.ZoneBounds()
	// The bounds of a zone that follows a rule can stand still at the end of a leap year.
	if !next.IsZero() && !next.After(at) {
		return at.Add(24 * time.Hour)
	}
	return next
}

// Equal reports whether both say the same. Nil equals only nil.
func (o *Offsets) Equal(other *Offsets) bool {
	if o == nil || other == nil {
		return o == other
	}
	return o.Zone == other.Zone && slices.Equal(o.Changes, other.Changes)
}

// Location is a zone with just these rules. Go makes one only from a zone file, so this writes one: see RFC 8536.
func (o *Offsets) Location() (*time.Location, error) {
	var kinds []Change // the distinct offsets and names
	var times, kindOf, records, names []byte
	for _, change := range o.Changes {
		times = binary.BigEndian.AppendUint64(times, uint64(change.At))
		change.At = 0
		if !slices.Contains(kinds, change) {
			if len(names) > math.MaxUint8 {
				return nil, errors.New("the time zone has too many different offsets")
			}
			kinds = append(kinds, change)
			records = binary.BigEndian.AppendUint32(records, uint32(change.Offset))
			records = append(records, 0, byte(len(names))) // whether it is summer time is of no use here
			names = append(append(names, change.Name...), 0)
		}
		kindOf = append(kindOf, byte(slices.Index(kinds, change)))
	}
	// An empty block in the first version of the format comes before the one with 64-bit times.
	header := zoneHeader(len(o.Changes), len(kinds), len(names))
	file := slices.Concat(zoneHeader(0, 0, 0), header, times, kindOf, records, names)
	zone, err := time.LoadLocationFromTZData(o.Zone, file)
	if err != nil {
		return nil, fmt.Errorf("the offsets of %s: %w", o.Zone, err)
	}
	return zone, nil
}

func zoneHeader(changes, kinds, nameBytes int) []byte {
	const unused = 15 + 3*4 // reserved bytes, and the counts of indicators and leap seconds
	header := append([]byte("TZif2"), make([]byte, unused)...)
	for _, count := range []int{changes, kinds, nameBytes} {
		header = binary.BigEndian.AppendUint32(header, uint32(count))
	}
	return header
}
