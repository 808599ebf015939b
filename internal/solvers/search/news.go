package search

import (
	"slices"
	"time"

	"takt/internal/model"
)

// News is something that the history should record.
type News struct {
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
	r.tell(News{Kind: model.EventNote, Method: method, Detail: detail})
}

// supersede tells news in place of that of its kind which is still unread, unless that was the very first.
func (r *Run) supersede(news News) {
	unread := slices.IndexFunc(r.news, func(n News) bool { return n.Kind == news.Kind && !n.first })
	if unread >= 0 {
		news.Merged = r.news[unread].Merged + 1
		r.news = slices.Delete(r.news, unread, unread+1)
	}
	r.tell(news)
}

func (r *Run) tell(news News) {
	news.Spent = r.Spent()
	r.news = append(r.news, news)
}

// TakeNews returns what has happened since the last call, in order.
func (r *Run) TakeNews() []News {
	r.mu.Lock()
	defer r.mu.Unlock()
	news := r.news
	r.news = nil
	return news
}
