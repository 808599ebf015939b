package result

import (
	"errors"
	"math"

	"takt/internal/decimal"
	"takt/internal/model"
)

// ParseUntil reads where the work lists end: a date, a time, or a length from the shop's start. A bare date is the end
// of that day. The answer is a time in the results. The error is a [model.Faults].
func ParseUntil(in *model.Instance, text string) (decimal.Decimal, error) {
	clock := in.Clock
	start := in.Tick.Of(in.Top.Ticks("start")[0]).Float()
	perUnit := 1e6 * float64(clock.Unit.Seconds())
	fault := model.Fault{Place: "until", Value: text}
	number, _, numberErr := decimal.Parse(text)
	micros, isSpan := model.ParseSpan(text)
	switch {
	case numberErr == nil && number.Digits >= 0 && !clock.Dated:
		return decimal.FromFloat(start + number.Decimal().Float()), nil
	case isSpan && clock.Unit != "":
		return decimal.FromFloat(start + float64(micros)/perUnit), nil
	case !clock.Dated:
		fault.Reason, fault.Hint = "is not a length of time, and this plan has no dates", "give a number from 0"
		return decimal.None, model.Faults{fault}
	}
	at, err := model.ParseStamp(text, model.Deadline, clock.Origin.Location())
	until := float64(at.UnixMicro()-clock.Origin.UnixMicro()) / perUnit
	fault.Hint = "write it like 2027-03-02, \"2027-03-02 14:00\" or 8h"
	switch {
	case errors.Is(err, model.ErrNotStamp):
		fault.Reason = "is neither a date nor a length of time"
	case err != nil:
		fault.Reason = err.Error()
	case until <= start:
		fault.Reason = "is not after the plan's start, " + clock.Origin.Format("2006-01-02 15:04")
		fault.Hint = "give a later one"
	default:
		return decimal.FromFloat(until), nil
	}
	return decimal.None, model.Faults{fault}
}

// cutoff is the first tick at which work that begins is left out of the lists.
func (r *Result) cutoff() int64 {
	if r.Until == decimal.None {
		return math.MaxInt64
	}
	return int64(min(math.Ceil(r.Until.Float()/r.tick().Of(1).Float()-1e-9), 1<<62))
}

// listedSteps yields the rows of the schedule whose setup or run begins before [Result.Until].
func (r *Result) listedSteps(yield func(step) bool) {
	cutoff := r.cutoff()
	for s := range r.steps {
		if r.Until != decimal.None && r.Timeline() != nil && r.operationAt(s).Lead().SetupStart >= cutoff {
			continue
		}
		if !yield(s) {
			return
		}
	}
}

func (r *Result) operationAt(s step) operation {
	return r.Timeline().Jobs[s.Job].Route[s.lane.StageOf(s.Operation)-1]
}

// Cut says where the lists end, or is empty if they are whole.
func (r *Result) Cut() string {
	if r.Until == decimal.None {
		return ""
	}
	return "work that begins before " + r.show(dueDate, string(r.Until), "")
}
