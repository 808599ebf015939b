package join

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"takt/internal/input/cell"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/spelling"
)

// supplier is the machine for outside work that names none.
const supplier = "Outside"

// findOutsideWork makes an unlimited machine of each supplier, and takes its lead time for the work's duration.
func findOutsideWork(b *table.Book) {
	findOutsideMachines(b)
	work := b.Work()
	machine := work.Column("machine")
	if machine == nil || work.Stages != nil || b.CountsMachines() {
		return
	}
	lead := findLeadTime(b, work)
	outside, source := markOutside(b, work, lead)
	if source == nil {
		return
	}
	inside := table.NewNames(nil)
	for row, name := range machine.Cells {
		if !outside[row] {
			inside.Add(table.NewNames(nil).Split(name, false)...)
		}
	}
	names := work.CellsOf("machine")
	for _, c := range b.NotesOf(work) {
		if isSupplierColumn(c) {
			names = c.Cells
		}
	}
	var suppliers []string
	for _, row := range work.RowsWhere(func(row int) bool { return outside[row] }) {
		if cell.IsBlank(machine.Cells[row]) || inside.Has(machine.Cells[row]) {
			machine.Cells[row] = supplier
			if !cell.IsBlank(names[row]) && !inside.Has(names[row]) {
				machine.Cells[row] = names[row]
			}
		}
		for _, name := range table.NewNames(nil).Split(machine.Cells[row], false) {
			if !inside.Has(name) && !slices.Contains(suppliers, name) && len(suppliers) <= model.MaxMachines {
				suppliers = append(suppliers, name)
			}
		}
	}
	b.Outside = suppliers
	stated := b.Table(model.Machines).Column("unlimited")
	if stated == nil {
		b.Caution(`%s was taken to mark outside work, so %s can take any number of operations at once; `+
			`confirm it, or say otherwise, in a column "unlimited" of the machines`,
			work.Place(0, source), table.QuoteAll(suppliers))
	}
	if source.Holds == "" {
		source.Demote("plain", table.Heeded)
	}
	if lead != nil {
		takeLeadTime(b, work, lead, outside)
	}
}

// findOutsideMachines reads a column of the machines whose cells say which of them are outside.
func findOutsideMachines(b *table.Book) {
	machines := b.Table(model.Machines)
	for _, c := range b.NotesOf(machines) {
		if machines.Column("unlimited") != nil || c.Has("text") ||
			!slices.ContainsFunc(c.Cells, cell.Saying("outside")) {
			continue
		}
		flags := machines.Add("unlimited", c, func(row int) string {
			return strconv.FormatBool(spelling.Says("outside", c.Cells[row]))
		})
		flags.Caution("%s was taken to mark suppliers, which take any number of operations at once; "+
			`confirm it in a column "unlimited", or say %s`, machines.Place(0, c), table.Flag("ignore", c.Title))
		c.Demote("plain", table.Heeded)
	}
}

func findLeadTime(b *table.Book, work *table.Table) *table.Column {
	for _, c := range b.NotesOf(work) {
		timed := c.Has("lead") || (c.Has("outside") || isSupplierWord.MatchString(c.Title)) && c.Has("time")
		if timed && c.All(cell.IsNumber) {
			return c
		}
	}
	return nil
}

var isSupplierWord = regexp.MustCompile(`(?i)supplier|vendor|subcontractor|lieferant|fournisseur|proveedor|forne|fornit`)

func isSupplierColumn(c *table.Column) bool {
	return isSupplierWord.MatchString(c.Title) && !c.Has("time", "date", "item", "material", "cost") &&
		!c.All(cell.IsFlag)
}

