package floor

import (
	"slices"

	"takt/internal/plant"
)

// Size is about how much a model holds. It errs on the large side.
type Size struct {
	Booleans int
	Pairs    int // of holds, which are looked at but mostly share their Booleans
}

// mostSteps is more than any model can hold, so a larger shop is not even measured.
const mostSteps = 5000

// mostTimedSteps holds where earliness has a cost. The flow in timing.go is found in one go, and grows with their cube.
const mostTimedSteps = 80

// Fits reports whether the model, with the events of one descent, takes no more than half of the memory.
// It is built in one go, so it must also be small enough not to keep a stop waiting.
func (z Size) Fits(memory int64) bool {
	weight := z.Booleans + z.Pairs/4
	return weight <= 110_000 && int64(700*weight) <= memory/2
}

// Measure sizes up the model of some jobs. O(their modes × those modes' choices of resources).
func Measure(shop *plant.Shop, jobs []int) (z Size) {
	tasks, holds, takers := make(map[int32]int), make(map[int32]int), make(map[int32]int)
	steps, intervals, most := 0, 0, mostSteps
	if len(jobs) == len(shop.Jobs) && slices.ContainsFunc(shop.Jobs, func(job plant.Job) bool { return job.EarlyRate > 0 }) {
		most = mostTimedSteps
	}
	for _, job := range jobs {
		for _, operation := range shop.Operations[shop.Jobs[job].First : shop.Jobs[job].Last+1] {
			steps++
			if steps > most || !z.Fits(plant.Never) {
				return Size{Booleans: 1 << 30}
			}
			var counted []int32
			var held [3]bool
			for _, mode := range operation.Modes {
				tasks[mode.Machine]++
				z.Booleans += 2 + tasks[mode.Machine]*perPair(shop, &mode, len(operation.Modes) > 1, tasks[mode.Machine])
				for _, number := range mode.Terms().Needs {
					if slices.Contains(counted, number) {
						continue
					}
					counted, held[shop.Needs[number].During] = append(counted, number), true
					for _, resource := range shop.Needs[number].Choices {
						holds[resource]++
						z.Booleans++
					}
				}
			}
			for _, used := range held {
				if used {
					intervals++
				}
			}
			for _, taken := range operation.Takes {
				takers[taken.Material]++
				z.Booleans += takers[taken.Material] + len(shop.Materials[taken.Material].Receipts)
			}
		}
	}
	for _, job := range jobs {
		if made := shop.Jobs[job].Makes; made != nil {
			z.Booleans += takers[made.Material]
		}
		z.Pairs += len(shop.Jobs[job].After)
	}
	precedences := 0
	for _, count := range holds {
		count = min(count, intervals)
		precedences += count * count
	}
	z.Pairs += precedences / 2
	z.Booleans += min(precedences, intervals*intervals)
	return z
}

// perPair is about how many Booleans relate a mode to each of the other tasks on its machine.
func perPair(shop *plant.Shop, mode *plant.Mode, optional bool, others int) int {
	machine := &shop.Machines[mode.Machine]
	if machine.Unlimited {
		return 0
	}
	booleans, choices, mounted := 1, 0, 0
	if optional {
		booleans++
	}
	if mode.Setup > 0 || len(machine.Changeovers) > 0 {
		booleans += 2
	}
	for _, number := range mode.Terms().Needs {
		need := &shop.Needs[number]
		choices += len(need.Choices)
		for _, resource := range need.Choices {
			if shop.Resources[resource].Mounted {
				mounted += 4 * int(min(1+(need.Amount-1)/shop.Whole, 1<<20))
			}
		}
	}
	if machine.LoadLimit > 0 {
		return 3*booleans + 2*choices + mounted*others + len(shop.Families)
	}
	return booleans + mounted
}
