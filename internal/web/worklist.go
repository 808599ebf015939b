package web

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

// How many entries each part of a work list shows: at first, and when the visitor asks for all.
const (
	fewEntries  = 30
	mostEntries = 2000
)

// A publication is pointed out as new for so long.
const newFor = 15 * time.Minute

type workListView struct {
	Plan      store.Plan
	Station   *station
	Clock     string // the time now, in the plan's zone; empty where the plan has no dates
	Published string
	Notices   []*notice

	Now, Next, Later, Earlier []work
	Omitted                   int
	All                       bool
}

func (s *site) workList(kind string) route {
	return func(r *http.Request) (reply, error) {
		ctx := r.Context()
		plan, err := s.db.Plan(ctx, r.PathValue("plan"))
		if err != nil {
			return reply{}, err
		}
		if plan.Solve == nil {
			return reply{}, notFound("nothing has been published for the plan %s yet", model.Quote(plan.Plan))
		}
		lists, err := s.floor(ctx, plan.Publication)
		if err != nil {
			return reply{}, err
		}
		id := r.PathValue("id")
		at := slices.IndexFunc(lists.stations, func(s *station) bool { return s.Kind == kind && s.ID == id })
		if at < 0 {
			return reply{}, notFound("the schedule in force for the plan %s has no %s %s; the plan's page lists its %s",
				model.Quote(plan.Plan), strings.TrimSuffix(kind, "s"), model.Quote(id), kind)
		}
		view := &workListView{Plan: plan, Station: lists.stations[at], All: r.FormValue("all") != ""}
		now := time.Now()
		if lists.clock.Dated {
			now = now.In(lists.clock.Origin.Location())
		}
		view.date(lists, now)
		view.divide(now)
		return s.render(ctx, "work-list", view)
	}
}

// date says how old the plan is, and gives each reason to doubt it.
func (v *workListView) date(lists *floor, now time.Time) {
	const layout = "Mon 02 Jan 15:04 MST"
	if lists.clock.Dated {
		v.Clock = now.Format(layout)
	}
	published := v.Plan.PublishedAt.In(now.Location()).Format(layout)
	age := now.Sub(*v.Plan.PublishedAt)
	v.Published = published + ", " + ago(age)
	if lists.clock.Dated && now.After(lists.end) {
		v.Notices = append(v.Notices, &notice{Kind: "failed", Heading: "Out of date", Text: fmt.Sprintf(
			"All the work in this plan was to be finished by %s. Ask the planner for a new one.",
			lists.end.Format(layout))})
	}
	if later := planNotice(v.Plan); later != nil {
		later.Link = nil // the floor has no use for a solve's page
		v.Notices = append(v.Notices, later)
	}
	if age < newFor && *v.Plan.Number > 1 {
		changed := &notice{Kind: "new", Heading: "New plan", Text: "It has replaced the one before."}
		if v.Plan.Note != nil {
			changed.Text = result.Clip(*v.Plan.Note)
		}
		v.Notices = append(v.Notices, changed)
	}
}

func ago(age time.Duration) string {
	switch {
	case age < time.Minute:
		return "just now"
	case age < 2*time.Hour:
		return result.Count(int(age.Minutes()), "minute") + " ago"
	case age < 48*time.Hour:
		return result.Count(int(age.Hours()), "hour") + " ago"
	}
	return result.Count(int(age.Hours()/24), "day") + " ago"
}

// divide sorts the work by the clock. Without dates there is no now, and the list begins at its first entry.
func (v *workListView) divide(now time.Time) {
	most := fewEntries
	if v.All {
		most = mostEntries
	}
	add := func(part *[]work, entry work) {
		if len(*part) < most {
			*part = append(*part, entry.seenOn(now))
		} else {
			v.Omitted++
		}
	}
	dated := v.Clock != ""
	for _, entry := range v.Station.Work {
		switch {
		case dated && !entry.ends.After(now):
		case dated && !entry.begins.After(now), !dated && entry.order == v.Station.Work[0].order:
			add(&v.Now, entry)
		case v.Next == nil, entry.order == v.Next[0].order: // an oven's load begins together
			add(&v.Next, entry)
		default:
			add(&v.Later, entry)
		}
	}
	// The floor may be behind the plan, so what should be finished stays at hand.
	for _, entry := range slices.Backward(v.Station.Work) {
		if dated && !entry.ends.After(now) {
			add(&v.Earlier, entry)
		}
	}
}

// seenOn is the entry with "today" in place of that day's date.
func (w work) seenOn(now time.Time) work {
	date := now.Format("Mon 02 Jan")
	for _, moment := range []*string{&w.SetupFrom, &w.Start, &w.Finish} {
		if w.begins.Year() == now.Year() && w.ends.Year() == now.Year() && strings.HasPrefix(*moment, date) {
			*moment = "today" + strings.TrimPrefix((*moment)[len(date):], now.Format(" 2006"))
		}
	}
	return w
}