// markOutside finds the rows of outside work, and the column that shows them; or nil.
func markOutside(b *table.Book, work *table.Table, lead *table.Column) (outside []bool, source *table.Column) {
	machine := work.Column("machine")
	unlimited := unlimitedNames(b)
	outside = make([]bool, work.Len())
	mark := func(c *table.Column, test func(row int) bool) {
		for _, row := range work.RowsWhere(test) {
			outside[row] = true
			source = cmp.Or(source, c)
		}
	}
	waits := func(row int) bool { return lead != nil && cell.Amount(lead.Cells[row]) > 0 }
	for _, c := range b.NotesOf(work) {
		switch {
		case c.Has("text", "customer", "material", "item") || c == lead:
		case c.Has("outside") && c.All(cell.IsFlag):
			mark(c, func(row int) bool { return spelling.Says("yes", c.Cells[row]) })
		case isSupplierColumn(c) && work.Routed:
			mark(c, func(row int) bool {
				return !cell.IsBlank(c.Cells[row]) &&
					(machine.Cells[row] == "" || waits(row) && table.Filled(c.Cells) < work.Len())
			})
		case work.Routed || c.Has("type", "run", "step"):
			mark(c, func(row int) bool { return spelling.Says("outside", c.Cells[row]) })
		}
	}
	named := map[string]bool{}
	for _, name := range machine.Distinct(model.MaxMachines) {
		named[name] = b.Table(model.Machines).Column("unlimited") == nil && len(name) > len("ext") &&
			(spelling.Says("outside", name) || isSupplierName.MatchString(name))
	}
	mark(machine, func(row int) bool {
		return named[machine.Cells[row]] || waits(row) && unlimited.Has(machine.Cells[row])
	})
	if lead != nil && work.Routed {
		mark(lead, func(row int) bool { return waits(row) && (lead.Has("outside") || machine.Cells[row] == "") })
	}
	return outside, source
}

var isSupplierName = regexp.MustCompile(`(?i)^(?:outsourc|outside|subcon|osp\b|fremd|外协|委外|外注)`)

func unlimitedNames(b *table.Book) *table.Names {
	names := table.NewNames(nil)
	machines := b.Table(model.Machines)
	for _, c := range machines.Holding("id", "group") {
		for row, flag := range machines.ValuesOf("unlimited") {
			if flag == "true" {
				names.Add(c.Cells[row])
			}
		}
	}
	return names
}

// takeLeadTime replaces the times of the outside rows that have a lead time. A working day is 24 hours at a supplier
// who works around the clock from Monday to Friday.
func takeLeadTime(b *table.Book, work *table.Table, lead *table.Column, outside []bool) {
	unit := cmp.Or(lead.Unit, "day")
	durations := work.ValuesOf("duration")
	led := func(row int) bool { return outside[row] && cell.Amount(lead.Cells[row]) > 0 }
	if !work.Any(led) {
		return
	}
	work.Set("duration", func(row int) string {
		number, _ := work.Locale.Number(lead.Cells[row])
		amount, ok := cell.Exactly(number)
		if !led(row) {
			return durations[row]
		} else if !ok {
			return lead.Cells[row] // for the model to refuse
		}
		for _, c := range work.Holding("each", "rate") {
			c.Values[row] = ""
		}
		return cell.Span(amount.Mul(amount, cell.Seconds(unit)))
	})
	days, meaning := "mon-sun", unit+"s on the clock"
	shifts := b.Table(model.Shifts) != nil
	dated := !b.StartsAt.IsZero() || shifts
	if unit == "day" && dated && (lead.Has("run") || shifts && !lead.Has("calendar")) {
		days, meaning = "mon-fri", "working days, Monday to Friday"
	}
	if shifts || days == "mon-fri" {
		workAroundTheClock(b, work, days)
	}
	if lead.Unit == "" || lead.Has("run") != (days == "mon-fri") || !lead.Has("run", "calendar") && shifts {
		b.Caution("%s was read as the time that outside work takes, in %s; say so in its heading, as in "+
			`"Lead time (working days)" with a dated --start, or "Lead time (calendar days)"`, work.Place(0, lead),
			meaning)
	} else {
		b.Note("%s is the time that outside work takes, in %s", work.Place(0, lead), meaning)
	}
	if !work.Any(func(row int) bool { return !outside[row] && cell.Amount(lead.Cells[row]) > 0 }) {
		lead.Demote("plain", table.Heeded)
	}
}

// workAroundTheClock gives whole days to the suppliers that have no shifts of their own.
func workAroundTheClock(b *table.Book, work *table.Table, days string) {
	own := table.NewNames(nil)
	for _, t := range b.TablesOf(model.Shifts) {
		for _, c := range t.Holding("machine") {
			own.AddListed(c)
		}
	}
	names := slices.DeleteFunc(slices.Clone(b.Outside), own.Has)
	t := &table.Table{Grid: work.Grid, Section: model.Shifts, Numbers: make([]int, len(names))}
	t.Add("machine", nil, func(row int) string { return names[row] })
	t.Add("days", nil, table.Constant(days))
	t.Add("from", nil, table.Constant("00:00"))
	t.Add("to", nil, table.Constant("24:00"))
	b.Derived = append(b.Derived, t)
}
