package search

import (
	"slices"
	"time"

	"takt/internal/model"
)

// Event is something that the history should record.
type Event struct {
	Kind   model.EventKind
	Spent  time.Duration
	Method string
	Worker string     // the partner that found it; empty if this run did
	Value  int64      // the objective or the bound
	Plan   model.Plan // of a schedule
	Detail map[string]any
	Merged int // how many earlier ones of its kind it stands for

	first bool
}

// Note records what a method has to say, such as its own certificate. Detail holds "message", for people.
func (r *Run) Note(method string, detail map[string]any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.record(Event{Kind: model.EventNote, Method: method, Detail: detail})
}

// supersede records an event in place of that of its kind which is still unread, unless that was the very first.
func (r *Run) supersede(event Event) {
	unread := slices.IndexFunc(r.events, func(e Event) bool { return e.Kind == event.Kind && !e.first })
	if unread >= 0 {
		event.Merged = r.events[unread].Merged + 1
		r.events = slices.Delete(r.events, unread, unread+1)
	}
	r.record(event)
}

func (r *Run) record(event Event) {
	event.Spent = r.Spent()
	r.events = append(r.events, event)
}

// TakeEvents returns what has happened since the last call, in order.
func (r *Run) TakeEvents() []Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	events := r.events
	r.events = nil
	return events
}
