package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
)

// uncounted is the count of a shift or of downtime that gives none.
const uncounted = -1

// duty is what the shifts and the downtime say of one resource.
type duty struct {
	shifts  []countedShift
	down    []countedStretch
	weekly  bool
	counted bool  // some row has a count, so the resource is a group of posts
	heads   int64 // on duty in a shift without a count
}

type countedShift struct {
	calendar.Shift
	count int64
}

type countedStretch struct {
	calendar.Stretch
	count int64
}

// resourceLabels are the names by which a row can mean a resource: its id, and its groups.
func (r *Resolver) resourceLabels(row int) []string {
	table := r.in.Table(model.Resources)
	labels := append([]string{table.ID(row)}, table.Names("group", row)...)
	slices.Sort(labels)
	return slices.Compact(labels)
}

// readDuties is the duty of each row of the resources.
func (r *Resolver) readDuties() []duty {
	resources := r.in.Table(model.Resources)
	duties, members := make([]duty, resources.Len), make(map[string][]int)
	for row := range resources.Len {
		for _, label := range r.resourceLabels(row) {
			members[label] = append(members[label], row)
		}
	}
	total := 0
	for _, section := range []model.Section{model.Shifts, model.Downtime} {
		table := r.in.Table(section)
		for row := 0; row < table.Len && !r.Full(); row++ {
			count := r.headCount(section, row)
			for _, member := range namedIn(r, members, section, row) {
				d := &duties[member]
				d.counted = d.counted || count != uncounted
				if section == model.Shifts {
					d.shifts = append(d.shifts, countedShift{r.shift(row), count})
					d.weekly = d.weekly || r.shift(row).Days != 0
				} else {
					d.down = append(d.down, countedStretch{r.downtime(row), count})
				}
				total++
			}
			if total > maxStretches {
				r.failStretches()
				return nil
			}
		}
	}
	for row := range duties {
		capacity := resources.NumberOr("capacity", row, one)
		duties[row].heads = 1
		if !duties[row].counted {
			continue
		}
		duties[row].heads = capacity.Digits
		if capacity.Places > 0 || capacity.Digits > model.MaxResources {
			r.FailCell(model.Resources, row, "capacity", "is not a number of people, though the resource has head counts", wholePeople)
		}
	}
	return duties
}

var wholePeople = fmt.Sprintf("use a whole number up to %d", model.MaxResources)

func (r *Resolver) headCount(section model.Section, row int) int64 {
	table := r.in.Table(section)
	count := table.Number("count", row)
	switch {
	case !table.Given("count", row):
		return uncounted
	case !table.Given("resource", row):
		r.FailCell(section, row, "count", `stands in a row that names no "resource"`, "name the crew that it counts, or remove it")
	case count.Places > 0 || count.Digits > model.MaxResources:
		r.FailCell(section, row, "count", "is not a number of people", wholePeople)
	}
	return count.Digits
}

// namedIn is the members of the ids and groups in a row's field "resource", rising. It refuses a name that is unknown.
func namedIn[T int | int32](r *Resolver, members map[string][]T, section model.Section, row int) (named []T) {
	table, resources := r.in.Table(section), r.in.Table(model.Resources)
	names := table.Names("resource", row)
	if table.Given("resource", row) && len(names) == 0 {
		r.FailCell(section, row, "resource", "names no resource", "name one")
	}
	for _, name := range names {
		found, known := members[name]
		if !known {
			fault := model.Fault{Section: section, Row: row, Field: "resource", Value: name,
				Reason: "is not a resource or a group of them", Hint: "add it to the resources"}
			if resources.Len > 0 {
				fault.Hint += ", or use one of " + some(resources.Len, resources.ID)
			}
			r.Fail(fault)
		}
		if len(names) == 1 {
			return found
		}
		named = append(named, found...)
	}
	slices.Sort(named)
	return slices.Compact(named)
}

