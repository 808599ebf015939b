package result

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/plant"
	"takt/internal/timeline"
)

// Story is a few sentences on why a job is finished when it is. It takes O(log n) for each of the job's operations.
func (r *Result) Story(j *timeline.Job) (sentences []string) {
	say := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	subject := called("Job", r.Instance.Jobs.ID(j.Index))
	alone, proved := r.Timeline().Alone(j)
	hopeless := j.Late() && proved && alone > j.Due && alone != plant.Never
	if hopeless {
		say("%s would be late even with the shop to itself: it would be finished %s, and is due %s.", subject, r.when(instant, alone), r.when(dueDate, j.Due))
		subject = "In this plan it"
	}
	switch finished := subject + " is finished " + r.when(instant, j.Finished); {
	case !hasDue(j):
		say("%s.", finished)
	case j.Late():
		say("%s, late by %s.", finished, r.lasting(length, j.Finished-j.Due))
	default:
		say("%s, on time: it is due %s.", finished, r.when(dueDate, j.Due))
	}
	var uses []string
	for i, part := range r.Timeline().Parts(j).List() {
		if part > 0 {
			uses = append(uses, r.lasting(hours, part)+" "+
				[]string{"being worked on", "waiting for setups", "queueing", "with its machine closed", "in the waits of its route", "waiting for other jobs"}[i])
		}
	}
	if len(uses) > 0 {
		say("It takes %s from its release: %s.", r.lasting(hours, j.Finished-j.Release), listed(uses))
	}
	sentences = append(sentences, r.hindrances(j)...)
	if !hopeless && alone < j.Finished {
		say("With the shop to itself%s it could be finished %s.", either(j.Route[0].Ready > j.Release, ", and no job to wait for,", ""), r.when(instant, alone))
	}
	return sentences
}

// hindrances names the job that it starts after, its two longest queues, and the first pin that holds it back.
func (r *Result) hindrances(j job) (sentences []string) {
	if first := j.Route[0]; first.Ready > j.Release {
		last := slices.MaxFunc(r.Instance.Shop.Jobs[j.Index].After, func(a, b int) int { return cmp.Compare(r.line.Jobs[a].Finished, r.line.Jobs[b].Finished) })
		sentences = append(sentences, fmt.Sprintf("It cannot start until %s is finished, %s.", r.jobName(last), r.when(instant, first.Ready)))
	}
	queued := func(o operation) int64 { queued, _, _ := o.Delay(); return queued }
	longest := slices.SortedStableFunc(slices.Values(j.Route), func(a, b operation) int { return cmp.Compare(queued(b), queued(a)) })
	for _, o := range longest[:min(len(longest), 2)] {
		if queued(o) == 0 {
			break
		}
		ahead := o.Ahead()
		var jobs []string
		for _, other := range ahead[max(len(ahead)-3, 0):] {
			jobs = append(jobs, r.jobName(other.Job.Index))
		}
		if len(ahead) > 3 {
			jobs = append(jobs, fmt.Sprint(len(ahead)-3, " more"))
		}
		sentences = append(sentences, fmt.Sprintf("At %s it queues for %s, behind %s.", MachineName(o.Machine), r.lasting(hours, queued(o)), listed(jobs)))
	}
	for _, o := range j.Route {
		if _, _, held := o.Delay(); held > 0 {
			return append(sentences, fmt.Sprintf("At %s it is held for %s, as it is pinned to start %s.", MachineName(o.Machine), r.lasting(hours, held), r.when(instant, o.Start)))
		}
	}
	return sentences
}

// Bottlenecks names the machines that hold a plan up: by their load, and by how long late jobs queue for them.
// The result must have a [Result.Timeline].
func (r *Result) Bottlenecks() (sentences []string) {
	loads := r.Timeline().Loads()
	top := func(by func(timeline.Load) float64, word func(timeline.Load) string) (named []string) {
		slices.SortStableFunc(loads, func(a, b timeline.Load) int { return cmp.Compare(by(b), by(a)) })
		for _, load := range loads[:min(len(loads), 3)] {
			if by(load) > 0 {
				named = append(named, MachineName(load.Machine)+" ("+word(load)+")")
			}
		}
		return named
	}
	if busiest := top(timeline.Load.Share, func(l timeline.Load) string { return r.show(share, loadOf(l), "") }); busiest != nil {
		sentences = append(sentences, "The load is highest on "+listed(busiest)+".")
	}
	if queues := top(func(l timeline.Load) float64 { return float64(l.LateQueue) }, func(l timeline.Load) string { return r.lasting(hours, l.LateQueue) }); queues != nil {
		sentences = append(sentences, "Late jobs queue longest, in all, at "+listed(queues)+".")
	}
	return sentences
}

func (r *Result) jobName(job int) string { return called("job", r.Instance.Jobs.ID(job)) }

// MachineName is a machine's id, and says that it is a machine's if that is not plain.
func MachineName(machine *timeline.Machine) string { return called("machine", machine.Name) }

func called(thing, id string) string {
	return either(len(id) <= 3 && strings.Trim(id, "0123456789") == "", thing+" "+id, Clip(id))
}

func (r *Result) when(k kind, ticks int64) string {
	return either(r.Instance.Clock.Dated, "on ", "at ") + r.show(k, string(r.tick().Of(ticks)), "")
}

func (r *Result) lasting(k kind, ticks int64) string {
	if clock := r.Instance.Clock; !clock.Dated {
		return inUnit(r.tick().Of(ticks), clock.Unit)
	}
	return r.show(k, string(r.tick().Of(ticks)), "")
}

// listed joins items with commas and a last "and".
func listed(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}
