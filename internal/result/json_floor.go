package result

import (
	"fmt"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/model"
)

// costs is the parts of a shop's objective, by name.
func (r *Result) costs() map[string]decimal.Decimal {
	costs := make(map[string]decimal.Decimal)
	for _, part := range r.Instance.Costs(r.Schedule) {
		costs[part.Name] = part.Value
	}
	return costs
}

// floorFields returns a function that appends an operation's setup times, load and uses to its JSON row, where it has
// them. It must be given all the schedule's operations, in order.
func (r *Result) floorFields() func(line []byte, operation model.Operation) []byte {
	place, next := -1, 0
	return func(line []byte, operation model.Operation) []byte {
		place++
		if operation.SetupStart != operation.SetupFinish {
			line = fmt.Appendf(line, `,"setup_start":%s`, r.Schedule.Tick.Of(operation.SetupStart))
			line = fmt.Appendf(line, `,"setup_finish":%s`, r.Schedule.Tick.Of(operation.SetupFinish))
		}
		if operation.Load > 0 {
			line = fmt.Appendf(line, `,"load":%d`, operation.Load)
		}
		uses, opening := r.Schedule.Uses, `,"uses":[`
		for ; next < len(uses) && uses[next].Operation == place; next++ {
			use := uses[next]
			line = fmt.Appendf(line, `%s{"need":%d,"resource":`, opening, use.Need+1)
			line = gjson.AppendJSONString(line, use.Resource)
			line = fmt.Appendf(line, `,"amount":%s,"during":`, use.Amount)
			line = append(gjson.AppendJSONString(line, use.During), '}')
			opening = ","
		}
		if opening == "," {
			line = append(line, ']')
		}
		return line
	}
}
