package replan

import (
	"encoding/json"
	"math/big"

	"takt/internal/decimal"
	"takt/internal/model"
)

// Costs are what a planner adds to the objective, as written: numbers in the instance's unit, or durations.
// Empty means not given.
type Costs struct {
	Move  string // for each operation that changes its machine or its order
	Setup string // for each unit of time spent on setups
}

// Set returns the instance as a shop with these costs.
func (c Costs) Set(in *model.Instance) (*model.Instance, error) {
	if c == (Costs{}) {
		return in, nil
	}
	document, err := asShop(in)
	if err != nil {
		return nil, err
	}
	// Plain numbers are in the unit that the instance states, and the document's may be finer.
	finer := big.NewRat(1, 1)
	if stated := statedUnit(in); stated != "" {
		finer.SetFrac64(stated.Seconds(), in.Clock.Unit.Seconds())
	}
	perMove, perSetup := finer, big.NewRat(1, 1)
	if !in.Goal.Timed {
		perMove, perSetup = perSetup, new(big.Rat).Inv(finer)
	}
	for _, cost := range []struct {
		field, flag, text string
		factor            *big.Rat
	}{{"move_cost", "--move-cost", c.Move, perMove}, {"setup_cost", "--setup-cost", c.Setup, perSetup}} {
		if cost.text == "" {
			continue
		}
		number, err := readCost(in, cost.flag, cost.text, finer)
		if err != nil {
			return nil, err
		}
		document[cost.field] = json.Number(trimmed(number.Mul(number, cost.factor)))
	}
	return instanceOf(document)
}

// readCost is a cost in the unit that the instance states.
func readCost(in *model.Instance, flag, text string, finer *big.Rat) (*big.Rat, error) {
	number, _, err := decimal.Parse(text)
	if err == nil && number.Digits >= 0 {
		return number.Decimal().Rat(), nil
	}
	fault := model.Fault{Place: flag, Value: text, Hint: "give a number"}
	micros, isSpan := model.ParseSpan(text)
	switch {
	case !isSpan:
		fault.Reason, fault.Hint = "is not a number from 0, or a duration", "write it like 30, or 30m"
	case !in.Goal.Timed:
		fault.Reason = "is a duration, but the " + in.Goal.Title + " is not a time"
	case in.Clock.Unit == "":
		fault.Reason, fault.Hint = "is a duration, but the times here have no unit", `give a number, or set "unit" (--unit)`
	default:
		units := big.NewRat(micros, 1e6*in.Clock.Unit.Seconds())
		return units.Quo(units, finer), nil
	}
	return nil, model.Faults{fault}
}

// LacksFormer reports whether moves have a cost in an instance, and it has no plan to count them against.
func LacksFormer(in *model.Instance) bool {
	return in.Top.Number("move_cost", 0).Digits > 0 && in.Table(model.Former).Len == 0
}

// WithFormer returns `in` as a shop whose moves are counted against the old schedule's open work.
func WithFormer(old model.Scheduled, in *model.Instance) (*model.Instance, error) {
	document, err := asShop(in)
	if err == nil {
		err = checkShoplike(old.Instance)
	}
	if err != nil {
		return nil, err
	}
	match, former := model.Match(old.Instance, in), []object{}
	for _, lane := range old.Schedule.Lanes {
		for _, o := range lane.Operations {
			operation := match[old.Instance.OperationOf(o)]
			if operation < 0 {
				continue
			}
			row := object{"job": old.Instance.Jobs.ID(o.Job), "machine": lane.Machine}
			if step := in.StepOf(operation); step != "" {
				row["step"] = step
			} else if in.Shop != nil {
				row["stage"] = in.Shop.Stage(operation)
			}
			former = append(former, row)
		}
	}
	document[string(model.Former)] = former
	return instanceOf(document)
}
