package web

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

// The kinds of work list, as their addresses have them.
const (
	machines  = "machines"
	resources = "resources"
)

// floor is every work list of a publication, in words. It is made once, and holds neither instance nor schedule.
type floor struct {
	clock    model.Clock
	end      time.Time // of all its work
	stations []*station
}

// station is a machine, a person or a tool, with its work in the order in which that begins.
type station struct {
	Kind, ID, Name string
	Work           []work
}

// floor finds or makes the work lists of a publication.
func (s *site) floor(ctx context.Context, published store.Publication) (*floor, error) {
	point := store.Point{Solve: *published.Solve, When: store.When{Seq: published.Seq}}
	return s.floors.get(ctx, order{key: point.String()}, func() (*floor, int64, error) {
		solve, err := s.db.Status(ctx, point.Solve)
		if err != nil {
			return nil, 0, err
		}
		shown := &result.Result{}
		shown.Instance, err = s.instance(ctx, solve)
		if err != nil {
			return nil, 0, err
		}
		shown.Status, shown.Schedule, err = s.db.Best(ctx, point.Solve, point.When)
		if err != nil {
			return nil, 0, err
		}
		if shown.Timeline() == nil {
			return nil, 0, fmt.Errorf("its schedule %w", store.ErrUnreadable)
		}
		made, err := newFloor(ctx, shown)
		if err != nil {
			return nil, 0, err
		}
		const eachEntry = 500
		entries := 0
		for _, station := range made.stations {
			entries += len(station.Work)
		}
		return made, int64(eachEntry*entries + len(shown.Instance.Body)), nil
	})
}

// newFloor stops when ctx ends.
func newFloor(ctx context.Context, shown *result.Result) (*floor, error) {
	words, line := newWording(shown), shown.Timeline()
	f := &floor{clock: shown.Instance.Clock, end: words.time(line.End)}
	for i := 0; i < len(line.Machines) && ctx.Err() == nil; i++ {
		machine := &line.Machines[i]
		list := &station{Kind: machines, ID: machine.Name, Name: result.MachineName(machine)}
		for place := range machine.Operations {
			list.Work = append(list.Work, words.atMachine(&machine.Operations[place]))
		}
		f.add(list)
	}
	for i := 0; i < len(line.Resources) && ctx.Err() == nil; i++ {
		resource := &line.Resources[i]
		list := &station{Kind: resources, ID: resource.ID, Name: resource.ID}
		for _, hold := range resource.Holds {
			list.Work = append(list.Work, words.held(hold))
		}
		f.add(list)
	}
	return f, ctx.Err()
}

func (f *floor) add(list *station) {
	slices.SortStableFunc(list.Work, func(a, b work) int { return cmp.Compare(a.order, b.order) })
	for i := range list.Work {
		list.Work[i].Place = i + 1
	}
	f.stations = append(f.stations, list)
}
