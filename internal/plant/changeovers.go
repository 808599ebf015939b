package plant

// Changeover is the setup between two families.
type Changeover struct {
	From, To int32
	Duration int64
}

// Changeovers is the setups that are listed for one machine, one group, or all machines.
type Changeovers struct {
	Rows []Changeover

	families int
	matrix   []int64 // by from, then to; -1 where none is listed. Nil if it would be large and mostly empty
	sparse   map[[2]int32]int64
}

// NewChangeovers indexes rows among so many families. Of two rows for one pair, the later counts.
func NewChangeovers(families int, rows []Changeover) *Changeovers {
	c := &Changeovers{Rows: rows, families: families}
	if families*families > 16*len(rows)+1024 {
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
		duration, listed = c.sparse[[2]int32{from, to}]
		return duration, listed
	}
	duration = c.matrix[int(from)*c.families+int(to)]
	return duration, duration >= 0
}
