package cautions

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
)

const minutesADay = 24 * 60

// week says of each minute, from Monday, whether it is worked.
type week [7 * minutesADay]bool

func (w *week) add(days, from, to string) {
	begins, ok := cell.Minutes(from)
	ends, endsOK := cell.Minutes(to)
	if ends <= begins {
		ends += minutesADay
	}
	for _, day := range cell.DaysIn(days) {
		midnight := slices.Index(cell.Weekdays, day) * minutesADay
		for minute := begins; minute < ends && ok && endsOK; minute++ {
			w[(midnight+minute)%len(w)] = true
		}
	}
}

// ownersOf gives the machines and groups that each row of a calendar names: "" for all, and none if it is for people.
func ownersOf(t *table.Table) [][]string {
	owners := make([][]string, t.Len())
	c := t.Column("machine")
	for row, resource := range t.CellsOf("resource") {
		if c != nil && c.Lists != nil && len(c.Lists[row]) > 0 {
			owners[row] = c.Lists[row]
		} else if resource == "" {
			owners[row] = []string{""}
		}
	}
	return owners
}

// checkOwnShifts looks for a machine whose own shifts lie outside the general ones. They replace those, but were
// probably meant to add to them.
func checkOwnShifts(b *table.Book, shifts []*table.Table) {
	weeks := map[string]*week{}
	places := map[string]string{}
	for _, t := range shifts {
		days, froms, tos := t.ValuesOf("days"), t.ValuesOf("from"), t.ValuesOf("to")
		for row, owners := range ownersOf(t) {
			for _, owner := range owners {
				if days[row] == "" {
					break
				} else if weeks[owner] == nil {
					weeks[owner] = &week{}
					places[owner] = t.Place(t.Numbers[row], nil)
				}
				weeks[owner].add(days[row], froms[row], tos[row])
			}
		}
	}
	general := weeks[""]
	for _, owner := range slices.Sorted(maps.Keys(weeks)) {
		own, usual, shared := 0, 0, 0
		for minute := 0; general != nil && minute < len(general); minute++ {
			if weeks[owner][minute] {
				own++
			}
			if general[minute] {
				usual++
			}
			if weeks[owner][minute] && general[minute] {
				shared++
			}
		}
		if 4*shared < min(own, usual) {
			b.Caution("%s: %s has weekly shifts of its own, so it does not work the general ones; if it does, "+
				"list those for it too, and otherwise name the machines of the general rows", places[owner],
				model.Quote(owner))
		}
	}
}

// checkCrewShifts looks for an export's shifts that are all for crews, and so leave the machines without any.
func checkCrewShifts(b *table.Book, shifts []*table.Table) {
	for _, t := range shifts {
		crew := t.Column("resource")
		if crew == nil || crew.IsOwn() || table.Filled(crew.Cells) < t.Len() {
			return
		}
	}
	if len(shifts) > 0 {
		b.Caution("%s: every shift is a crew's, so work that needs nobody goes on around the clock; "+
			"add rows without a crew for the machines", shifts[0].Place(0, shifts[0].Column("resource")))
	}
}

// checkDatedShifts looks for an extra shift that downtime takes out again, such as overtime on a holiday.
func checkDatedShifts(b *table.Book, shifts, downtime []*table.Table) {
	const mostPairs = 20_000_000
	var closures []closure
	for _, t := range downtime {
		closures = append(closures, closuresOf(t)...)
	}
	pairs := 0
	for _, t := range shifts {
		owners := ownersOf(t)
		froms, tos := t.ValuesOf("from"), t.ValuesOf("to")
		for row, date := range t.ValuesOf("date") {
			if !cell.IsDate(date) || owners[row] == nil || pairs > mostPairs {
				continue
			}
			pairs += len(closures)
			begins := cell.At(date, froms[row])
			ends := cell.At(date, tos[row])
			at := slices.IndexFunc(closures, func(c closure) bool {
				return c.from <= begins && max(begins, ends) <= c.to && begins < c.to &&
					(c.owner == "" || c.owner == owners[row][0])
			})
			if at >= 0 {
				b.Caution("%s: the shift on %s adds no working time, as the downtime in %s covers it; "+
					"to work then, take that time out of the downtime",
					t.Place(t.Numbers[row], nil), date, closures[at].table.Place(closures[at].number, nil))
				return
			}
		}
	}
}

// closure is a row of downtime for one machine or group, or for all.
type closure struct {
	owner, from, to string
	table           *table.Table
	number          int
}

func closuresOf(t *table.Table) (closures []closure) {
	froms, tos := t.ValuesOf("from"), t.ValuesOf("to")
	for row, owners := range ownersOf(t) {
		c := closure{from: froms[row], to: cmp.Or(tos[row], froms[row]), table: t, number: t.Numbers[row]}
		if !cell.IsDate(c.from) || !cell.IsDate(c.to) {
			continue
		}
		if len(c.to) == len(time.DateOnly) || tos[row] == "" {
			c.to = cell.At(c.to, "24:00")
		}
		for _, c.owner = range owners {
			closures = append(closures, c)
		}
	}
	return closures
}
