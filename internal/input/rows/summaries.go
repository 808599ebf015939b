package rows

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// tally is the running statistics of a column of amounts.
type tally struct {
	*table.Column
	all, since, least, most float64 // since is from the last subtotal
	count                   int
}

func near(x, y float64) bool { return math.Abs(x-y) <= 1e-6*y }

func (t *tally) adds(value float64) bool {
	return t.count > 1 && value > 0 && (near(value, t.all) || near(value, t.since))
}

func (t *tally) describes(value float64) bool {
	return t.count > 0 && (math.Abs(value-t.all/float64(t.count)) <= 0.5 || value == t.least || value == t.most ||
		value == float64(t.count))
}

func (t *tally) add(value float64) {
	if math.IsNaN(value) {
		return
	} else if t.count++; t.count == 1 {
		t.least, t.most = value, value
	}
	t.all += value
	t.since += value
	t.least = min(t.least, value)
	t.most = max(t.most, value)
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
	return spelling.Says(list, strings.Join(words, " ")) || spelling.Says(list, words[0]) ||
		spelling.Says(list, words[len(words)-1]) ||
		len(runes) > 2 && unicode.Is(unicode.Han, runes[len(runes)-1]) &&
			spelling.Says(list, string(runes[len(runes)-2:]))
}

// shape tells ids such as W-101 from words.
func shape(text string) (s [3]bool) {
	return [3]bool{cell.HasDigit(text), strings.Contains(text, " "), !cell.HasDigit(text) && len([]rune(text)) > 3 ||
		!cell.HasDigit(text) && len(text) > 3}
}

// summaries finds the rows of a table that are about the others: totals, averages, and lines of text.
type summaries struct {
	*table.Book
	t       *table.Table
	id      *table.Column
	tallies []*tally
	needed  []*table.Column // a job has a number in each of these
	route   []*table.Column // an operation names one of these
	shapes  map[[3]bool]bool
	kept    int
	after   bool // the row above was dropped
}

// DropSummaries leaves out the rows that are about the others: totals, averages and lines of text.
func DropSummaries(b *table.Book, t *table.Table) (err error) {
	if b.Totals == "keep" || t.Len() < 2 || t.Section == model.Needs || t.Section == model.Frozen {
		return nil
	}
	s := &summaries{Book: b, t: t, shapes: map[[3]bool]bool{}, route: t.Holding("step", "machine", "centre")}
	ids := t.Holding("id")
	if len(ids) > 0 {
		s.id = slices.MinFunc(ids, table.ByMerit)
	}
	for _, c := range t.Columns {
		kind := b.Kind(t.Section, c.Holds)
		if !c.Most(cell.HasDigit) && !cell.HasDigit(c.Cells[0]) {
			continue
		} else if (kind.Time() || kind == model.Weight || kind == model.TimeOfDay) && c.Label == "" {
			s.needed = append(s.needed, c)
		}
		if (kind == model.Duration || kind == model.Rate) && c.Holds != "tail" {
			s.tallies = append(s.tallies, &tally{Column: c})
		}
	}
	for _, c := range t.Columns {
		if c.Holds == "quantity" && len(s.tallies) == 0 || c.Label != "" && c.Holds != "duration" &&
			c.Holds != "id" && t.Column("duration", "first") == nil && c.Most(cell.IsNumber) {
			s.tallies = append(s.tallies, &tally{Column: c})
		}
	}
	values := make([]float64, len(s.tallies))
	t.Filter(func(row int) bool {
		for i, sum := range s.tallies {
			values[i] = cell.Amount(sum.Cells[row])
		}
		drop, fault := s.judge(row, values)
		s.after = drop
		if fault != nil {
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
			s.kept++
			if s.id != nil && s.kept < 1000 {
				s.shapes[shape(s.id.Cells[row])] = true
			}
		}
		return !drop
	})
	return err
}

