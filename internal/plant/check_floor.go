package plant

import (
	"cmp"
	"fmt"
	"slices"
)

// The rules that tie operations on different machines together: resources, stock, and work that is running.

// change is a step in what is held of a resource, or in what is lacking of a material.
type change struct {
	at, amount int64
	operation  int
}

// firstExcess is the first change that takes the level above a limit, or nil. What falls at a moment goes before what rises.
func firstExcess(changes []change, limit int64) *change {
	slices.SortFunc(changes, func(a, b change) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.amount, b.amount)) })
	var level int64
	for i := range changes {
		level += changes[i].amount
		if level > limit {
			return &changes[i]
		}
	}
	return nil
}

func (c *checker) hold(operation int, use Use, from, to int64) {
	c.held[use.Resource] = append(c.held[use.Resource], change{from, use.Amount, operation}, change{to, -use.Amount, operation})
}

// demand is one need of a load: once for the load, or for one of its operations.
type demand struct {
	need      int32
	operation int // -1 where the load needs it once
}

// checkUses tests that a load holds just what it needs, and books that.
func (c *checker) checkUses(load []int, setup, work int64) {
	if len(c.shop.Resources) == 0 {
		return
	}
	first := load[0]
	demandOf := func(need int32, operation int) demand {
		if c.shop.Needs[need].Shared {
			return demand{need, -1}
		}
		return demand{need, operation}
	}
	var wanted []demand
	given := make(map[demand][]Use)
	for _, operation := range load {
		for _, number := range c.mode(operation).Terms().Needs {
			inSetup, inRun := c.shop.Needs[number].Held(setup, work)
			c.require(!inSetup || c.SetupStart[first] < c.SetupFinish[first], first, "does not say when its setup is")
			if key := demandOf(number, operation); (inSetup || inRun) && !slices.Contains(wanted, key) {
				wanted = append(wanted, key)
			}
		}
		for _, use := range c.UsesOf(operation) {
			key := demandOf(use.Need, operation)
			given[key] = append(given[key], use)
			from, to := c.shop.Needs[use.Need].Holds(c.Timetable, first)
			c.hold(operation, use, from, to)
		}
	}
	for _, key := range wanted {
		if !c.meets(given[key], &c.shop.Needs[key.need]) {
			c.require(false, max(key.operation, first), fmt.Sprintf("lacks what row %d of the needs asks for", key.need+1))
		}
		delete(given, key)
	}
	c.require(len(given) == 0, first, "holds a resource that it does not need")
}

// meets reports whether some uses make up a need.
func (c *checker) meets(uses []Use, need *Need) bool {
	var total int64
	for _, use := range uses {
		_, allowed := slices.BinarySearch(need.Choices, use.Resource)
		if !allowed || use.Amount <= 0 || use.Amount > need.Amount || len(uses) > 1 && use.Amount%c.shop.Whole != 0 {
			return false
		}
		total += use.Amount
	}
	return total == need.Amount
}

// checkMounted tests that the tools on a machine stay between two loads with no setup, and books them for the gap.
func (c *checker) checkMounted(before, load []int) {
	mounted := func(load []int) (uses []Use) {
		for _, operation := range load {
			for _, use := range c.UsesOf(operation) {
				if c.shop.Resources[use.Resource].Mounted && !slices.Contains(uses, use) {
					uses = append(uses, use)
				}
			}
		}
		return uses
	}
	now := mounted(load)
	for _, was := range mounted(before) {
		if slices.ContainsFunc(now, func(use Use) bool { return use.Need == was.Need }) {
			c.require(slices.Contains(now, was), load[0], "has another tool, and no setup")
			c.hold(load[0], was, c.Finish[before[0]], c.Start[load[0]])
		}
	}
}

func (c *checker) checkCapacities() {
	for number, changes := range c.held {
		resource := &c.shop.Resources[number]
		if excess := firstExcess(changes, resource.Capacity); excess != nil {
			c.require(false, excess.operation, fmt.Sprintf("needs more of %q than there is", resource.ID))
		}
	}
}

func (c *checker) checkStock(finished []int64) {
	lacking := make([][]change, len(c.shop.Materials))
	for number, material := range c.shop.Materials {
		for _, receipt := range material.Receipts {
			lacking[number] = append(lacking[number], change{at: receipt.At, amount: -receipt.Amount})
		}
	}
	for number, job := range c.shop.Jobs {
		if made := job.Makes; made != nil {
			lacking[made.Material] = append(lacking[made.Material], change{at: finished[number], amount: -made.Amount})
		}
	}
	for number, operation := range c.shop.Operations {
		for _, taken := range operation.Takes {
			lacking[taken.Material] = append(lacking[taken.Material], change{c.Start[number], taken.Amount, number})
		}
	}
	for number, changes := range lacking {
		if excess := firstExcess(changes, 0); excess != nil {
			c.require(false, excess.operation, fmt.Sprintf("starts before there is enough %q", c.shop.Materials[number].Name))
		}
	}
}

// claim is something that running work has: its machine, its job, or a resource.
type claim struct{ kind, number int }

func (c *checker) claims(operation int) []claim {
	claims := []claim{{0, c.Machine[operation]}, {1, c.shop.Operations[operation].Job}}
	for _, use := range c.UsesOf(operation) {
		if held := (claim{2, int(use.Resource)}); !slices.Contains(claims, held) {
			claims = append(claims, held)
		}
	}
	return claims
}

// checkRunning tests that running work goes on at its first working moment, unless it shares a claim with other running work.
func (c *checker) checkRunning() {
	var running []int
	claimants := make(map[claim]int)
	for operation := range c.shop.Operations {
		if !c.shop.Operations[operation].Running {
			continue
		}
		running = append(running, operation)
		for _, claim := range c.claims(operation) {
			claimants[claim]++
		}
	}
	for _, operation := range running {
		mode := c.mode(operation)
		shares := slices.ContainsFunc(c.claims(operation), func(own claim) bool { return claimants[own] > 1 })
		if shares || mode.Work == 0 || mode.Pinned != Never {
			continue
		}
		first, _ := c.runTime[operation].Place(c.shop.Machines[mode.Machine].Start, mode.Work, mode.Pause)
		c.require(c.Start[operation] == first, operation, "is running, but does not go on at once")
	}
}
