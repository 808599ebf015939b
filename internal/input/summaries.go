package input

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"takt/internal/input/cell"
	"takt/internal/model"
	"takt/internal/spelling"
)

// tally is the running statistics of a column of amounts.
type tally struct {
	*column
	all, since, least, most float64 // since is from the last subtotal
	count                   int
}

// amount is a cell's value for adding up, or NaN. Where the decimal mark is unclear, a guess does no harm here.
func amount(text string) float64 {
	if !hasDigit(text) {
		return math.NaN()
	} else if !cell.Digits(text) {
		text, _ = cell.NewLocale("", "").Duration(text)
	}
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return value
	} else if micros, ok := model.ParseSpan(text); ok {
		return float64(micros)
	}
	return math.NaN()
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*b }

func (t *tally) adds(value float64) bool {
	return t.count > 1 && value > 0 && (near(value, t.all) || near(value, t.since))
}

func (t *tally) describes(value float64) bool {
	return t.count > 0 && (math.Abs(value-t.all/float64(t.count)) <= 0.5 || value == t.least || value == t.most || value == float64(t.count))
}

func (t *tally) add(value float64) {
	if math.IsNaN(value) {
		return
	} else if t.count++; t.count == 1 {
		t.least, t.most = value, value
	}
	t.all, t.since, t.least, t.most = t.all+value, t.since+value, min(t.least, value), max(t.most, value)
}

// labels reports whether a cell is a word of the list, or begins or ends with one: "Total (h)", "Mill total".
func labels(list, text string) bool {
	if text == "" || len(text) >= 60 || cell.Digits(text) {
		return false
	}
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" :：(（", r) })
	if len(words) == 0 {
		return false
	}
	runes := []rune(words[len(words)-1])
	return spelling.Says(list, strings.Join(words, " ")) || spelling.Says(list, words[0]) || spelling.Says(list, words[len(words)-1]) ||
		len(runes) > 2 && unicode.Is(unicode.Han, runes[len(runes)-1]) && spelling.Says(list, string(runes[len(runes)-2:]))
}

// shape tells ids such as W-101 from words.
func shape(text string) (s [3]bool) {
	return [3]bool{hasDigit(text), strings.Contains(text, " "), !hasDigit(text) && len([]rune(text)) > 3 || !hasDigit(text) && len(text) > 3}
}

// summaries finds the rows of a table that are about the others: totals, averages, and lines of text.
type summaries struct {
	*reader
	t       *table
	id      *column
	tallies []*tally
	needed  []*column // a job has a number in each of these
	route   []*column // an operation names one of these
	shapes  map[[3]bool]bool
	kept    int
	after   bool // the row above was dropped
}

func (r *reader) dropSummaries(t *table) (err error) {
	if r.Totals == "keep" || t.len() < 2 {
		return nil
	}
	s := &summaries{reader: r, t: t, shapes: map[[3]bool]bool{}, route: t.holding("step", "machine", "centre")}
	if ids := t.holding("id"); len(ids) > 0 {
		s.id = slices.MinFunc(ids, byMerit)
	}
	for _, c := range t.columns {
		kind := r.kind(t.section, c.field)
		if !c.most(hasDigit) && !hasDigit(c.cells[0]) {
			continue
		} else if (kind.Time() || kind == model.Weight || kind == model.TimeOfDay) && c.Label == "" {
			s.needed = append(s.needed, c)
		}
		if (kind == model.Duration || kind == model.Rate) && c.field != "tail" {
			s.tallies = append(s.tallies, &tally{column: c})
		}
	}
	for _, c := range t.columns {
		if c.field == "quantity" && len(s.tallies) == 0 || c.Label != "" && c.field != "duration" && c.field != "id" && t.column("duration", "first") == nil && c.most(cell.IsNumber) {
			s.tallies = append(s.tallies, &tally{column: c})
		}
	}
	values := make([]float64, len(s.tallies))
	t.filter(func(row int) bool {
		for i, sum := range s.tallies {
			values[i] = amount(sum.cells[row])
		}
		drop, fault := s.judge(row, values)
		if s.after = drop; fault != nil {
			err = fault
		}
		for i, sum := range s.tallies {
			if drop {
				sum.since = 0
			} else {
				sum.add(values[i])
			}
		}
		if !drop {
			if s.kept++; s.id != nil && s.kept < 1000 {
				s.shapes[shape(s.id.cells[row])] = true
			}
		}
		return !drop
	})
	return err
}

