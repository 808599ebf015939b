package replan

import (
	"cmp"
	"fmt"
	"math/big"
	"time"

	"takt/internal/model"
	"takt/internal/solvers/shop"
)

// tables is rows to add to a shop, by table.
type tables = map[model.Section][]object

// restate writes the times of some rows so that they mean the same in the shop, whose unit and time zone may be others
// than those of the document that they came in. A job is released at that document's start, if it is not the shop's.
func restate(from object, added tables, old *model.Instance) error {
	unitName, _ := from["unit"].(string)
	zoneName, _ := from["timezone"].(string)
	unit, hasUnit := model.ParseUnit(unitName)
	zone, hasZone := model.ParseZone(zoneName)
	switch {
	case from["unit"] != nil && (!hasUnit || old.Clock.Unit == ""):
		return model.Faults{{Section: model.Top, Field: "unit", Value: unitName,
			Reason: "is not a unit that the old solve's times can be counted in", Hint: "remove it"}}
	case from["timezone"] != nil && !hasZone:
		return model.Faults{
			{Section: model.Top, Field: "timezone", Value: zoneName, Reason: "is not a time zone", Hint: "remove it"},
		}
	}
	own := old.Clock.Origin.Location()
	if start := from["start"]; start != nil && !sameStart(start, cmp.Or(zone, own), old) {
		for _, job := range added[model.Jobs] {
			if job["release"] == nil {
				job["release"] = start
			}
		}
	}
	for section, list := range added {
		fields := shop.Problem.Spec.Fields(section)
		err := restateNumbers(list, fields, cmp.Or(unit, statedUnit(old)), old.Clock.Unit)
		if err != nil {
			return err
		}
		if hasZone && zone.String() != own.String() {
			addOffsets(list, fields, zone)
		}
	}
	return nil
}

func restateNumbers(list []object, fields []model.Field, from, to model.Unit) (err error) {
	if from == to {
		return nil
	}
	eachNumber(list, fields, func(number *big.Rat) any {
		if from == "" && number.Sign() != 0 {
			err = refuse("the new rows have times without a unit", `write them like 90m, or set "unit" (--unit)`)
		}
		return span(number, from)
	})
	return err
}

// addOffsets writes each date with its offset in a zone.
func addOffsets(list []object, fields []model.Field, zone *time.Location) {
	for _, field := range fields {
		if !field.Kind.Instant() {
			continue
		}
		for _, row := range list {
			at, err := model.ParseStamp(fmt.Sprint(row[field.Name]), field.Kind, zone)
			if err == nil {
				row[field.Name] = at.Format(time.RFC3339Nano)
			}
		}
	}
}

func sameStart(start any, zone *time.Location, old *model.Instance) bool {
	at, err := model.ParseStamp(fmt.Sprint(start), model.Moment, zone)
	return err == nil && at.Equal(old.Clock.Origin) || fmt.Sprint(start) == old.Top.Value("start", 0).String()
}
