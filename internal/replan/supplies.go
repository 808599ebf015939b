package replan

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
)

// AnotherResource adds one to a row of the resources: to its capacity, or for a crew with head counts, to each shift.
func AnotherResource(in *model.Instance, row int) (*Change, error) {
	document, err := asShop(in)
	if err != nil {
		return nil, err
	}
	table := in.Table(model.Resources)
	id := table.ID(row)
	names := append([]string{id}, table.Names("group", row)...)
	shifts := rows(document, model.Shifts)
	byCapacity, weekly := false, false
	for _, shift := range shifts {
		itsOwn := slices.ContainsFunc(
			namesIn(shift["resource"]),
			func(name string) bool { return slices.Contains(names, name) },
		)
		if !itsOwn {
			continue
		}
		weekly = weekly || !blank(shift["days"])
		if blank(shift["count"]) {
			byCapacity = true
		} else {
			shifts = append(shifts, with(shift, object{"resource": id, "count": 1}))
		}
	}
	words := "one more " + id
	if len(shifts) > len(rows(document, model.Shifts)) {
		document[string(model.Shifts)], words = shifts, "one more of "+id+" on each shift"
	}
	if byCapacity || !weekly {
		capacity := table.NumberOr("capacity", row, decimal.New(1, 0)).Decimal().Rat()
		rows(document, model.Resources)[row]["capacity"] = json.Number(
			trimmed(capacity.Add(capacity, big.NewRat(1, 1))),
		)
	}
	changed, err := instanceOf(document)
	return &Change{Words: words, Instance: changed}, err
}

// MaterialSooner has one delivery of a material there from the start: the best of the next five. It is nil if none is
// still to come.
func MaterialSooner(plan model.Scheduled, material int) (*Change, error) {
	const most = 5
	in := plan.Instance
	var changes []*Change
	for _, receipt := range in.Shop.Materials[material].Receipts {
		if receipt.At <= in.Top.Ticks("start")[0] || len(changes) == most {
			continue
		}
		document, err := asShop(in)
		if err != nil {
			return nil, err
		}
		delete(rows(document, model.Stock)[receipt.Row], "at")
		changed, err := instanceOf(document)
		if err != nil {
			return nil, err
		}
		when := "at " + string(in.Tick.Of(receipt.At))
		if in.Clock.Dated {
			when = moment(in, receipt.At).Format("on " + dayFormat + clockFormat)
		}
		words := fmt.Sprintf("%s sooner: at the start, and not %s", in.Shop.Materials[material].Name, when)
		changes = append(changes, &Change{Words: words, Instance: changed})
	}
	return best(plan, changes), nil
}
