package jobs

import (
	"context"
	"time"

	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/store"
)

// What one daemon of a solve may send and fetch, in bytes a second. Schedules and members each have that much, so that
// neither crowds out the other. A large instance trades more rarely, not more.
const (
	tradeEvery = 250 * time.Millisecond
	sendRate   = 50_000
	fetchRate  = 200_000

	memberSlots = 16 // how many of a daemon's members stay posted, for a daemon that comes later
)

// trader trades a session's schedules, bounds and members with the other daemons of its solve, be it the leader's or a
// helper's. A trade that fails costs nothing but time.
type trader struct {
	*job
	session *solvers.Session

	sentSchedules, fetchedSchedules budget
	sentMembers, fetchedMembers     budget

	members    int // posted so far
	lastMember time.Time
	distrusted []string // workers that have posted something wrong
}

func newTrader(j *job, session *solvers.Session) *trader {
	return &trader{job: j, session: session,
		sentSchedules: newBudget(sendRate), fetchedSchedules: newBudget(fetchRate),
		sentMembers: newBudget(sendRate), fetchedMembers: newBudget(fetchRate)}
}

// run trades until the session or ctx ends, whenever the solve is spread.
func (t *trader) run(ctx context.Context, spread func() bool) {
	step := store.Step{Solve: t.lease.Solve, Name: "trading with the solve's other daemons"}
	defer t.Store.Failures.Forget(step)
	for {
		if spread() {
			err := t.trade(ctx)
			if ctx.Err() == nil {
				t.Store.Failures.Note(t.log, step, err)
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-t.session.Done():
			return
		case <-time.After(tradeEvery):
		}
	}
}

func (t *trader) trade(ctx context.Context) error {
	trade := store.Trade{
		Worker:        t.Name,
		Build:         t.session.Dialect(),
		WantsSchedule: t.fetchedSchedules.room() > 0,
		MembersSince:  t.lastMember,
		MemberRoom:    t.fetchedMembers.room(),
		Distrusted:    t.distrusted,
	}
	trade.Objective, trade.Bound = t.session.Score()
	for _, posting := range t.session.Postings(t.sentSchedules.room() > 0, t.sentMembers.room()) {
		slot := 0
		if posting.Kind == model.PostedMember {
			slot = t.members % memberSlots
			t.members++
			t.sentMembers.spend(len(posting.Body))
		} else {
			t.sentSchedules.spend(len(posting.Body))
		}
		trade.Postings = append(trade.Postings, posting)
		trade.Slots = append(trade.Slots, int32(slot))
	}

	attempt, cancel := context.WithTimeout(ctx, leaseTime)
	defer cancel()
	traded, err := t.Store.Trade(attempt, t.lease, trade)
	if err != nil {
		t.session.PostAgain() // a crash of the server loses the earlier postings too
		return err
	}
	if traded.Closed {
		t.beatNow(t.lease.Job) // which ends the search
		return nil
	}
	t.Metrics.countTrade("sent", trade.Postings)
	t.Metrics.countTrade("fetched", traded.Postings)
	t.lastMember = traded.LastMember
	for _, posting := range traded.Postings {
		t.receive(posting)
	}
	return nil
}

func (t *trader) receive(posting model.Posting) {
	if posting.Kind == model.PostedMember {
		t.fetchedMembers.spend(len(posting.Body))
	} else {
		t.fetchedSchedules.spend(len(posting.Body))
	}
	if err := t.session.Receive(posting); err != nil {
		t.distrusted = append(t.distrusted, posting.Worker)
		t.Metrics.refusals.Inc()
		t.log.Warn("another daemon posted something wrong, and is ignored from now on",
			"worker", posting.Worker, "kind", posting.Kind, "error", err)
	}
}

// budget is a token bucket of bytes that may be overdrawn once, so that a posting of any size gets through in time.
type budget struct {
	rate  float64 // bytes a second; it also saves up no more than a second's
	bytes float64
	at    time.Time
}

func newBudget(rate float64) budget { return budget{rate: rate, bytes: rate, at: time.Now()} }

// room is how many bytes may be spent now. It is 0 while a debt is being paid off.
func (b *budget) room() int {
	now := time.Now()
	b.bytes = min(b.bytes+b.rate*now.Sub(b.at).Seconds(), b.rate)
	b.at = now
	return int(max(b.bytes, 0))
}

func (b *budget) spend(bytes int) { b.bytes -= float64(bytes) }
