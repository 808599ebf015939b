package diff

import (
	"hash/maphash"
	"maps"
	"slices"

	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/tools/assign"
)

// pairLanes gives each lane of the second schedule the lane of the first that it continues, or -1. That is the one of
// its name, unless more operations stay in place when like machines trade names.
func pairLanes(before, after model.Scheduled, former [][]seat) []int {
	kinds, kindOf := machineKinds(after.Instance), make(map[string]uint64)
	for m, kind := range kinds {
		kindOf[after.Instance.Machines.ID(m)] = kind
	}
	edges := make([][]assign.Edge, len(former))
	for l, lane := range after.Schedule.Lanes {
		shared := make(map[int][]int)
		for _, was := range former[l] {
			if was.position > 0 {
				shared[was.lane] = append(shared[was.lane], was.position)
			}
		}
		for _, other := range slices.Sorted(maps.Keys(shared)) {
			name, worth := before.Schedule.Lanes[other].Machine, int64(len(former)+1)*int64(riseLength(shared[other]))
			if name == lane.Machine {
				edges[l] = append(edges[l], assign.Edge{Column: int32(other), Cost: -worth - 1}) // names decide a tie, and nothing more
			} else if kind, ok := kindOf[name]; ok && kind == kindOf[lane.Machine] && !countsMoves(after.Instance) {
				edges[l] = append(edges[l], assign.Edge{Column: int32(other), Cost: -worth})
			}
		}
	}
	return cheapestMatching(edges, len(before.Schedule.Lanes))
}

// cheapestMatching gives each row a column of its own, or -1, which costs nothing.
func cheapestMatching(edges [][]assign.Edge, columns int) []int {
	for row := range edges {
		edges[row] = append(edges[row], assign.Edge{Column: int32(columns + row)})
	}
	solver := assign.New(len(edges), columns+len(edges))
	solver.Solve(edges, func(int) bool { return false }) // with a spare column for each row, it cannot fail
	for row, column := range solver.ColumnOf {
		if column >= columns {
			solver.ColumnOf[row] = -1
		}
	}
	return solver.ColumnOf
}

// machineKinds is a hash, for each machine, of all that the instance says about it but its name.
func machineKinds(in *model.Instance) []uint64 {
	kinds, seed := make([]uint64, in.Machines.Len), maphash.MakeSeed()
	mix := func(machine int, value uint64) {
		kinds[machine] = maphash.Comparable(seed, [2]uint64{kinds[machine], value})
	}
	for _, field := range in.Spec.Fields(model.Machines) {
		for m, ticks := range in.Machines.Ticks(field.Name) {
			mix(m, maphash.Comparable(seed, ticks))
		}
	}
	for _, field := range in.Spec.Fields(model.Jobs) {
		for job := 0; field.Kind == model.Durations && job < in.Jobs.Len; job++ {
			for m, ticks := range in.Jobs.List(field.Name, job) {
				mix(m, maphash.Comparable(seed, ticks))
			}
		}
	}
	if in.Shop == nil {
		return kinds
	}
	tables := make(map[*plant.Changeovers]uint64)
	for m, machine := range in.Shop.Machines {
		mix(m, maphash.Comparable(seed, machine.Calendar))
		mix(m, maphash.Comparable(seed, machine.Family))
		mix(m, maphash.Comparable(seed, machine.Unlimited))
		mix(m, maphash.Comparable(seed, machine.LoadLimit))
		for _, table := range machine.Changeovers {
			if _, known := tables[table]; !known {
				for _, row := range table.Rows {
					tables[table] += maphash.Comparable(seed, row)
				}
			}
			mix(m, tables[table])
		}
	}
	for o, operation := range in.Shop.Operations {
		for _, mode := range operation.Modes {
			m := int(mode.Machine)
			mode.Machine, mode.Row = 0, int32(o)
			mix(m, maphash.Comparable(seed, mode))
		}
	}
	return kinds
}

// countsMoves reports whether moves have a cost. Machines then keep their names, as they do for that cost.
func countsMoves(in *model.Instance) bool { return in.Shop != nil && in.Shop.Former != nil }