// addResources makes a resource of each row, or one of each post that is ever on duty.
func (r *Resolver) addResources(duties []duty) {
	table, shop := r.in.Table(model.Resources), r.in.Shop
	r.addAmountTick()
	r.posts = make(map[string][]int32)
	ids, laidOut := table.Index(), make(map[string][]*calendar.Calendar)
	for row, d := range duties {
		key := fmt.Sprint(d)
		if _, known := laidOut[key]; !known {
			laidOut[key] = r.layOutPosts(d)
		}
		labels := r.resourceLabels(row)
		for _, label := range labels {
			r.posts[label] = slices.Grow(r.posts[label], 1) // known, even if it is never on duty
		}
		for k, onDuty := range laidOut[key] {
			resource := plant.Resource{ID: table.ID(row), Row: row, Calendar: onDuty, Mounted: table.Flag("mounted", row)}
			resource.Capacity = r.in.AmountTick.Count(table.NumberOr("capacity", row, one))
			number := int32(len(shop.Resources))
			if d.counted {
				resource.ID, resource.Post, resource.Capacity = resource.ID+" "+strconv.Itoa(k+1), k+1, shop.Whole
				r.posts[resource.ID] = append(r.posts[resource.ID], number)
			}
			if other, taken := ids[resource.ID]; taken && other != row {
				r.FailCell(model.Resources, other, "id", "is also the name of a post of "+model.Quote(table.ID(row)), "choose another")
			}
			for _, label := range labels {
				r.posts[label] = append(r.posts[label], number)
			}
			shop.Resources = append(shop.Resources, resource)
		}
		if len(shop.Resources) > model.MaxResources {
			reason := fmt.Sprintf("is over the limit of %d resources and posts", model.MaxResources)
			r.Fail(model.Fault{Section: model.Top, Field: "resources", Reason: reason})
			return
		}
	}
}

// addAmountTick settles the unit of capacities, and of what is needed of them.
func (r *Resolver) addAmountTick() {
	resources, needs := r.in.Table(model.Resources), r.in.Table(model.Needs)
	amounts := []decimal.Number{one}
	for row := range resources.Len {
		amounts = append(amounts, resources.Number("capacity", row))
	}
	for row := range needs.Len {
		if needs.Given("resource", row) {
			amounts = append(amounts, needs.Number("amount", row))
		}
	}
	r.in.AmountTick = r.commonScale(amounts)
	r.in.Shop.Whole = r.in.AmountTick.Count(one)
}

// layOutPosts is the duty of each post: post k is on duty while at least k people are. A resource that has no head
// counts is one post.
func (r *Resolver) layOutPosts(d duty) (posts []*calendar.Calendar) {
	start := r.in.Top.Ticks("start")[0]
	if d.shifts == nil && d.down == nil && start <= slices.Min(r.in.Machines.Ticks("start")) {
		return []*calendar.Calendar{nil}
	}
	present := r.headsPresent(d, start)
	levels := make(map[int64]bool)
	for _, stretch := range present {
		levels[stretch.count] = true
	}
	for _, level := range slices.Sorted(maps.Keys(levels)) {
		var open []calendar.Stretch
		for _, stretch := range present {
			if stretch.count >= level {
				open = append(open, stretch.Stretch)
			}
		}
		onDuty := calendar.New(calendar.Union(open))
		for len(posts) < int(min(level, model.MaxResources+1)) {
			posts = append(posts, onDuty)
		}
	}
	return posts
}

// headsPresent lists the stretches in which somebody is on duty, in order, with how many are.
func (r *Resolver) headsPresent(d duty, start int64) (present []countedStretch) {
	const everybody = 1 << 40
	changes := make(map[int64]int64)
	add := func(count int64, stretches ...calendar.Stretch) {
		for _, stretch := range stretches {
			changes[stretch.From] += count
			changes[stretch.To] -= count
		}
	}
	var whole []calendar.Stretch
	if !d.weekly {
		whole = append(whole, calendar.Stretch{From: start, To: calendar.Never})
	}
	for _, shift := range d.shifts {
		if open := r.layOut([]calendar.Shift{shift.Shift}); shift.count == uncounted {
			whole = append(whole, open...)
		} else {
			add(shift.count, open...)
		}
	}
	add(d.heads, calendar.Union(whole)...)
	for _, down := range d.down {
		if down.count == uncounted {
			down.count = everybody
		}
		add(-down.count, down.Stretch)
	}
	var heads int64
	times := slices.Sorted(maps.Keys(changes))
	for i, at := range times {
		heads += changes[at]
		if heads > 0 {
			present = append(present, countedStretch{calendar.Stretch{From: at, To: times[i+1]}, heads})
		}
	}
	return present
}
