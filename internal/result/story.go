package result

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/timeline"
)

// mostDelaysTold is how many of a job's delays get a sentence.
const mostDelaysTold = 5

// partWords follow a length of time, and are by [timeline.Part].
var partWords = [len(timeline.PartNames)]string{
	"being worked on", "waiting for setups", "queueing", "with its machine closed", "in the waits of its route",
	"waiting for other jobs", "waiting for people or tools", "waiting for material", "at an open, empty machine",
}

// Story is a few sentences on why a job is finished when it is.
func (r *Result) Story(j *timeline.Job, account *timeline.Account) []string {
	subject := called("Job", r.Instance.Jobs.ID(j.Index))
	alone, _ := r.Timeline().Alone(j)
	doom := r.doom(subject, j, alone)
	if doom != "" {
		subject = "In this plan it"
	}
	sentences := []string{doom, r.outcome(subject, j), r.division(j, account)}
	if account.Parts[timeline.After] > 0 {
		sentences = append(sentences, fmt.Sprintf("It cannot start until %s is finished, %s.",
			r.jobName(j.After), r.when(instant, j.After.Finished)))
	}
	delays := slices.Clone(account.Delays)
	slices.SortStableFunc(delays, func(a, b timeline.Delay) int { return cmp.Compare(b.Time, a.Time) })
	for _, delay := range delays[:min(len(delays), mostDelaysTold)] {
		sentences = append(sentences, r.tell(delay))
	}
	if doom == "" && alone < j.Finished {
		unhindered := either(account.Parts[timeline.After] > 0, ", and no job to wait for,", "")
		sentences = append(sentences,
			fmt.Sprintf("With the shop to itself%s it could be finished %s.", unhindered, r.when(instant, alone)))
	}
	return slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" })
}

// doom says that a job is late in every plan, if a bound proves that.
func (r *Result) doom(subject string, j job, alone int64) string {
	if !j.Late() {
		return ""
	}
	if j.Due < r.Timeline().Start {
		return subject + " was due " + r.when(dueDate, j.Due) + ", before the plan starts."
	}
	earliest := r.Timeline().Earliest(j)
	if earliest <= j.Due {
		return ""
	}
	finish := "it could not be finished before " + r.moment(instant, earliest)
	if alone == earliest {
		finish = "it would be finished " + r.when(instant, alone)
	}
	facts := finish + ", and is due " + r.when(dueDate, j.Due) + "."
	step, tooLate := r.Timeline().ReleasedTooLate(j)
	switch {
	case !tooLate:
		return subject + " would be late even with the shop to itself: " + facts
	case step == nil:
		subject += " is released too late, " + r.when(instant, j.Release)
	default:
		subject += " has its " + stepName(step) + " released too late, " + r.when(instant, step.Mode.Terms().Release)
	}
	return subject + ": even with the shop to itself " + facts
}

func stepName(o operation) string {
	if o.Step == "" {
		return fmt.Sprint("stage ", o.Stage)
	}
	return "step " + Isolated(Clip(o.Step))
}

func (r *Result) outcome(subject string, j job) string {
	finished := subject + " is finished " + r.when(instant, j.Finished)
	switch {
	case j.Due == plant.Never:
		return finished + "."
	case j.Late():
		return finished + ", late by " + r.lasting(length, j.Tardiness()) + "."
	}
	return finished + ", on time: it is due " + r.when(dueDate, j.Due) + "."
}

// division lists the parts of a job's time, with downtime apart from other closed time.
func (r *Result) division(j job, account *timeline.Account) string {
	var parts []string
	add := func(time int64, words string) {
		if time > 0 {
			parts = append(parts, r.lasting(hours, time)+" "+words)
		}
	}
	for part, time := range account.Parts {
		if timeline.Part(part) == timeline.Closed {
			add(time-account.Downtime(), partWords[part])
			add(account.Downtime(), "in downtime")
		} else {
			add(time, partWords[part])
		}
	}
	if parts == nil {
		return ""
	}
	release := "its release"
	if j.Release > r.Timeline().Start {
		release += " " + r.when(instant, j.Release)
	}
	return fmt.Sprintf("It takes %s from %s: %s.", r.lasting(hours, j.Finished-j.Release), release, listed(parts))
}

