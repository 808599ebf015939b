package planttest

import (
	"fmt"
	"slices"

	"takt/internal/calendar"
	"takt/internal/plant"
)

// resources adds a few kinds of resource, and needs for each.
func (g *generator) resources() {
	g.shop.Whole = 1 + g.Int64N(2)
	kinds := []func() []int32{g.pool, g.people, g.people}
	if g.has(Duties) {
		kinds = append(kinds, g.posts, g.posts)
	}
	for range 1 + g.IntN(2) {
		members := kinds[g.IntN(len(kinds))]()
		for range 1 + g.IntN(2) {
			g.need(members)
		}
	}
	if g.has(Mounted) {
		g.need(g.moulds())
	}
}

func (g *generator) addResource(resource plant.Resource) int32 {
	resource.Row = len(g.shop.Resources)
	resource.ID = fmt.Sprint("R", resource.Row)
	g.shop.Resources = append(g.shop.Resources, resource)
	return int32(resource.Row)
}

// duty is when someone is there: nil for always.
func (g *generator) duty() *calendar.Calendar {
	if !g.sometimes(Duties, 2) {
		return nil
	}
	return g.calendar(0)
}

// pool is one resource with room for several.
func (g *generator) pool() []int32 {
	capacity := g.shop.Whole + g.Int64N(2*g.shop.Whole+1)
	return []int32{g.addResource(plant.Resource{Capacity: capacity, Calendar: g.duty()})}
}

// people are named, and often work the same hours.
func (g *generator) people() (members []int32) {
	duty := g.duty()
	for range 1 + g.IntN(3) {
		if g.IntN(2) == 0 {
			duty = g.duty()
		}
		members = append(members, g.addResource(plant.Resource{Capacity: g.shop.Whole, Calendar: duty}))
	}
	return members
}

// posts are a crew with head counts: each is on duty for part of the time that the one before it is.
func (g *generator) posts() (members []int32) {
	var joint calendar.Joint
	duty := g.duty()
	for post := range 2 + g.IntN(2) {
		members = append(members, g.addResource(plant.Resource{Post: post + 1, Capacity: g.shop.Whole, Calendar: duty}))
		if g.IntN(3) > 0 {
			duty = joint.Of(duty, g.calendar(0))
		}
	}
	return members
}

func (g *generator) moulds() (members []int32) {
	for range 1 + g.IntN(2) {
		capacity := g.shop.Whole * (1 + g.Int64N(4)/3)
		members = append(members, g.addResource(plant.Resource{Capacity: capacity, Mounted: g.IntN(8) > 0}))
	}
	return members
}

// need asks for some of the members, as a skill would, for the work of a machine, a family, some jobs or all.
func (g *generator) need(members []int32) {
	need := plant.Need{Choices: members, Amount: g.shop.Whole, During: plant.During(g.IntN(3)), Shared: true}
	if len(members) > 1 && g.IntN(3) == 0 {
		unskilled := g.IntN(len(members))
		need.Choices = slices.Delete(slices.Clone(members), unskilled, unskilled+1)
	}
	var there int64
	for _, choice := range need.Choices {
		there += g.shop.Resources[choice].Capacity
	}
	if g.IntN(3) == 0 {
		need.Amount = 1 + g.Int64N(min(there, 2*g.shop.Whole))
	}
	if need.Amount%g.shop.Whole != 0 && need.Amount > g.shop.Resources[need.Choices[0]].Capacity {
		need.Amount = 1
	}
	machine, family, jobs := int32(g.IntN(len(g.shop.Machines))), g.family(), g.Uint64()
	selector := g.IntN(5)
	need.Shared = selector < 4
	g.eachMode(func(operation int, mode *plant.Mode) {
		ofJob := jobs>>(g.shop.Operations[operation].Job%64)&1 == 1
		if []bool{true, true, mode.Machine == machine, mode.Family == family, ofJob}[selector] {
			terms := ownTerms(mode)
			terms.Needs = append(slices.Clip(terms.Needs), int32(len(g.shop.Needs)))
		}
	})
	g.shop.Needs = append(g.shop.Needs, need)
}
