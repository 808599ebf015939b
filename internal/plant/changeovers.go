package plant

// Forbidden is the duration of a change that may not be made directly.
const Forbidden = Never

// AnyFamily stands in a changeover for any other family: neither the same, nor none.
const AnyFamily = -2

// Changeover is the setup between two families.
type Changeover struct {
	From, To int32
	Duration int64
}

// Changeovers is the setups that are listed for one machine, one group, or all machines.
type Changeovers struct {
	Rows []Changeover

	features Features
	families int
	matrix   []int64 // by from, then to; -1 where none is listed. Nil if it would be large and mostly empty
	sparse   map[[2]int32]int64
}

// NewChangeovers indexes rows among so many families. Of two rows for one pair, the later counts.
func NewChangeovers(families int, rows []Changeover) *Changeovers {
	c := &Changeovers{Rows: rows, families: families}
	for _, row := range rows {
		c.features.add(ForbiddenChanges, row.Duration == Forbidden)
		c.features.add(Wildcards, row.From == AnyFamily || row.To == AnyFamily)
	}
	if families*families > 16*len(rows)+1024 || c.features.Has(Wildcards) {
		c.sparse = make(map[[2]int32]int64, len(rows))
		for _, row := range rows {
			c.sparse[[2]int32{row.From, row.To}] = row.Duration
		}
		return c
	}
	c.matrix = make([]int64, families*families)
	for i := range c.matrix {
		c.matrix[i] = -1
	}
	for _, row := range rows {
		c.matrix[int(row.From)*families+int(row.To)] = row.Duration
	}
	return c
}

// Get is the setup from one family to another, if one is listed.
func (c *Changeovers) Get(from, to int32) (duration int64, listed bool) {
	if c.sparse != nil {
		return c.lookUp(from, to)
	}
	duration = c.matrix[int(from)*c.families+int(to)]
	return duration, duration >= 0
}

func (c *Changeovers) lookUp(from, to int32) (duration int64, listed bool) {
	duration, listed = c.sparse[[2]int32{from, to}]
	if listed || from == to || !c.features.Has(Wildcards) {
		return duration, listed
	}
	for _, pair := range [...][2]int32{{from, AnyFamily}, {AnyFamily, to}, {AnyFamily, AnyFamily}} {
		if duration, listed = c.sparse[pair]; listed {
			break
		}
	}
	return duration, listed
}

// Spelt is the same changeovers with a row for each pair, and none for [AnyFamily]. O(families²).
func (c *Changeovers) Spelt() *Changeovers {
	if !c.features.Has(Wildcards) {
		return c
	}
	var rows []Changeover
	for from := range int32(c.families) {
		for to := range int32(c.families) {
			if duration, listed := c.Get(from, to); listed {
				rows = append(rows, Changeover{from, to, duration})
			}
		}
	}
	return NewChangeovers(c.families, rows)
}
