package bound

import (
	"bytes"
	"encoding/gob"
	"iter"
)

// column is one route for a tree. A checkpoint holds its exported fields, and the rest follows from them.
type column struct {
	Places []place
	Cost   float64 // the jobs' own, without prices
	Weight float64 // its share in the tree's mix
	Idle   int     // rounds since it last had weight
	uses   []use
}

// place is where and when a route does one operation.
type place struct {
	Option int32
	Start  int64
}

// use is how much a route takes of a cell.
type use struct {
	cell   int32
	amount float32
}

// columns is the known routes, by tree. The weights of each tree's add up to 1.
type columns [][]column

// inUse yields the columns that have weight, with their trees.
func (all columns) inUse() iter.Seq2[int, *column] {
	return func(yield func(int, *column) bool) {
		for tree, own := range all {
			for i := range own {
				if own[i].Weight > 0 && !yield(tree, &own[i]) {
					return
				}
			}
		}
	}
}

// mostSavedPlaces keeps the columns in a checkpoint to about 5 MB.
const mostSavedPlaces = 400_000

// GobEncode saves all columns, or else those in use, or else none, as there is room.
func (all columns) GobEncode() ([]byte, error) {
	saved := [][]column(all)
	if countPlaces(saved) > mostSavedPlaces {
		saved = make([][]column, len(all))
		for tree, c := range all.inUse() {
			saved[tree] = append(saved[tree], *c)
		}
	}
	if countPlaces(saved) > mostSavedPlaces {
		saved = nil
	}
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(saved)
	return buffer.Bytes(), err
}

// GobDecode reads what GobEncode saved.
func (all *columns) GobDecode(data []byte) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode((*[][]column)(all))
}

func countPlaces(all [][]column) (count int) {
	for _, own := range all {
		for _, c := range own {
			count += len(c.Places)
		}
	}
	return count
}

// column is the route that does a tree's operations at these places.
func (g *grid) column(tree []int, places []place) column {
	c := column{Places: places, uses: g.uses(nil, tree, places)}
	g.follow(tree, places, func(operation int, o *option, start int64) {
		j, finished := g.Operations[operation].Job, g.finishOf(o, start)+o.wait
		c.Cost += o.fee
		if operation == g.Jobs[j].Last {
			c.Cost += g.costs[j].at(finished)
		}
		if o.early {
			c.Cost += float64(g.Jobs[j].Earliness(finished))
		}
	})
	return c
}

// follow visits a tree's operations with their places.
func (n *network) follow(tree []int, places []place, visit func(operation int, o *option, start int64)) {
	for _, j := range tree {
		for o := n.Jobs[j].First; o <= n.Jobs[j].Last; o++ {
			visit(o, &n.options[o][places[0].Option], places[0].Start)
			places = places[1:]
		}
	}
}