// judge says whether to drop a row. A label alone does not make a total, since a customer may be called Total: the row
// must also add up, or be no whole job.
func (s *summaries) judge(row int, values []float64) (drop bool, _ error) {
	t, last := s.t, row == s.t.len()-1
	adds := false
	for i, sum := range s.tallies {
		adds = adds || sum.adds(values[i]) && (i == 0 || math.IsNaN(values[0]))
	}
	gaps := s.kept > 0 && slices.ContainsFunc(s.needed, func(c *column) bool { return !hasDigit(c.cells[row]) }) || len(s.needed) == 0 && len(values) == 0
	if !adds && !gaps && row < t.len()-10 && !s.after {
		return false, nil
	}
	var cells []string
	for _, c := range t.columns {
		if c.cells[row] != "" {
			cells = append(cells, c.cells[row])
		}
	}
	name, place := cells[0], t.place(t.numbers[row], nil)
	if s.id != nil {
		name = s.id.cells[row]
	}
	nameless := s.id == nil || name == "" && s.id.cells[0] != ""
	says := func(list string) bool {
		return labels(list, name) || nameless && slices.ContainsFunc(cells, func(text string) bool { return labels(list, text) })
	}
	total, statistic, routed := says("total"), says("statistic"), slices.ContainsFunc(s.route, func(c *column) bool { return c.cells[row] != "" })
	odd := s.id != nil && name != "" && s.kept > 0 && !s.shapes[shape(name)]
	switch {
	case len(cells) == 1 && s.isText(row, cells[0], odd) && !total:
		if s.onlyTextFrom(row) {
			s.note("%s was left out as a line of text (--totals keep)", place)
		} else {
			s.caution("%s was left out, as it holds only %s; if it says something of the rows below it, give that a column", place, model.Quote(cells[0]))
		}
		return true, nil
	case total && (adds || gaps && (len(s.needed) > 0 || spelling.Says("total", cells[0])) || s.after || s.sumsOne(values)),
		statistic && (odd || nameless || s.after) && !routed && (s.after || gaps && len(s.needed) > 0 || row >= t.len()-10 && s.describesThroughout(row)),
		nameless && adds && !routed && (s.id != nil || last && gaps), s.id != nil && name != "" && gaps && adds && slices.ContainsFunc(cells, func(text string) bool { return spelling.Says("total", text) }),
		last && s.Totals == "skip" && isWork(t.section):
		s.note("%s was left out as a row of totals (--totals keep)", place)
		return true, nil
	case last && total && s.id != nil && isWork(t.section) && labels("total", strings.Fields(name + " total")[0]), last && adds && s.id == nil && s.kept > 3 && s.addsUpThroughout(row):
		return false, t.fault(t.numbers[row], nil, "this could be a job or a row of totals", "say which: --totals keep or --totals skip")
	case s.onlyTextFrom(row+1) && adds && odd && !routed && (gaps || s.addsUpThroughout(row) && len(s.needed) > 1):
		s.caution("%s, %s, was left out, as it adds up the rows above it; say --totals skip if that is right, or --totals keep if it is a job", place, model.Quote(name))
		return true, nil
	case (total || statistic) && odd, last && !routed && s.id != nil && (adds && (odd || s.kept > 2 && (gaps || s.addsUpThroughout(row))) || s.after && odd):
		s.caution("%s, %s, was planned as a job, though it may sum up the others; say --totals keep or --totals skip", place, model.Quote(name))
	}
	return false, nil
}

// sumsOne is for a subtotal of one row.
func (s *summaries) sumsOne(values []float64) bool {
	return len(values) > 0 && s.kept == 1 && s.Totals == "" && near(values[0], s.tallies[0].all)
}

// isText reports whether a row's only cell is a line of text, and not a job that lacks the rest.
func (s *summaries) isText(row int, text string, odd bool) bool {
	t := s.t
	apart := row > 0 && t.numbers[row] > t.numbers[row-1]+1 || s.after
	switch {
	case len(s.needed) == 0 && len(s.tallies) == 0 && row > 0: // a machine may have nothing but its id
		return apart && s.onlyTextFrom(row) && strings.Count(text, " ") > 1 && !cell.LooksDated(text)
	case isAmount(text) || cell.LooksDated(text) && !apart || filled(t.Rows[len(t.Rows)/2].Cells) < 2 && len(t.columns) < 2:
		return false
	case s.id != nil && s.id.cells[row] != "":
		return odd && (apart || strings.Contains(text, " ") || len(text) > 12) || row == 0 && strings.Contains(text, " ") && shape(text) != shape(s.id.cells[1])
	}
	return apart || strings.Contains(text, " ")
}

func (s *summaries) onlyTextFrom(row int) bool {
	for ; row < s.t.len(); row++ {
		if len(slices.DeleteFunc(slices.Clone(s.t.columns), func(c *column) bool { return c.cells[row] == "" })) > 1 {
			return false
		}
	}
	return true
}

func (s *summaries) describesThroughout(row int) bool {
	return len(s.needed) > 0 && !slices.ContainsFunc(s.needed, func(c *column) bool {
		var above tally
		for _, text := range c.cells[:row] {
			above.add(amount(text))
		}
		return above.count > 0 && !above.describes(amount(c.cells[row]))
	})
}

func (s *summaries) addsUpThroughout(row int) bool {
	return !slices.ContainsFunc(s.needed, func(c *column) bool {
		total := 0.0
		for _, text := range c.cells[:row] {
			total += amount(text)
		}
		return !near(amount(c.cells[row]), total)
	})
}
