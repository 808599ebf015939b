package timeline

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"takt/internal/calendar"
	"takt/internal/model"
)

// Stop is a row of downtime that covers a machine: a breakdown, a service or a holiday.
type Stop struct {
	calendar.Stretch
	Row       int
	WholeShop bool
}

// stopList is the stops of one machine or group, or of the whole shop, by their starts.
type stopList struct {
	stops []*Stop
	reach []int64 // the latest end of the stops up to each
}

func (t *Timeline) addDowntime() {
	const wholeShop = ""
	table := t.Instance.Table(model.Downtime)
	lists := make(map[string]*stopList)
	for row := range table.Len {
		if table.Given("resource", row) {
			continue
		}
		labels := table.Names("machine", row)
		stop := &Stop{Row: row, WholeShop: labels == nil}
		stop.From, stop.To = table.Ticks("from")[row], table.Ticks("to")[row]
		if stop.WholeShop {
			labels = []string{wholeShop}
		}
		for _, label := range labels {
			if lists[label] == nil {
				lists[label] = &stopList{}
			}
			lists[label].stops = append(lists[label].stops, stop)
		}
	}
	for _, list := range lists {
		slices.SortStableFunc(list.stops, byStart)
		reach := -calendar.Never
		for _, stop := range list.stops {
			reach = max(reach, stop.To)
			list.reach = append(list.reach, reach)
		}
	}
	for index := range t.Machines {
		m := &t.Machines[index]
		for _, label := range []string{m.Name, m.Group, wholeShop} {
			list := lists[label]
			if list != nil && !slices.Contains(m.downtime, list) {
				m.downtime = append(m.downtime, list)
			}
		}
	}
}

func byStart(a, b *Stop) int { return cmp.Compare(a.From, b.From) }

// Stops is the machine's downtime that falls between two moments, by its starts. Stops may overlap.
func (m *Machine) Stops(from, to int64) (stops []*Stop) {
	for _, list := range m.downtime {
		stops = list.appendBetween(stops, from, to, math.MaxInt)
	}
	slices.SortStableFunc(stops, byStart)
	return stops
}

// OwnStops is up to so many of its [Machine.Stops] that are not the whole shop's, in any order.
func (m *Machine) OwnStops(from, to int64, most int) (stops []*Stop) {
	for _, list := range m.downtime {
		if !list.stops[0].WholeShop {
			stops = list.appendBetween(stops, from, to, most)
		}
	}
	return stops
}

func (l *stopList) appendBetween(stops []*Stop, from, to int64, most int) []*Stop {
	first := sort.Search(len(l.stops), func(i int) bool { return l.reach[i] > from })
	for _, stop := range l.stops[first:] {
		if stop.From >= to || len(stops) >= most {
			break
		}
		if stop.To > from {
			stops = append(stops, stop)
		}
	}
	return stops
}
