package result

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"takt/internal/decimal"
	"takt/internal/diff"
	"takt/internal/model"
	"takt/internal/timeline"
)

// WriteText writes the moves and the finishes that changed, up to so many of each, and then what it all comes to.
func (c *Comparison) WriteText(to io.Writer, most int) error {
	if err := c.writeTables(to, most); err != nil {
		return err
	}
	lines := append(c.lists(most), c.Summary(), c.result.Verdict())
	return writeLines(to, append(lines, c.result.Cautions()...))
}

func (c *Comparison) writeTables(to io.Writer, most int) error {
	for _, table := range []*Table{c.Moves(most), c.Company(most), c.Finishes(most)} {
		if len(table.Rows) == 0 {
			continue
		} else if err := table.Write(to); err != nil {
			return err
		}
		rest := []string{""}
		if table.Omitted > 0 {
			rest = []string{fmt.Sprintf("… and %d more", table.Omitted), ""}
		}
		if err := writeLines(to, rest); err != nil {
			return err
		}
	}
	return nil
}

func (c *Comparison) lists(most int) (lines []string) {
	for _, l := range c.Lists(most) {
		lines = append(lines, l.Sentence())
	}
	return lines
}

// Promise is the result of a solve for new orders, set against the solve that they were added to.
type Promise struct {
	dates   []timeline.Date
	changes *Comparison
}

// Promise reads the result as that of a promise's instance. It must have a schedule.
func (r *Result) Promise(old *Result) (*Promise, error) {
	changes, err := r.Against(old, fmt.Sprint("Solve ", old.ID))
	if err != nil {
		return nil, err
	}
	promised := model.Scheduled{Instance: r.Instance, Schedule: r.Schedule}
	return &Promise{timeline.Dates(old.Instance, promised, r.Bound), changes}, nil
}

// WriteJSON writes the result, with the dates and the moves before its other fields.
func (p *Promise) WriteJSON(to io.Writer) error {
	head, err := json.Marshal(struct {
		Promised []timeline.Date `json:"promised"`
		Moved    []diff.Move     `json:"moved"`
	}{p.dates, p.changes.Moved})
	if err != nil {
		return err
	}
	var rest bytes.Buffer
	if err := p.changes.result.WriteJSON(&rest); err != nil {
		return err
	}
	_, err = fmt.Fprintf(to, "%s,%s", SafeJSON(head[:len(head)-1]), rest.Bytes()[1:])
	return err
}

// WriteText writes what the orders move, up to so many rows of it, and then their dates.
func (p *Promise) WriteText(to io.Writer, most int) error {
	c, r := p.changes, p.changes.result
	if err := c.writeTables(to, most); err != nil {
		return err
	}
	when := func(value decimal.Decimal) string {
		return either(r.Instance.Clock.Dated, "on ", "at ") + r.show(instant, string(value), "")
	}
	var lines []string
	for _, date := range p.dates {
		ending := either(date.Late, ", which is after its due date.", ".")
		sentence := []string{called("Job", date.Job), "can be finished", when(date.Finish) + ending}
		if date.Earliest == date.Finish {
			sentence = append(sentence, "No earlier time is possible.")
		} else {
			earliest := r.show(instant, string(date.Earliest), "")
			sentence = append(sentence, "An earlier time may be possible, but not before", earliest+".")
		}
		lines = append(lines, strings.Join(sentence, " "))
	}
	moves := either(len(c.Moved) == 1, "1 operation changes", fmt.Sprint(len(c.Moved), " operations change"))
	lines = append(lines, fmt.Sprintf("No job of solve %d becomes late, and no late one later. %s place.",
		c.other.ID, either(len(c.Moved) == 0, "Nothing changes", moves)))
	lines = append(lines, r.Cautions()...)
	lines = append(lines, fmt.Sprintf("If the order is taken, add it to your file and plan with --start-from %d.", r.ID))
	return writeLines(to, append(lines, "("+r.Summary()+")"))
}
