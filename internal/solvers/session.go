package solvers

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
)

// Start is what a run begins with.
type Start struct {
	model.Settings
	Memory   int64
	Seat     int           // among the daemons of its solve; 0 leads
	Partners []int         // the other seats that are taken
	Prepared time.Duration // that it took to load the solve, which counts toward its limit

	// What earlier runs of the same solve left.
	Spent      time.Duration
	Work       int64
	Schedule   *model.Schedule
	Bound      decimal.Decimal
	Checkpoint []byte

	Hint   *model.Plan     // another solve's schedule, to begin from
	Given  *model.Given    // the schedule that came with the solve; it takes the place of Hint
	Proved decimal.Decimal // that solve's bound, if it had the same instance
}

// Session is a run of a solver, in the background.
type Session struct {
	task  *Task
	run   *search.Run
	done  chan struct{}
	spent time.Duration // set when done

	certified *search.Priced // the last that a certificate was made of

	postedObjective, postedBound int64
}

// Start runs the solver until it ends or reaches a limit, or until ctx ends, which stops it with no reason.
func (t *Task) Start(ctx context.Context, start Start) (*Session, error) {
	searches := start.Given == nil || start.Algorithm != model.GivenAlgorithm
	if err := t.CheckAlgorithm(start.Algorithm); err != nil && searches {
		return nil, err
	}
	if start.Given != nil {
		start.Hint = new(start.Given.Schedule.Plan(t.Instance, t.Instance))
	}
	objective, plan, bound := int64(search.NoObjective), model.Plan{}, int64(search.NoBound)
	if start.Schedule != nil {
		var err error
		plan = start.Schedule.Plan(t.Instance, t.Instance)
		if objective, _, err = t.evaluate(plan); err != nil {
			return nil, fmt.Errorf("the stored schedule is not valid: %w", err)
		}
	}
	if ticks, ok := t.solver.Scale().Ticks(start.Bound); ok {
		bound = ticks
	}
	// A work limit is there to make a result repeatable, and only one thread does that.
	if start.Threads == 0 && start.WorkLimit == 0 {
		start.Threads = runtime.GOMAXPROCS(0)
	}
	s := &Session{task: t, run: search.NewRun(start.Settings, start.Memory, start.Spent), done: make(chan struct{})}
	s.run.Hint, s.run.Seat = start.Hint, start.Seat
	s.run.SetPartners(start.Partners)
	s.run.Charge(start.Prepared)
	s.PostAgain()
	s.run.Inherit(objective, plan, bound)
	s.run.Resume(t.problem.Version, start.Checkpoint, start.Work)
	release := context.AfterFunc(ctx, func() { s.run.Stop("") })
	go func() {
		defer close(s.done)
		defer release()
		s.run.Execute(func(run *search.Run) {
			if cautions := t.Instance.Cautions; start.Work == 0 && cautions != nil {
				run.Note("", map[string]any{"cautions": cautions}) // for SQL, which cannot work them all out
			}
			t.offerGiven(run, start)
			if !searches {
				return
			}
			t.offerHint(run, start.Hint)
			if proved, ok := t.solver.Scale().Ticks(start.Proved); ok {
				run.Prove("start-from", proved)
			}
			t.solver.Solve(run)
		})
		s.spent = s.run.Spent()
	}()
	return s, nil
}

func (t *Task) offerHint(run *search.Run, hint *model.Plan) {
	if hint == nil {
		return
	}
	if plan, ok := t.solver.Repair(hint.Clone()); ok {
		if objective, _, err := t.evaluate(plan); err == nil {
			run.Offer("start-from", objective, plan)
		}
	}
}

// Done is closed once the solver has returned.
func (s *Session) Done() <-chan struct{} { return s.done }

// Stop ends the run. With no reason, the solve is to go on in another run.
func (s *Session) Stop(reason model.StopReason) { s.run.Stop(reason) }

// Outcome is why the run stopped, with a message for an error or infeasibility. Call it after the last [Session.Updates].
func (s *Session) Outcome() (model.StopReason, string) { return s.run.Outcome() }

// Spent is the solver time of the whole solve so far.
func (s *Session) Spent() time.Duration {
	select {
	case <-s.done:
		return s.spent
	default:
		return s.run.Spent()
	}
}

// Work is the work of the whole solve so far.
func (s *Session) Work() int64 { return s.run.Work() }

// Checkpoint copies the search's state; nil means that it has none. The state may rest on any schedule or bound found
// until then, so take [Session.Updates] afterwards, and store them with it.
func (s *Session) Checkpoint() ([]byte, error) { return s.run.Checkpoint() }

// Updates returns what has happened since the last call. Of the schedules in that time only the best is there, and
// likewise of the bounds, except that a solve's first of each is always kept. A schedule that does not check out
// fails the run, and neither it nor anything after it is returned.
func (s *Session) Updates() []model.Update {
	var updates []model.Update
	for _, event := range s.run.TakeEvents() {
		update := model.Update{Kind: event.Kind, Spent: event.Spent, Method: event.Method, Worker: event.Worker,
			Detail: map[string]any{}}
		maps.Copy(update.Detail, event.Detail)
		if event.Merged > 0 {
			update.Detail["merged"] = event.Merged
		}
		if event.Kind == model.EventSchedule || event.Kind == model.EventBound {
			update.Value = s.task.solver.Scale().Of(event.Value)
		}
		if event.Kind == model.EventSchedule {
			var err error
			if update.Schedule, err = s.check(event); err != nil {
				s.run.Fail(fmt.Sprintf("%s gave a wrong schedule: %v", event.Method, err))
				break
			}
		}
		updates = append(updates, update)
	}
	return updates
}

func (s *Session) check(event search.Event) (schedule *model.Schedule, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New(fmt.Sprint("checking it panicked: ", cause))
		}
	}()
	objective, schedule, err := s.task.evaluate(event.Plan)
	if err == nil && objective != event.Value {
		err = fmt.Errorf("it costs %d, not %d", objective, event.Value)
	}
	return schedule, err
}
