package input

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"takt/internal/input/cell"
	"takt/internal/model"
)

// settleShop makes the decisions that take several of a shop's tables.
func (r *reader) settleShop() {
	r.linkMachines()
	r.linkFamilies()
	jobs, operations := r.table(model.Jobs), r.table(model.Operations)
	for _, c := range operations.holding("release", "due", "deadline", "weight", "after", "quantity") {
		if other := jobs.column(c.field); operations.column("id") == nil || other != nil && c.field != "quantity" {
			c.demote("limit", "only a job has one")
		}
	}
	for _, t := range r.tablesOf(model.Jobs, model.Operations) {
		for _, c := range t.holding("due", "deadline") {
			c.rewrite(func(value string) (string, bool) { return "", cell.IsDate(value) && value >= "2999" }) // ERP systems write this for "never"
			if c.field == "due" && c.Field == "deadline" && !c.named {
				c.note("%s is the due date, which a plan may miss; for a hard limit, say %s", t.place(0, c), flag("column", "deadline="+c.heading))
			}
		}
		if c := t.column("machine"); c != nil && !c.staged && filled(c.cells) < t.len() && t.column("centre", "alternative") == nil && r.table(model.Machines) == nil {
			c.caution("%s: rows that name no machine, such as row %d, may run on any; write \"any\" there, or the machine", t.place(0, c), t.numbers[slices.Index(c.cells, "")])
		}
		if c := t.column("quantity"); c != nil && !t.routed {
			r.cautionNoQuantity(t, c)
		}
		if c := t.column("duration"); c != nil && c.Has("total") && !c.named && t.column("setup") != nil {
			c.caution("%s was read as the time without the setup, which comes on top; if so, say %s; if it includes it, %s",
				t.place(0, c), flag("column", "duration="+c.heading), flag("ignore", t.column("setup").heading))
		}
		if c := t.column("duration"); c != nil && (c.Unit == "day" || c.Unit == "week") && r.table(model.Shifts) != nil {
			c.caution("%s: a day is 24 hours of work, not one day's shifts; give working days as hours", t.place(0, c))
		}
	}
}

// cautionNoQuantity speaks of a job that has none, though its work is timed by the piece.
func (r *reader) cautionNoQuantity(jobs *table, quantity *column) {
	byPiece, operations := map[string]bool{}, r.table(model.Operations)
	for _, rate := range operations.holding("each", "rate") {
		own := operations.column("quantity") != nil
		for _, key := range operations.holding("id", "item") {
			for row, name := range key.values {
				byPiece[key.field+name] = byPiece[key.field+name] || name != "" && rate.values[row] != "" && !own
			}
		}
	}
	for _, row := range jobs.rowsWhere(func(row int) bool { return quantity.values[row] == "" }) {
		if slices.ContainsFunc(jobs.holding("id", "item", "each", "rate"), func(c *column) bool {
			return byPiece[c.field+c.values[row]] || (c.field == "each" || c.field == "rate") && c.values[row] != ""
		}) {
			quantity.caution("%s has no quantity, so the job was timed as one piece; give one", jobs.place(jobs.numbers[row], quantity))
			return
		}
	}
}

// linkMachines looks for the column of the machines' table by which the work names them, if it is not their id.
func (r *reader) linkMachines() {
	machines, used := r.table(model.Machines), newNames(nil)
	for _, t := range r.tablesOf(model.Jobs, model.Operations) {
		centre := t.column("centre")
		for _, c := range t.holding("machine") {
			for row := 0; centre != nil && !c.staged && row < t.len(); row++ {
				c.cells[row] = cmp.Or(c.cells[row], centre.cells[row])
			}
			used.add(c.distinct(1000)...)
		}
	}
	if machines == nil || machines.column("group") != nil && used.overlap(machines.column("group")) > 0 {
		return
	}
	id := machines.column("id")
	for _, c := range machines.columns {
		if c.field != "" || r.ignores(c.heading) || used.overlap(c) == 0 || c.most(cell.IsNumber) && c.Field != "id" || id != nil && slices.Equal(c.cells, id.cells) {
			continue
		}
		if c.values = c.cells; (id == nil || used.overlap(id) == 0) && !c.repeats() && c.Field == "id" {
			if c.use("id", "the work names the machines by it"); id != nil {
				id.demote("plain", "")
			}
		} else if machines.column("group") == nil {
			c.use("group", "the work names the machines by it")
		}
		return
	}
}