// tell is a sentence on one delay.
func (r *Result) tell(d timeline.Delay) string {
	o, time := d.Operation, r.lasting(hours, d.Time)
	at := "At " + called("machine", o.Machine.Name)
	switch d.Part {
	case timeline.Queued:
		return fmt.Sprintf("%s it queues for %s, behind %s.", at, time, r.someJobs(o.Ahead()))
	case timeline.Closed:
		return fmt.Sprintf("%s it loses %s to %s.", at, time, r.stop(d.Stop))
	case timeline.Waiting:
		return fmt.Sprintf("%s it waits %s for the release of its %s, %s.",
			at, time, stepName(o), r.when(instant, o.Mode.Terms().Release))
	case timeline.ForMaterial:
		return fmt.Sprintf("%s it waits %s for %s, %s.",
			at, time, called("material", d.Taken.Material.Name), r.arrival(d.Taken.Awaited))
	case timeline.ForResource:
		state := either(d.Reason == timeline.OffDuty, "off duty", "busy with other work")
		return fmt.Sprintf("%s it waits %s while %s is %s.", at, time, called("resource", d.Resource.ID), state)
	default:
		return fmt.Sprintf("%s it stands for %s with the machine open and empty, %s.", at, time, r.whyIdle(d))
	}
}

// someJobs names the jobs of the last few operations.
func (r *Result) someJobs(operations []timeline.Operation) string {
	const most = 3
	var names []string
	for _, other := range operations[max(len(operations)-most, 0):] {
		names = append(names, r.jobName(other.Job))
	}
	if len(operations) > most {
		names = append(names, fmt.Sprint(len(operations)-most, " more"))
	}
	return listed(names)
}

// stop describes downtime, with the first of the user's notes on it.
func (r *Result) stop(stop *timeline.Stop) string {
	text := fmt.Sprintf("%s from %s to %s", either(stop.WholeShop, "the shop's closure", "downtime"),
		r.moment(instant, stop.From), r.moment(dueDate, stop.To))
	note := r.noteOn(model.Downtime, stop.Row)
	if note == "" {
		return text
	}
	return text + " (" + note + ")"
}

// noteOn is the first text that the user's own columns have for a row.
func (r *Result) noteOn(section model.Section, row int) string {
	for _, value := range r.Instance.Table(section).ExtraValues(row) {
		if value.Str != "" {
			return Isolated(Clip(value.Str))
		}
	}
	return ""
}

func (r *Result) arrival(supply *timeline.Movement) string {
	if supply.Maker != nil {
		return "until " + r.jobName(supply.Maker) + " has made it, " + r.when(instant, supply.At)
	}
	return "which comes " + r.when(instant, supply.At)
}

func (r *Result) whyIdle(d timeline.Delay) string {
	switch d.Reason {
	case timeline.Kept:
		if d.Other == nil {
			return "as that is kept for jobs that the plan puts first"
		}
		return "as that is kept for " + r.jobName(d.Other.Job) + ", which the plan puts first"
	case timeline.Pin:
		pinned := either(d.Other == d.Operation, "it", "its load")
		return "as " + pinned + " is pinned to start " + r.when(instant, d.Operation.Start)
	case timeline.Filling:
		return "until " + r.jobName(d.Other.Job) + " can join its load"
	case timeline.Unbroken:
		return "as it may not pause, and a break comes too soon"
	case timeline.TooBrief:
		return "as " + called("resource", d.Resource.ID) + " is not free for long enough"
	case timeline.MaxWait:
		return "so that the wait for the next step is not too long"
	case timeline.Early:
		return "as being early has a cost"
	default:
		return "as the plan starts it later"
	}
}

// listed joins items with commas and a last "and".
func listed(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}