// judge says whether to drop a row. A label alone does not make a total, since a customer may be called Total: the row
// must also add up, or be no whole job.
func (s *summaries) judge(row int, values []float64) (drop bool, _ error) {
	t := s.t
	last := row == s.t.Len()-1
	adds := false
	for i, sum := range s.tallies {
		adds = adds || sum.adds(values[i]) && (i == 0 || math.IsNaN(values[0]))
	}
	gaps := s.kept > 0 && slices.ContainsFunc(s.needed, func(c *table.Column) bool {
		return !cell.HasDigit(c.Cells[row])
	}) || len(s.needed) == 0 && len(values) == 0
	if !adds && !gaps && row < t.Len()-10 && !s.after {
		return false, nil
	}
	var cells []string
	for _, c := range t.Columns {
		if c.Cells[row] != "" {
			cells = append(cells, c.Cells[row])
		}
	}
	name := cells[0]
	place := t.Place(t.Numbers[row], nil)
	if s.id != nil {
		name = s.id.Cells[row]
	}
	nameless := s.id == nil || name == "" && s.id.Cells[0] != ""
	says := func(list string) bool {
		return labels(list, name) ||
			nameless && slices.ContainsFunc(cells, func(text string) bool { return labels(list, text) })
	}
	total := says("total")
	statistic := says("statistic")
	routed := slices.ContainsFunc(s.route, func(c *table.Column) bool { return c.Cells[row] != "" })
	odd := s.id != nil && name != "" && s.kept > 0 && !s.shapes[shape(name)]
	switch {
	case len(cells) == 1 && s.isText(row, cells[0], odd) && !total:
		if s.onlyTextFrom(row) {
			s.Note("%s was left out as a line of text (--totals keep)", place)
		} else {
			s.Caution("%s was left out, as it holds only %s; if it says something of the rows below it, "+
				"give that a column", place, model.Quote(cells[0]))
		}
		return true, nil
	case total && (adds || gaps && (len(s.needed) > 0 || spelling.Says("total", cells[0])) || s.after ||
		s.sumsOne(values)),
		statistic && (odd || nameless || s.after) && !routed && (s.after || gaps && len(s.needed) > 0 ||
			row >= t.Len()-10 && s.describesThroughout(row)),
		nameless && adds && !routed && (s.id != nil || last && gaps), s.id != nil && name != "" && gaps && adds &&
			slices.ContainsFunc(cells, func(text string) bool { return spelling.Says("total", text) }),
		last && s.Totals == "skip" && table.IsWork(t.Section):
		s.Note("%s was left out as a row of totals (--totals keep)", place)
		return true, nil
	case last && total && s.id != nil && table.IsWork(t.Section) && labels("total",
		strings.Fields(name + " total")[0]), last && adds && s.id == nil && s.kept > 3 && s.addsUpThroughout(row):
		return false, t.Fault(t.Numbers[row], nil, "this could be a job or a row of totals",
			"say which: --totals keep or --totals skip")
	case s.onlyTextFrom(row+1) && adds && odd && !routed && (gaps || s.addsUpThroughout(row) && len(s.needed) > 1):
		s.Caution("%s, %s, was left out, as it adds up the rows above it; say --totals skip if that is right, "+
			"or --totals keep if it is a job", place, model.Quote(name))
		return true, nil
	case (total || statistic) && odd, last && !routed && s.id != nil &&
		(adds && (odd || s.kept > 2 && (gaps || s.addsUpThroughout(row))) || s.after && odd):
		s.Caution("%s, %s, was planned as a job, though it may sum up the others; say --totals keep or --totals skip",
			place, model.Quote(name))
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
	apart := row > 0 && t.Numbers[row] > t.Numbers[row-1]+1 || s.after
	switch {
	case len(s.needed) == 0 && len(s.tallies) == 0 && row > 0: // a machine may have nothing but its id
		return apart && s.onlyTextFrom(row) && strings.Count(text, " ") > 1 && !cell.LooksDated(text)
	case cell.IsAmount(text) || cell.LooksDated(text) && !apart || table.Filled(t.Rows[len(t.Rows)/2].Cells) < 2 &&
		len(t.Columns) < 2:
		return false
	case s.id != nil && s.id.Cells[row] != "":
		return odd && (apart || strings.Contains(text, " ") || len(text) > 12) ||
			row == 0 && strings.Contains(text, " ") && shape(text) != shape(s.id.Cells[1])
	}
	return apart || strings.Contains(text, " ")
}

func (s *summaries) onlyTextFrom(row int) bool {
	for ; row < s.t.Len(); row++ {
		if len(slices.DeleteFunc(slices.Clone(s.t.Columns),
			func(c *table.Column) bool { return c.Cells[row] == "" })) > 1 {
			return false
		}
	}
	return true
}

func (s *summaries) describesThroughout(row int) bool {
	return len(s.needed) > 0 && !slices.ContainsFunc(s.needed, func(c *table.Column) bool {
		var above tally
		for _, text := range c.Cells[:row] {
			above.add(cell.Amount(text))
		}
		return above.count > 0 && !above.describes(cell.Amount(c.Cells[row]))
	})
}

func (s *summaries) addsUpThroughout(row int) bool {
	return !slices.ContainsFunc(s.needed, func(c *table.Column) bool {
		total := 0.0
		for _, text := range c.Cells[:row] {
			total += cell.Amount(text)
		}
		return !near(cell.Amount(c.Cells[row]), total)
	})
}