// arrange turns the tables as people keep them into those of the model.
func (r *reader) arrange(d *document) (tables []*table, err error) {
	whole := func(t *table) *table { // the report keeps the columns as they were understood
		if t == nil {
			return nil
		}
		copied := *t
		copied.columns = nil
		for _, c := range t.columns {
			own := *c
			copied.columns = append(copied.columns, &own)
		}
		return &copied
	}
	jobs := whole(r.table(model.Jobs))
	machines, err := expandMachines(whole(r.table(model.Machines)))
	if err == nil && jobs != nil && !r.spec.Routed() {
		machines, err = r.alignMiddles(jobs, machines)
	}
	if err != nil || !r.spec.Routed() && len(r.tablesOf(model.Operations, model.Setups, model.Shifts, model.Downtime)) == 0 {
		return []*table{jobs, machines}, err
	}
	var parts []*table
	for _, t := range r.tables {
		switch t.section {
		case model.Jobs:
			if parts = append(parts, jobs); t.stages != nil {
				jobs.numbered()
				parts = append(parts, r.unstack(jobs)...)
				jobs.columns = slices.DeleteFunc(jobs.columns, func(c *column) bool {
					return c.staged || slices.Contains([]string{"setup", "wait", "pause", "base"}, c.field)
				})
			} else if t.routed {
				jobs.section = model.Operations
			}
		case model.Operations:
			if t.stages != nil {
				parts = append(parts, r.unstack(whole(t))...)
			} else {
				parts = append(parts, whole(t))
			}
		case model.Setups:
			parts = append(parts, r.listSetups(whole(t))...)
		case model.Shifts:
			parts = append(parts, listShifts(whole(t))...)
		case model.Downtime:
			parts = append(parts, r.listDowntime(whole(t)))
		default:
		}
	}
	if machines, err = r.nameMachines(d, parts, machines); err != nil {
		return nil, err
	}
	if jobs != nil && jobs.routed {
		jobs = nil
	}
	for _, t := range parts {
		if isWork(t.section) {
			if t, err = r.foldRates(t, jobs); err != nil {
				return nil, err
			}
		}
		if t.section == model.Operations {
			if lifted := r.liftJobs(t, jobs); jobs == nil && r.table(model.Jobs) != nil {
				tables = append(tables, lifted)
			}
		}
		tables = append(tables, t)
	}
	return append(tables, machines), nil
}

// numbered is the table's ids, which are made if it has none.
func (t *table) numbered() *column {
	if id := t.column("id"); id != nil {
		return id
	}
	return t.add("id", nil, func(row int) string { return strconv.Itoa(row + 1) })
}

// expandMachines makes a group of each row that counts several machines.
func expandMachines(t *table) (*table, error) {
	count, id := t.column("count"), t.column("id")
	if count == nil || id == nil {
		return t, nil
	}
	var rows []int
	var ids, groups []string
	for row, name := range id.values {
		number, ok := cell.Exactly(cmp.Or(count.values[row], "1"))
		if !ok || !number.IsInt() || number.Sign() < 0 || !number.Num().IsInt64() || number.Num().Int64() > int64(model.MaxMachines-len(rows)) {
			return nil, model.Faults{{Place: t.place(t.numbers[row], count), Value: count.cells[row], Reason: "is not a count of machines",
				Hint: fmt.Sprintf("give a whole number, and at most %d in all", model.MaxMachines)}}
		}
		for i, n := 1, int(number.Num().Int64()); i <= n; i++ {
			rows, ids, groups = append(rows, row), append(ids, name), append(groups, "")
			if n > 1 {
				ids[len(ids)-1], groups[len(ids)-1] = fmt.Sprint(name, " ", i), name
			}
		}
	}
	t.keep(rows)
	id.values = ids
	group := t.column("group")
	if group == nil {
		group = t.add("group", nil, constant(""))
	}
	for row := range group.values {
		group.values[row] = cmp.Or(groups[row], group.values[row])
	}
	return t, nil
}

// nameMachines reads the lists of machines in all tables. It returns the table of machines, which it makes where the
// work itself says which group each is in, or names fewer than --machines counts.
func (r *reader) nameMachines(d *document, parts []*table, machines *table) (*table, error) {
	if machines == nil {
		machines = groupsOf(parts)
	}
	used := r.readMachines(parts, machines)
	for _, t := range parts {
		for _, other := range t.holding("alternative") {
			c := t.column("machine")
			if c == nil {
				other.field = "machine"
				continue
			}
			for row, list := range other.lists {
				c.lists[row] = append(c.lists[row], list...)
			}
		}
	}
	count := atoi(r.Machines)
	if !r.countsMachines() || count < 1 || count > model.MaxMachines || !slices.ContainsFunc(used, func(name string) bool { return atoi(name) < 1 || atoi(name) > count }) {
		return machines, nil
	} else if len(used) > count {
		return nil, fmt.Errorf("--machines is %d, but the tables name %d: %s; leave it out, or give a table of machines", count, len(used), quoteAll(used))
	}
	for number := 1; len(used) < count; number++ {
		if name := strconv.Itoa(number); !slices.Contains(used, name) {
			used = append(used, name)
		}
	}
	d.remove("machines")
	machines = &table{Grid: parts[0].Grid, section: model.Machines, numbers: make([]int, count)}
	machines.add("id", nil, func(row int) string { return used[row] })
	return machines, nil
}

// groupsOf makes a table of machines, if some rows name both a machine and its work centre, and others only the centre.
func groupsOf(parts []*table) *table {
	at := slices.IndexFunc(parts, func(t *table) bool { return t.column("centre") != nil && t.column("machine") != nil })
	if at < 0 {
		return nil
	}
	t, seen, members := parts[at], map[string]bool{}, map[string]bool{}
	machine, centre := t.column("machine"), t.column("centre")
	for row, name := range machine.cells {
		members[centre.cells[row]] = members[centre.cells[row]] || name != centre.cells[row]
	}
	if len(t.rowsWhere(func(row int) bool { return machine.cells[row] == centre.cells[row] && members[centre.cells[row]] })) == 0 {
		return nil
	}
	rows := t.rowsWhere(func(row int) bool {
		first := !seen[machine.cells[row]] && machine.cells[row] != "" && !members[machine.cells[row]]
		seen[machine.cells[row]] = true
		return first
	})
	machines := t.part(model.Machines, rows)
	machines.add("id", machine, func(row int) string { return machine.cells[rows[row]] })
	machines.add("group", centre, func(row int) string { return centre.cells[rows[row]] })
	return machines
}
