package store_test

import (
	"context"
	"errors"
	"os"
	"reflect"
	"slices"
	"testing"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/pgtest"
	"takt/internal/sample"
	"takt/internal/solvers"
	"takt/internal/store"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

// must unwraps a result that the test cannot do without.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func request(instance sample.Row) store.Request {
	return store.Request{Body: string(sample.JSON(instance)), Priority: 2,
		Settings: model.Settings{Algorithm: "auto", Seed: 1, Threads: 1, WorkLimit: 300_000, TimeLimit: time.Minute}}
}

// begin queues a solve and starts a run of it, as a worker would.
func begin(ctx context.Context, db *store.Store, r store.Request) (store.Lease, *store.Claim) {
	lease, _, err := db.Take(ctx, must(db.Submit(ctx, r))[0], "test")
	return lease, must(db.Claim(ctx, must(lease, err), "test", map[string]any{}))
}

// search runs the solver on the instance as it was stored, and returns its schedules and bounds.
func search(ctx context.Context, db *store.Store, lease store.Lease, claim *store.Claim) []model.Update {
	task := solvers.Load(must(db.Instance(ctx, lease.Solve, solvers.Specs())))
	session := must(task.Start(ctx, solvers.Start{Settings: claim.Settings, Memory: 32 << 20}))
	<-session.Done()
	return session.Updates()
}

func TestEveryProblemsSchedulesComeBackAsTheyWent(t *testing.T) {
	t.Parallel()
	ctx, db := t.Context(), pgtest.New(t).Store
	for _, spec := range solvers.Specs() {
		for seed, twist := range sample.Twists {
			instance := sample.Plant(uint64(seed), 4)
			if !spec.Routed() {
				instance = sample.Awkward(uint64(seed), spec, 9, 3)
				twist.Apply(uint64(seed), spec, instance)
			}
			lease, claim := begin(ctx, db, request(instance))
			updates := search(ctx, db, lease, claim)
			must(db.Report(ctx, lease, store.Report{Number: 1, Updates: updates, StopReason: model.StopWorkLimit}))
			updates = slices.DeleteFunc(updates, func(u model.Update) bool { return u.Schedule == nil })
			if len(updates) == 0 && spec.Name == "three-stage" {
				continue // too many of its machines are barred
			}
			want := updates[len(updates)-1]
			status, got, err := db.Best(ctx, lease.Solve, store.When{})
			if err != nil || status.Objective.Cmp(want.Value) != 0 || want.Schedule.Differs(got) != nil || !reflect.DeepEqual(got.Columns, want.Schedule.Columns) {
				t.Errorf("%s, %s: stored %s, read %s, %v\n%+v\n%+v", spec.Name, twist.Name, want.Value, status.Objective, err, want.Schedule, got)
			}
			if findings := must(db.Audit(ctx, lease.Solve)); len(findings) > 0 {
				t.Errorf("%s, %s: %v", spec.Name, twist.Name, findings)
			}
		}
	}
}

func TestARunIsToldWhatTheLastOneLeft(t *testing.T) {
	t.Parallel()
	ctx, db, r := t.Context(), pgtest.New(t).Store, request(sample.Tardiness(1, 200, 100))
	r.Seed, r.Gap, r.Stall = -7, 0.000125, 1500*time.Millisecond
	first, claim := begin(ctx, db, r)
	if claim.Settings != r.Settings || claim.Checkpoint != nil {
		t.Fatalf("asked for %+v, and was told %+v", r.Settings, claim)
	}
	report := store.Report{Number: 1, Seconds: 2.5, Work: 1234, Updates: search(ctx, db, first, claim), Checkpoint: []byte{0, 255, 1}}
	must(db.Report(ctx, first, report))
	events := len(must(db.History(ctx, first.Solve, store.When{})))
	if must(db.Report(ctx, first, report)); len(must(db.History(ctx, first.Solve, store.When{}))) != events {
		t.Error("a report that was sent twice counted twice")
	}
	must(db.Report(ctx, first, store.Report{Number: 2, Seconds: 2.5, Work: 1234, Checkpoint: report.Checkpoint, Yield: "shutdown"}))
	second, _, err := db.Take(ctx, first.Solve, "another")
	claim = must(db.Claim(ctx, must(second, err), "another", map[string]any{}))
	if claim.Spent != 2500*time.Millisecond || claim.Work != 1234 || !slices.Equal(claim.Checkpoint, report.Checkpoint) {
		t.Errorf("the second run was told %+v", claim)
	}
	if must(db.Report(ctx, first, store.Report{Number: 3, StopReason: model.StopError})) || must(db.Beat(ctx, first, 0, 0)).Order != store.Stop {
		t.Error("a lease that has lapsed still holds")
	}
}

func TestThePastIsReadAsItStood(t *testing.T) {
	t.Parallel()
	ctx, db := t.Context(), pgtest.New(t).Store
	lease, claim := begin(ctx, db, request(sample.Tardiness(1, 60, 100)))
	must(db.Report(ctx, lease, store.Report{Number: 1, Updates: search(ctx, db, lease, claim), StopReason: model.StopWorkLimit}))
	task, objectives := solvers.Load(must(db.Instance(ctx, lease.Solve, solvers.Specs()))), map[decimal.Decimal]bool{}
	for _, event := range must(db.History(ctx, lease.Solve, store.When{})) {
		status, schedule, err := db.Best(ctx, lease.Solve, store.When{Seq: &event.Seq})
		if err != nil || status.Objective != event.Objective || status.Bound != event.Bound || (schedule == nil) != (event.Objective == decimal.None) {
			t.Fatalf("at %+v, read %+v, %v", event, status, err)
		}
		if objectives[event.Objective] = true; schedule != nil {
			if err := task.Verify(schedule, event.Objective); err != nil {
				t.Errorf("row %d: %v", event.Seq, err)
			}
		}
	}
	if len(objectives) < 3 {
		t.Errorf("the history has only %v", objectives)
	}
}

func TestSubmitQueuesAllOrNone(t *testing.T) {
	t.Parallel()
	ctx, db, good := t.Context(), pgtest.New(t).Store, request(sample.Tardiness(1, 3, 9))
	if _, err := db.Submit(ctx, good, request(sample.Row{"problem": "none"})); !store.Refused(err) || len(must(db.List(ctx, store.Filter{Limit: 9}))) > 0 {
		t.Fatalf("one bad request of two gave %v, or left a solve", err)
	}
	ids := must(db.Submit(ctx, good, good, good))
	if !must(db.Cancel(ctx, ids[1])) || must(db.Cancel(ctx, ids[1])) {
		t.Error("only the first cancel should find the solve going")
	}
	list := func(state model.State, before int64, limit int) (ids []int64) {
		for _, status := range must(db.List(ctx, store.Filter{State: state, Before: before, Limit: limit})) {
			ids = append(ids, status.ID)
		}
		return ids
	}
	if got := slices.Concat(list("queued", 0, 9), list("", ids[2], 1)); !slices.Equal(got, []int64{ids[2], ids[0], ids[1]}) {
		t.Errorf("of %v, listed %v", ids, got)
	}
	if _, err := db.Status(ctx, ids[2]+1); store.Code(err) != store.NoSuchSolve {
		t.Errorf("an unknown solve gave %v", err)
	}
	if _, err := db.Instance(ctx, ids[0], solvers.Specs()[1:]); !errors.Is(err, store.ErrUnreadable) {
		t.Errorf("an instance of an unknown problem gave %v", err)
	}
}
