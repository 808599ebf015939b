// Package replan keeps a plan alive. From a solved instance it writes new ones: the open work with its beginning
// frozen, or the same shop with more orders, shifts or machines. What it writes is an ordinary instance, which says all
// that it asks.
package replan

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"strings"
	"time"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/solvers"
)

// object is a JSON object to edit. Its numbers are [json.Number], so they keep every digit.
type object = map[string]any

func decode(body string) (document object, err error) {
	decoder := json.NewDecoder(strings.NewReader(body))
	decoder.UseNumber()
	err = decoder.Decode(&document)
	return document, err
}

func encode(document object) ([]byte, error) {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(document)
	return body.Bytes(), err
}

func instanceOf(document object) (*model.Instance, error) {
	body, err := encode(document)
	if err != nil {
		return nil, err
	}
	return solvers.Parse(body)
}

// rows lists a table's objects.
func rows(document object, section model.Section) (list []object) {
	if section == model.Top {
		return []object{document}
	}
	if edited, ok := document[string(section)].([]object); ok {
		return edited
	}
	items, _ := document[string(section)].([]any)
	for _, item := range items {
		if row, ok := item.(object); ok {
			list = append(list, row)
		}
	}
	return list
}

// with is a copy of a row, with some fields set.
func with(row, fields object) object {
	changed := maps.Clone(row)
	maps.Copy(changed, fields)
	return changed
}

func blank(value any) bool { return value == nil || value == "" }

// namesIn lists what a field of names holds.
func namesIn(value any) (names []string) {
	switch value := value.(type) {
	case []string:
		return value
	case []any:
		for _, name := range value {
			names = append(names, fmt.Sprint(name))
		}
	default:
		if !blank(value) {
			names = []string{fmt.Sprint(value)}
		}
	}
	return names
}

func refuse(reason, hint string) error { return model.Faults{{Reason: reason, Hint: hint}} }

// instant writes a time for [asShop]'s document: as a date if the instance has dates. It rounds up to the decimals that
// are read.
func instant(in *model.Instance, ticks int64) any {
	const million = 1_000_000
	exact := in.Tick.Of(ticks).Rat()
	millionths := new(big.Int).Div(new(big.Int).Mul(exact.Num(), big.NewInt(-million)), exact.Denom())
	value := decimal.Decimal(new(big.Rat).SetFrac(millionths, big.NewInt(-million)).FloatString(decimal.MaxPlaces))
	if in.Clock.Dated {
		return in.Clock.At(value).Format(time.RFC3339Nano)
	}
	return json.Number(trimmed(value.Rat()))
}

// eachNumber replaces the plain numbers that some rows have for times.
func eachNumber(list []object, fields []model.Field, replace func(*big.Rat) any) {
	for _, field := range fields {
		if field.Kind.Time() {
			replaceNumbers(list, field.Name, replace)
		}
	}
}

// replaceNumbers replaces one field, where it is a plain number.
func replaceNumbers(list []object, field string, replace func(*big.Rat) any) {
	for _, row := range list {
		number, _, err := decimal.Parse(strings.TrimSpace(fmt.Sprint(row[field])))
		if err == nil {
			row[field] = replace(number.Decimal().Rat())
		}
	}
}

// statedUnit is that of an instance's plain numbers, if it gives one. Its results may have a smaller one.
func statedUnit(in *model.Instance) model.Unit {
	unit, _ := model.ParseUnit(in.Top.Value("unit", 0).Str)
	return unit
}

// span writes so many units in a way that does not depend on an instance's unit.
func span(number *big.Rat, unit model.Unit) string {
	seconds := new(big.Rat).Mul(number, big.NewRat(unit.Seconds(), 1))
	days := new(big.Int).Quo(seconds.Num(), new(big.Int).Mul(seconds.Denom(), big.NewInt(model.Day.Seconds())))
	seconds.Sub(seconds, big.NewRat(days.Int64()*model.Day.Seconds(), 1))
	return strings.TrimPrefix(fmt.Sprintf("%sd%ss", days, trimmed(seconds)), "0d")
}

func trimmed(number *big.Rat) string {
	return strings.TrimSuffix(strings.TrimRight(number.FloatString(decimal.MaxPlaces), "0"), ".")
}

// Convert is a value of one instance's objective in the unit of another's results. The two differ where some time of
// one has no exact decimal in the unit of the other.
func Convert(objective decimal.Decimal, from, to *model.Instance) *big.Rat {
	if !from.Goal.Timed {
		return objective.Rat()
	}
	return new(big.Rat).Mul(objective.Rat(), big.NewRat(from.Clock.Unit.Seconds(), to.Clock.Unit.Seconds()))
}
