package result

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/model"
)

// head is a result's JSON without its schedule.
type head struct {
	Solve      *int64                     `json:"solve"`
	Problem    string                     `json:"problem"`
	Goal       string                     `json:"goal"`
	State      model.State                `json:"state"`
	StopReason model.StopReason           `json:"stop_reason"`
	Optimal    bool                       `json:"optimal"`
	Objective  decimal.Decimal            `json:"objective"`
	Bound      decimal.Decimal            `json:"bound"`
	Gap        *float64                   `json:"gap"`
	Seconds    float64                    `json:"seconds"`
	Cautions   []string                   `json:"cautions"`
	Verified   bool                       `json:"verified,omitempty"`
	Unit       model.Unit                 `json:"unit,omitempty"`
	Error      *string                    `json:"error,omitempty"`
	Facts      map[string]decimal.Decimal `json:"facts,omitempty"`
	Notes      []string                   `json:"notes,omitempty"`
	Costs      map[string]decimal.Decimal `json:"costs,omitempty"`
	Summary    *Figures                   `json:"summary,omitempty"`
	Until      decimal.Decimal            `json:"until,omitempty"`
}

func (r *Result) head() head {
	h := head{
		Problem: r.Problem, Goal: r.Instance.Goal.Name, State: r.State, StopReason: r.StopReason,
		Optimal: r.Optimal, Objective: r.Objective, Bound: r.Bound, Gap: r.Gap, Seconds: r.Seconds,
		Cautions: append([]string{}, r.Instance.Cautions...), Verified: r.Verified != "",
		Unit: r.Instance.Clock.Unit, Error: r.Error, Facts: byName(r.Facts), Notes: r.Notes,
		Costs: byName(r.Instance.Costs(r.Schedule)), Summary: r.Figures(), Until: r.Until,
	}
	if r.ID != 0 {
		h.Solve = &r.ID
	}
	return h
}

func byName(facts []model.Fact) map[string]decimal.Decimal {
	values := make(map[string]decimal.Decimal)
	for _, fact := range facts {
		values[fact.Name] = fact.Value
	}
	return values
}

// WriteJSON writes the result as one object. It streams the schedule, which may have a million rows.
func (r *Result) WriteJSON(to io.Writer) error {
	line, err := json.Marshal(r.head())
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(to, 1<<16)
	line = append(line[:len(line)-1], `,"schedule":[`...)
	columns, separator := r.columns(), "\n"
	for s := range r.listedSteps {
		line = r.appendCells(append(line, separator...), columns, s)
		line = appendUses(line, r.uses(s))
		line = append(r.appendExtras(line, s), '}')
		if _, err := out.Write(SafeJSON(line)); err != nil {
			return err
		}
		line, separator = line[:0], ",\n"
	}
	if _, err := out.Write(SafeJSON(append(line, "]}\n"...))); err != nil {
		return err
	}
	return out.Flush()
}

// appendCells opens a row, and leaves it open.
func (r *Result) appendCells(line []byte, columns []column[step], s step) []byte {
	opening := byte('{')
	key := func(name string) {
		line, opening = append(gjson.AppendJSONString(append(line, opening), name), ':'), ','
	}
	for _, c := range columns {
		value := c.value(s)
		if value == "" && c.sparse {
			continue
		}
		key(c.name)
		switch {
		case value == "":
			line = append(line, "null"...)
		case c.kind == text:
			line = gjson.AppendJSONString(line, value)
		default:
			line = append(line, value...)
		}
		if r.dated(c.kind) {
			key(c.name + "_at")
			line = append(r.at(value).AppendFormat(append(line, '"'), time.RFC3339Nano), '"')
		}
	}
	return line
}

func appendUses(line []byte, uses []model.Use) []byte {
	if len(uses) == 0 {
		return line
	}
	opening := `,"uses":[`
	for _, use := range uses {
		line = fmt.Appendf(line, `%s{"need":%d,"resource":`, opening, use.Need+1)
		line = gjson.AppendJSONString(line, use.Resource)
		line = fmt.Appendf(line, `,"amount":%s,"during":`, use.Amount)
		line = append(gjson.AppendJSONString(line, use.During), '}')
		opening = ","
	}
	return append(line, ']')
}

// appendExtras adds the user's own columns of the job and of the operation, as they were written.
func (r *Result) appendExtras(line []byte, s step) []byte {
	jobs := &r.Instance.Jobs
	if len(jobs.Extras)+len(r.Instance.Table(model.Operations).Extras) == 0 {
		return line
	}
	values := append(jobs.ExtraValues(s.Job), r.operationValues(s.Row)...)
	opening := `,"extra":{`
	for i, name := range slices.Concat(jobs.Extras, r.operationHeadings()) {
		line = append(gjson.AppendJSONString(append(line, opening...), name), ':')
		line = append(line, cmp.Or(values[i].Raw, "null")...)
		opening = ","
	}
	return append(line, '}')
}

// SafeJSON escapes what JSON allows in a string but a terminal would act on.
func SafeJSON(encoded []byte) []byte {
	unsafe := func(r rune) bool { return r > '~' && dangerous(r) }
	if !bytes.ContainsFunc(encoded, unsafe) {
		return encoded
	}
	var safe []byte
	for _, r := range string(encoded) {
		if unsafe(r) {
			safe = fmt.Appendf(safe, `\u%04x`, r)
		} else {
			safe = append(safe, string(r)...)
		}
	}
	return safe
}
