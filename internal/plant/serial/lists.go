package serial

import (
	"slices"

	"takt/internal/plant"
)

// ListsOf is lists that give about the plan of a timetable, each saying more than the one before: its machines and
// loads; its people too; and when each operation starts.
func ListsOf(shop *plant.Shop, t *plant.Timetable) []List {
	plain := List{Order: t.ByStart(), Choices: slices.Repeat([]Choice{Free}, len(t.Start))}
	for operation := range plain.Choices {
		choice := &plain.Choices[operation]
		choice.Machine, choice.Behind = int32(t.Machine[operation]), shop.Former != nil
	}
	for number, finished := range shop.Finished(t) {
		job := &shop.Jobs[number]
		plain.Choices[job.Last].Punctual = job.EarlyRate > 0 && job.Earliness(finished) == 0
	}
	GatherLoads(plain, func(operation int) int { return int(t.LoadOf(operation)) })
	plain.Order = behindPredecessors(shop, fixedFirst(shop, Fixed(shop), plain.Order))
	lists := []List{plain}
	if t.Uses != nil {
		staffed := plain.Clone()
		for operation, uses := range t.Uses {
			for _, use := range uses {
				staffed.Choices[operation].Crew = append(staffed.Choices[operation].Crew, use.Resource)
			}
		}
		lists = append(lists, staffed)
	}
	if shop.Features().Has(plant.EarlinessCost | plant.MaxWaits) {
		timed := lists[len(lists)-1].Clone()
		for operation, start := range t.Start {
			timed.Choices[operation].NotBefore = start
		}
		lists = append(lists, timed)
	}
	return lists
}

// GatherLoads brings the operations of each load together where the first of them is listed, and has them share it.
// Loads are numbered from 1.
func GatherLoads(list List, loadOf func(operation int) int) {
	members := make(map[int][]int)
	for _, operation := range list.Order {
		if load := loadOf(operation); load > 0 {
			members[load] = append(members[load], operation)
		}
	}
	if len(members) == 0 {
		return
	}
	order := make([]int, 0, len(list.Order))
	for _, operation := range list.Order {
		load := members[loadOf(operation)]
		if load == nil {
			order = append(order, operation)
		} else if operation == load[0] {
			order = append(order, load...)
			for i, member := range load {
				list.Choices[member].Alone, list.Choices[member].Joins = i == 0, i > 0
			}
		}
	}
	copy(list.Order, order)
}

// Fixed is, by operation, whether it is running or frozen, or something frozen follows it.
func Fixed(shop *plant.Shop) []bool {
	fixed := make([]bool, len(shop.Operations))
	var fix func(operation int)
	fix = func(operation int) {
		if !fixed[operation] {
			fixed[operation] = true
			for before := range shop.Predecessors(operation) {
				fix(before)
			}
		}
	}
	for operation := range fixed {
		fixed[operation] = shop.Operations[operation].Running
	}
	for _, machine := range shop.Machines {
		for _, operation := range machine.Frozen {
			fix(operation)
		}
	}
	return fixed
}

// fixedFirst brings running work to the head of an order, and the rest of what is [Fixed] behind it.
func fixedFirst(shop *plant.Shop, fixed []bool, order []int) []int {
	var running, frozen []int
	others := make([]int, 0, len(order))
	for _, operation := range order {
		switch {
		case shop.Operations[operation].Running:
			running = append(running, operation)
		case fixed[operation]:
			frozen = append(frozen, operation)
		default:
			others = append(others, operation)
		}
	}
	return slices.Concat(running, frozen, others)
}

// behindPredecessors puts off each operation of an order until all that it follows have come.
func behindPredecessors(shop *plant.Shop, order []int) []int {
	mended, followers := make([]int, 0, len(order)), shop.Followers()
	lacking := make([]int, len(order)) // its predecessors, and its own turn
	for operation := range lacking {
		lacking[operation] = 1
		for range shop.Predecessors(operation) {
			lacking[operation]++
		}
	}
	count := func(operation int) {
		lacking[operation]--
		if lacking[operation] == 0 {
			mended = append(mended, operation)
		}
	}
	for _, operation := range order {
		next := len(mended)
		for count(operation); next < len(mended); next++ {
			job := shop.Operations[mended[next]].Job
			if mended[next] < shop.Jobs[job].Last {
				count(mended[next] + 1)
				continue
			}
			for _, follower := range followers[job] {
				count(shop.Jobs[follower].First)
			}
		}
	}
	return mended
}

// Anchored reports whether an operation is pinned so that it may be listed before its predecessors.
func Anchored(shop *plant.Shop, operation int) bool {
	own := &shop.Operations[operation]
	loose := func(mode plant.Mode) bool { return mode.Pinned == plant.Never }
	return len(own.Takes) == 0 && !own.Running && !slices.ContainsFunc(own.Modes, loose)
}
