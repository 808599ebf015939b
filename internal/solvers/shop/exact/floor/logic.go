package floor

import (
	"slices"

	"takt/internal/solvers/tools/lcg"
)

// The words in which the rules are stated.

// point is a variable plus a constant: a time, or a count. A finish is often just its start, further on.
type point struct {
	view   lcg.View
	offset int64
}

func (p point) plus(length int64) point { return point{p.view, p.offset + length} }
func (p point) negated() point          { return point{p.view ^ 1, -p.offset} }

func (p point) atLeast(bound int64) lcg.Literal {
	return lcg.Literal{View: p.view, Bound: bound - p.offset}
}
func (p point) atMost(bound int64) lcg.Literal { return p.negated().atLeast(-bound) }

// times is a term of a sum, for a point that is not negative.
func (p point) times(weight int64) lcg.Term {
	return lcg.Term{View: p.view, Threshold: -p.offset, Weight: weight}
}

// count is 1 if a Boolean holds, and else 0.
func count(b lcg.View) point { return point{b, int64(b & 1)} }

func not(b lcg.View) lcg.View { return b ^ 1 }

func (m *Model) lower(p point) int64 { return m.Lower[p.view] + p.offset }
func (m *Model) upper(p point) int64 { return m.Upper(p.view) + p.offset }

// lowerAt and heldAt look back to just before a moment of the search.
func (m *Model) lowerAt(p point, moment int32) int64 {
	bound, _ := m.LowerAt(p.view, moment)
	return bound + p.offset
}

func (m *Model) heldAt(b lcg.View, moment int32) bool { return m.lowerAt(count(b), moment) > 0 }

// register follows each new variable.
func (m *Model) register(means meaning) {
	if means.kind == ownChoice || means.kind == order || means.kind == sharing {
		m.choices = append(m.choices, int32(len(m.meanings)))
	}
	m.meanings = append(m.meanings, means)
	m.listeners = append(m.listeners, nil, nil)
}

func (m *Model) integer(lower, upper int64, means meaning) point {
	m.register(means)
	return point{view: m.Integer(lower, upper)}
}

func (m *Model) time() point { return m.integer(m.earliest, lcg.Horizon, meaning{}) }

// boolean adds a Boolean to branch on.
func (m *Model) boolean(means meaning) lcg.View {
	m.register(means)
	return m.Boolean(means.kind.priority())
}

// clause requires one of some literals.
func (m *Model) clause(literals ...lcg.Literal) {
	kept := literals[:0]
	for _, l := range literals {
		twin := slices.IndexFunc(kept, func(other lcg.Literal) bool { return other.View == l.View })
		if twin < 0 {
			kept = append(kept, l)
		} else {
			kept[twin].Bound = min(kept[twin].Bound, l.Bound)
		}
	}
	m.Broken = m.Broken || !m.Require(kept...)
}

// require requires one of some Booleans.
func (m *Model) require(some ...lcg.View) {
	m.because = m.because[:0]
	for _, b := range some {
		m.because = append(m.because, b.Literal())
	}
	m.clause(m.because...)
}

func (m *Model) imply(when lcg.View, then lcg.Literal) { m.clause(not(when).Literal(), then) }

// all is a Boolean that holds just if all of these do.
func (m *Model) all(these ...lcg.View) lcg.View {
	var open []lcg.View
	for _, b := range these {
		if m.Holds(not(b)) || slices.Contains(open, not(b)) {
			return lcg.False
		}
		if !m.Holds(b) && !slices.Contains(open, b) {
			open = append(open, b)
		}
	}
	switch len(open) {
	case 0:
		return lcg.True
	case 1:
		return open[0]
	}
	all := m.boolean(meaning{})
	for i, b := range open {
		m.require(not(all), b)
		open[i] = not(b)
	}
	m.require(append(open, all)...)
	return all
}

// some is a Boolean that holds just if one of these does, or more.
func (m *Model) some(these ...lcg.View) lcg.View {
	opposites := make([]lcg.View, len(these))
	for i, b := range these {
		opposites[i] = not(b)
	}
	return not(m.all(opposites...))
}

// reaches is a Boolean that holds just if a literal does.
func (m *Model) reaches(l lcg.Literal) lcg.View {
	switch {
	case m.Entails(l):
		return lcg.True
	case m.Entails(l.Not()):
		return lcg.False
	}
	b := m.boolean(meaning{})
	m.imply(b, l)
	m.imply(not(b), l.Not())
	return b
}

// atMost requires that some terms add up to no more than a limit.
func (m *Model) atMost(limit int64, terms []lcg.Term) {
	var most int64
	for _, t := range terms {
		most += t.Cost(m.Upper(t.View))
	}
	if most <= limit {
		return
	}
	sum := m.NewSum(lcg.True)
	sum.Base = 1 - limit
	sum.Terms = slices.DeleteFunc(terms, func(t lcg.Term) bool { return t.Cost(m.Upper(t.View)) == 0 })
	m.listen(m.schedule(sum.Propagate, cheap), viewsOf(sum)...)
}

func viewsOf(sum *lcg.Sum) (views []lcg.View) {
	for _, t := range sum.Terms {
		views = append(views, t.View)
	}
	return views
}

// atMostOne requires that no two of some Booleans hold.
func (m *Model) atMostOne(these []lcg.View) {
	const mostInPairs = 5
	if len(these) > mostInPairs {
		terms := make([]lcg.Term, len(these))
		for i, b := range these {
			terms[i] = count(b).times(1)
		}
		m.atMost(1, terms)
		return
	}
	for i, a := range these {
		for _, b := range these[:i] {
			m.require(not(a), not(b))
		}
	}
}

// oneIf requires that just one of some Booleans holds if another does, and else none.
func (m *Model) oneIf(when lcg.View, these []lcg.View) {
	these = append(slices.Clip(these), not(when))
	m.require(these...)
	m.atMostOne(these)
}
