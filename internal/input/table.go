package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"takt/internal/model"
)

// fromTables makes an instance of a grid of jobs and, perhaps, one of machines.
func (r *reader) fromTables(jobGrid, machineGrid *grid) (*model.Instance, error) {
	jobs, err := r.understand(jobGrid, model.Jobs)
	if err != nil {
		return nil, err
	}
	machines, err := r.machineTable(machineGrid)
	if err != nil {
		return nil, err
	}
	r.findMiddles(jobs, machines.ids())
	spec, err := r.chooseProblem(jobs, machines != nil)
	if err != nil {
		return nil, err
	}
	d, l := newDocument(), r.newLocale(jobGrid)
	d.set("problem", jsonText(spec.Name))
	if machines, err = r.alignMachines(d, jobs, machines); err != nil {
		return nil, err
	}
	if err := r.encode(d, jobs, l); err != nil {
		return nil, err
	}
	if machines != nil {
		own := r.newLocale(machines.grid)
		own.dates = l.dates
		err = r.encode(d, machines, own)
	}
	if err = cmp.Or(err, r.applyFlags(d, l)); err != nil {
		return nil, err
	}
	r.applyDefaults(d, spec)
	return r.parse(d, jobs, machines)
}

func (r *reader) applyDefaults(d *document, spec *model.Spec) {
	if spec.Park == model.MachinesRequired && d.values["machines"] == "" {
		d.set("machines", "1")
		r.note("there is one machine, as no more are given (--machines)")
	}
	dated := r.dated || slices.ContainsFunc([]string{"start", "due"}, func(name string) bool { return isStamp(strings.Trim(d.values[name], `"`)) })
	if dated && r.Timezone == "" {
		d.set("timezone", jsonText(localZone()))
		r.note("dates and times are in the time zone %s (--timezone)", localZone())
	}
}

func isStamp(value string) bool { return len(value) >= 10 && value[4] == '-' && digitsOnly(value[:4]) }

func (r *reader) newLocale(g *grid) *locale {
	l := &locale{decimal: vote{choice: r.Decimal}, pointIsSafe: !g.semicolon, exact: g.sheet != ""}
	if r.Dates == "dmy" || r.Dates == "mdy" {
		l.dates.choice = r.Dates
	}
	return l
}

// machineTable is the file that --machines names, or else the workbook's own sheet; nil if there is neither.
func (r *reader) machineTable(sheet *grid) (t *table, err error) {
	if r.Machines != "" && !r.countsMachines() {
		if sheet, err = r.machineFile(); err != nil {
			return nil, Error{"--machines " + r.Machines, err}
		}
	} else if sheet == nil || r.Machines != "" || len(sheet.rows) == 0 {
		return nil, nil //nolint:nilnil // most problems have no table of machines
	}
	if t, err = r.understand(sheet, model.Machines); err == nil && (t.header.cells == nil || len(t.body) == 0) {
		err = t.fault(0, nil, "no table of machines was found", "give it a header with "+strings.Join(r.fields(model.Machines), ", ")+", and a row for each")
	}
	if err != nil && r.Machines != "" {
		return nil, Error{r.Machines, err}
	} else if err == nil {
		t.file = r.Machines
	}
	return t, err
}

func (r *reader) machineFile() (*grid, error) {
	data, err := load(r.Machines, strings.NewReader(""))
	if err != nil {
		return nil, fmt.Errorf("%w; give a count, or a table of machines", err)
	}
	if !isWorkbook(data) {
		text, err := r.decode(data)
		if err != nil {
			return nil, err
		}
		return r.delimited(unfence(text), model.Machines)
	}
	w, err := newWorkbook(data)
	if err != nil {
		return nil, err
	}
	return w.sheet(max(slices.IndexFunc(w.names, func(name string) bool { return strings.EqualFold(name, "machines") }), 0))
}

func (t *table) ids() (ids []string) {
	for i := 0; t != nil && t.column("id") != nil && i < len(t.body); i++ {
		ids = append(ids, t.body[i].cell(t.column("id").index))
	}
	return ids
}

