package solvers

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/version"
)

// What a session has for the sessions of its solve on other daemons, and what it does with theirs.
// Postings, PostAgain and Receive are for one goroutine at a time.

// SetPartners names the other seats of the solve that are taken now.
func (s *Session) SetPartners(seats []int) { s.run.SetPartners(seats) }

// Dialect is the same for two sessions of a solve if they have the same solvers, and have read its dates alike.
// Only then may one believe the other's bounds.
func (s *Session) Dialect() string {
	hash := sha256.Sum256(fmt.Append(nil, s.task.Instance.Offsets))
	return fmt.Sprintf("%s %d %x", version.String(), Revision, hash[:8])
}

// Score is the objective and the bound as they stand. Either may be [decimal.None].
func (s *Session) Score() (objective, bound decimal.Decimal) {
	scale := s.task.solver.Scale()
	if value := s.run.Objective(); value != search.NoObjective {
		objective = scale.Of(value)
	}
	if value := s.run.Bound(); value != search.NoBound {
		bound = scale.Of(value)
	}
	return objective, bound
}

// Postings is what the session has found by itself since the last call: its best bound, its best schedule if that is
// wanted, and its newest members until they pass so many bytes.
func (s *Session) Postings(withSchedule bool, memberRoom int) (postings []model.Posting) {
	scale := s.task.solver.Scale()
	schedule, bound := s.run.Finds()
	if withSchedule && schedule.Kind != "" && schedule.Value < s.postedObjective && schedule.Value == s.run.Objective() {
		s.postedObjective = schedule.Value
		postings = append(postings, model.Posting{Kind: model.PostedSchedule, Method: schedule.Method,
			Value: scale.Of(schedule.Value), Body: encodePlan(schedule.Plan)})
	}
	if bound.Kind != "" && bound.Value > s.postedBound {
		s.postedBound = bound.Value
		postings = append(postings, model.Posting{Kind: model.PostedBound, Method: bound.Method,
			Value: scale.Of(bound.Value)})
	}
	for number, mailbox := range s.run.Mailboxes() {
		for _, member := range slices.Backward(mailbox.Out.Take()) {
			if memberRoom <= 0 {
				break
			}
			body := encodePlan(member)
			memberRoom -= len(body)
			postings = append(postings, model.Posting{Kind: model.PostedMember, Method: strconv.Itoa(number), Body: body})
		}
	}
	return postings
}

// PostAgain has the next [Session.Postings] repeat the best schedule and bound.
func (s *Session) PostAgain() { s.postedObjective, s.postedBound = search.NoObjective, search.NoBound }

// Receive takes up another session's posting. A schedule must pass the problem's plain evaluator first. An error says
// what is wrong with the posting, and does the session no harm.
func (s *Session) Receive(posting model.Posting) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.New(fmt.Sprint("checking it panicked: ", cause))
		}
	}()
	switch posting.Kind {
	case model.PostedSchedule:
		return s.receiveSchedule(posting)
	case model.PostedBound:
		bound, ok := s.task.solver.Scale().Ticks(posting.Value)
		if !ok || !s.run.AdoptBound(posting.Worker, posting.Method, bound) {
			return fmt.Errorf("%s cannot be a bound", posting.Value)
		}
		return nil
	default:
		return s.receiveMember(posting)
	}
}

func (s *Session) receiveSchedule(posting model.Posting) error {
	in := s.task.Instance
	plan, err := s.decodePlan(posting.Body)
	if err != nil {
		return err
	}
	objective, schedule, err := s.task.evaluate(plan)
	if err != nil {
		return err
	}
	if actual := s.task.solver.Scale().Of(objective); actual.Cmp(posting.Value) != 0 {
		return fmt.Errorf("it costs %s, not %s", actual, posting.Value)
	}
	if plan.Times != nil { // only they were checked, so the rest must come from them
		plan = schedule.Plan(in, in)
	}
	s.run.Adopt(posting.Worker, posting.Method, objective, plan)
	return nil
}

func (s *Session) receiveMember(posting model.Posting) error {
	plan, err := s.decodePlan(posting.Body)
	if err != nil {
		return err
	}
	for number, mailbox := range s.run.Mailboxes() {
		if posting.Method == strconv.Itoa(number) {
			mailbox.In.Put(plan)
		}
	}
	return nil
}

func encodePlan(plan model.Plan) []byte {
	var body bytes.Buffer
	_ = gob.NewEncoder(&body).Encode(plan) // a plan is plain numbers, and a buffer takes any write
	return body.Bytes()
}

func (s *Session) decodePlan(body []byte) (plan model.Plan, err error) {
	err = gob.NewDecoder(bytes.NewReader(body)).Decode(&plan)
	if err != nil {
		return plan, fmt.Errorf("it is unreadable: %w", err)
	}
	return plan, search.CheckPlan(s.task.Instance, plan)
}
