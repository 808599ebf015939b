package replan

import (
	"math/big"

	"takt/internal/decimal"
	"takt/internal/model"
)

// windowEnd is the end of the frozen window, in seconds since 1970, or since time 0 where there are no dates.
func windowEnd(old, in *model.Instance, window string) (*big.Rat, error) {
	if old.Clock.Dated != in.Clock.Dated || (old.Clock.Unit == "") != (in.Clock.Unit == "") {
		return nil, refuse("the two instances do not count time alike, so it is not known what had begun",
			"give both a dated start or neither, and both a unit or neither")
	}
	seconds := func(value decimal.Decimal, unit model.Unit) *big.Rat {
		return new(big.Rat).Mul(value.Rat(), big.NewRat(unit.Seconds(), 1))
	}
	var length *big.Rat
	stated := statedUnit(in)
	if number, _, err := decimal.Parse(
		window,
	); err == nil && number.Digits >= 0 &&
		(stated != "" || in.Clock.Unit == "" || number.Digits == 0) {
		length = seconds(number.Decimal(), stated)
	} else if micros, ok := model.ParseSpan(
		window,
	); ok &&
		in.Clock.Unit != "" {
		length = big.NewRat(micros, 1e6)
	} else if in.Clock.Unit == "" {
		return nil, model.Faults{
			{
				Place:  "freeze",
				Value:  window,
				Reason: "is not a number from 0, as the times here have no unit",
				Hint:   `give one, or set "unit" (--unit)`,
			},
		}
	} else {
		return nil, model.Faults{
			{Place: "freeze", Value: window, Reason: "is not a duration", Hint: "write it like 8h, 90m or 2d"},
		}
	}
	return length.Add(length, secondsOf(in, in.Top.Ticks("start")[0])), nil
}

// secondsOf is a time of an instance in seconds since 1970, or since time 0 where there are no dates.
func secondsOf(in *model.Instance, ticks int64) *big.Rat {
	seconds := new(big.Rat).Mul(in.Tick.Of(ticks).Rat(), big.NewRat(in.Clock.Unit.Seconds(), 1))
	return seconds.Add(seconds, origin(in))
}

func origin(in *model.Instance) *big.Rat {
	if !in.Clock.Dated {
		return new(big.Rat)
	}
	return big.NewRat(in.Clock.Origin.UnixMicro(), 1e6)
}

// resultTime is a time from [windowEnd], as the instance's results would give it.
func resultTime(in *model.Instance, seconds *big.Rat) *big.Rat {
	since := new(big.Rat).Sub(seconds, origin(in))
	return since.Quo(since, big.NewRat(in.Clock.Unit.Seconds(), 1))
}