// alignMachines pairs each column of middle times with a machine: by name, or by position if the machines have no ids.
// With no table of machines, the columns name them.
func (r *reader) alignMachines(d *document, jobs, machines *table) (*table, error) {
	middles := slices.DeleteFunc(slices.Clone(jobs.columns), func(c *column) bool { return c.machine == "" })
	if jobs.middles = middles; len(middles) == 0 {
		return machines, nil
	}
	if machines == nil {
		// By name, so that moving a column does not change which of two equal schedules is found.
		slices.SortStableFunc(middles, func(a, b *column) int {
			return cmp.Or(len(a.machine)-len(b.machine), strings.Compare(strings.ToLower(a.machine), strings.ToLower(b.machine)))
		})
		var list []string
		for _, c := range middles {
			list = append(list, `{"id":`+jsonText(c.machine)+`}`)
		}
		d.set("machines", "["+strings.Join(list, ",")+"]")
		return machines, nil
	}
	ids, rows := machines.ids(), slices.Clone(machines.body)
	for i, c := range middles {
		at := slices.IndexFunc(ids, func(id string) bool { return strings.EqualFold(id, c.machine) })
		if len(rows) != len(middles) || at < 0 && ids != nil {
			return nil, jobs.fault(0, c, fmt.Sprintf("the %d columns of middle times do not match the %d machines %s", len(middles), len(rows), quoteAll(ids)),
				"give each machine one column, headed by its id")
		} else if ids != nil {
			machines.body[i] = rows[at]
		}
	}
	return machines, nil
}

// chooseProblem takes --problem, or else the first problem that the columns and flags fit.
// If none fits, it says what the nearest one lacks.
func (r *reader) chooseProblem(t *table, machineTable bool) (*model.Spec, error) {
	var nearest *model.Spec
	var lacks []string
	least := 0
	for _, spec := range r.specs {
		if r.Problem != "" && spec.Name != r.Problem {
			continue
		}
		missing, misfit := r.compare(spec, t, machineTable)
		if misfit += 2 * len(missing); nearest == nil || misfit < least {
			nearest, lacks, least = spec, missing, misfit
		}
	}
	switch {
	case nearest == nil:
		_, err := model.Parse([]byte(`{"problem":`+jsonText(r.Problem)+`}`), r.specs) // it lists the problems
		return nil, errors.New(strings.Replace(err.Error(), `field "problem"`, "--problem", 1))
	case len(lacks) > 0:
		return nil, t.fault(0, nil, fmt.Sprintf("no column holds %s, which %s needs; the headings are %s", quoteAll(lacks), nearest.Name, t.headings()),
			fmt.Sprintf("name it with --column %s=HEADING, or give another --problem", lacks[0]))
	case len(t.body) == 0:
		return nil, t.fault(t.header.number, nil, "there are no jobs below the header", "")
	}
	if r.Problem == "" {
		r.note("the columns fit the problem %s (--problem)", nearest.Name)
	}
	if r.Due != "" && !nearest.Has(model.Top, "due") && t.column("due") == nil {
		r.everyDue, r.Due = r.Due, ""
	}
	return nearest, nil
}

// compare lists the required fields that have no column, and counts what else stands in the way of a problem.
func (r *reader) compare(spec *model.Spec, t *table, machineTable bool) (missing []string, misfit int) {
	for _, field := range spec.Fields(model.Jobs) {
		if (field.Required || field.Or != "") && t.column(field.Name) == nil && (field.Or == "" || t.column(field.Or) == nil) {
			if field.Name == "due" && r.Due != "" {
				misfit++ // one due date can stand on every job, but a problem that is made for it is better
			} else {
				missing = append(missing, field.Name)
			}
		}
	}
	for _, c := range t.columns {
		if c.field != "" && c.field != "id" && !spec.Has(model.Jobs, c.field) {
			misfit += 3
		}
	}
	if spec.Has(model.Top, "due") && r.Due == "" && r.Problem == "" {
		misfit += 3
	}
	if spec.Park == model.OneMachine && (machineTable || r.Machines != "") {
		misfit += 2
	}
	return missing, misfit
}
