package resolve

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"takt/internal/model"
	"takt/internal/plant"
)

// listedSetup is a changeover, with the row that lists it.
type listedSetup struct {
	plant.Changeover
	row int
}

// mostSpelt is how many pairs of families, in all tables, may be listed in place of "*". More methods know such lists.
const mostSpelt = 1_000_000

// addChangeovers makes one table for each id or group that the setups name, and one for those that name none.
// Rows about families that nothing here has are left out, as a plant's full matrix has many.
func (r *Resolver) addChangeovers() {
	table, byLabel, count := r.in.Table(model.Setups), make(map[string][]listedSetup), 0
	unknown := make(map[string]bool)
	family := func(field string, row int) (int32, bool) {
		if table.Text(field, row) == "*" && r.in.Rules >= model.FloorRules {
			return plant.AnyFamily, true
		}
		family, ok := r.families[table.Text(field, row)]
		if !ok {
			unknown[table.Text(field, row)] = true
		}
		return family, ok
	}
	for row, duration := range table.Ticks("duration") {
		from, knownFrom := family("from", row)
		to, knownTo := family("to", row)
		if !knownFrom || !knownTo {
			continue
		}
		if table.Flag("forbidden", row) {
			duration = plant.Forbidden
		} else if !table.Given("duration", row) {
			r.FailCell(model.Setups, row, "duration", "is missing", `give it, or set "forbidden" to true`)
		}
		for _, label := range labelsOf(table, row) {
			byLabel[label] = append(byLabel[label], listedSetup{plant.Changeover{From: from, To: to, Duration: duration}, row})
			if count++; count > model.Setups.Limit() {
				r.FailLimit(model.Setups)
				return
			}
		}
	}
	r.cautionFamilies(unknown)
	tables := make(map[string]*plant.Changeovers)
	for _, label := range slices.Sorted(maps.Keys(byLabel)) {
		tables[label] = plant.NewChangeovers(len(r.families), r.distinct(byLabel[label]))
		if len(byLabel)*len(r.families)*len(r.families) <= mostSpelt {
			tables[label] = tables[label].Spelt()
		}
	}
	for m := range r.in.Shop.Machines {
		machine := &r.in.Shop.Machines[m]
		for _, label := range append(r.labels(m), everyMachine) {
			if tables[label] != nil && !machine.Unlimited {
				machine.Changeovers = append(machine.Changeovers, tables[label])
			}
		}
	}
}

// everyMachine is the label of a row that names no machine.
const everyMachine = ""

func labelsOf(table *model.Table, row int) []string {
	if names := table.Names("machine", row); names != nil {
		return names
	}
	return []string{everyMachine}
}

// distinct drops repeated rows, and refuses two that contradict each other.
func (r *Resolver) distinct(listed []listedSetup) []plant.Changeover {
	pair := func(a, b listedSetup) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }
	slices.SortFunc(listed, func(a, b listedSetup) int { return cmp.Or(pair(a, b), a.row-b.row) })
	rows := make([]plant.Changeover, 0, len(listed))
	for i, setup := range listed {
		if i == 0 || pair(listed[i-1], setup) != 0 {
			rows = append(rows, setup.Changeover)
		} else if setup.Duration != listed[i-1].Duration {
			r.FailCell(model.Setups, setup.row, "duration",
				fmt.Sprintf("differs from row %d, which is for the same machine and families", listed[i-1].row+1), "keep one of them")
		}
	}
	return rows
}

// cautionFamilies speaks up where the setups' names look as if they were meant to match those in use, and do not.
func (r *Resolver) cautionFamilies(unknown map[string]bool) {
	if len(unknown) > 0 && len(r.families) == 0 {
		r.Caution(`the setups are not used, as no job or operation has a "family"`)
		return
	}
	if name, like := misspelt(unknown, r.in.Shop.Families); name != "" {
		r.Caution("the setups for the family %s are not used for %s, which is spelt differently", model.Quote(name), model.Quote(like))
	}
}

// misspelt finds an unknown name that differs from a known one only in its case, or in what stands between its words.
func misspelt(unknown map[string]bool, known []string) (name, like string) {
	if len(unknown) == 0 {
		return "", ""
	}
	folded := make(map[string]string)
	for _, name := range known {
		folded[letters(name)] = name
	}
	for _, name := range slices.Sorted(maps.Keys(unknown)) {
		if like := folded[letters(name)]; like != "" {
			return name, like
		}
	}
	return "", ""
}

// letters is a name in lower case, without what may stand between its words.
func letters(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-.", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
