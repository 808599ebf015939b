package result

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/decimal"
	"takt/internal/model"
)

// WriteJSON writes the result as one object. It streams the schedule, which may have a million rows.
func (r *Result) WriteJSON(to io.Writer) error {
	head := struct {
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
	}{nil, r.Problem, r.Instance.Goal.Name, r.State, r.StopReason, r.Optimal, r.Objective, r.Bound, r.Gap, r.Seconds,
		append([]string{}, r.Instance.Cautions...), r.Verified != "", r.Instance.Clock.Unit, r.Error, map[string]decimal.Decimal{}, r.Notes, r.costs()}
	if r.ID != 0 {
		head.Solve = &r.ID
	}
	for _, fact := range r.Facts {
		head.Facts[fact.Name] = fact.Value
	}
	line, err := json.Marshal(head)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(to, 1<<16)
	line = append(line[:len(line)-1], `,"schedule":[`...)
	columns, separator, floor := r.columns(), "\n", r.floorFields()
	for s := range r.steps {
		line = r.appendRow(append(line, separator...), columns, s)
		line = append(floor(line[:len(line)-1], s.Operation), '}')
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

func (r *Result) appendRow(line []byte, columns []column[step], s step) []byte {
	opening := byte('{')
	key := func(name string) {
		line, opening = append(gjson.AppendJSONString(append(line, opening), name), ':'), ','
	}
	for _, c := range columns {
		value := c.value(s)
		if value == "" && c.sparse {
			continue
		}
		switch key(c.name); {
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
	if extras := r.Instance.Jobs.Extras; len(extras) > 0 {
		key("extra")
		opening = '{'
		for i, value := range r.Instance.Jobs.ExtraValues(s.Job) {
			if key(extras[i]); value.Exists() {
				line = append(line, value.Raw...)
			} else {
				line = append(line, "null"...)
			}
		}
		line = append(line, '}')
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
