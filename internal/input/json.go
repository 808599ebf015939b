package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/input/cell"
	"takt/internal/model"
)

func isJSON(text string) bool {
	text = strings.TrimLeft(text[:min(len(text), 1<<20)], " \t\n")
	commented := (strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*")) && strings.Contains(text, `"jobs"`) // so that the error says so
	return commented || strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") && strings.ContainsAny((strings.TrimLeft(text[1:], " \t\n") + "]")[:1], "{[]")
}

// fromJSON reads one instance, or a list of them.
func (r *reader) fromJSON(text string) (instances []*model.Instance, err error) {
	if err := model.CheckSyntax([]byte(text)); err != nil {
		return nil, err
	}
	list := gjson.Parse(text).Array()
	for i, item := range list {
		in, err := r.fromObject(item)
		if err != nil && len(list) > 1 {
			return nil, fmt.Errorf("instance %d: %w", i+1, err)
		} else if err != nil {
			return nil, err
		}
		instances = append(instances, in)
	}
	if instances == nil {
		return nil, errors.New("the list holds no instance")
	}
	return instances, nil
}

// fromObject reads one instance, with what the flags add to it.
func (r *reader) fromObject(object gjson.Result) (*model.Instance, error) {
	if r.Where != nil || r.Weights != "" {
		return nil, errors.New("--where and --weights are for tables, and this file is not one")
	} else if !object.IsObject() || cmp.Or(r.Problem, r.Objective, r.Unit, r.Timezone, r.Start, r.Due, r.Machines) == "" &&
		len(r.files()) == 0 && r.Shifts == nil && r.Holidays == nil && r.Ignore == nil && r.Complete == nil {
		return model.Parse([]byte(object.Raw), r.specs)
	}
	d := newDocument()
	object.ForEach(func(name, value gjson.Result) bool {
		d.set(name.Str, value.Raw)
		return true
	})
	options := r.Options
	defer func() { r.Options = options }() // the file may hold more instances
	r.tables, r.cautions, r.Columns = nil, nil, slices.DeleteFunc(slices.Clone(r.Columns), func(flag string) bool { return parseWish(flag).section == "" })
	r.Unit, r.Timezone = cmp.Or(r.Unit, object.Get("unit").Str), cmp.Or(r.Timezone, object.Get("timezone").Str)
	if r.spec = r.specOf(cmp.Or(r.Problem, object.Get("problem").Str)); r.spec == nil && r.Complete != nil {
		r.spec = r.specOf(shopProblem)
	} else if r.spec == nil {
		_ = r.applyFlags(d, cell.NewLocale("", "")) // the problem's name is the first fault
		return r.parse(d)
	}
	holidays := d.values["downtime"]
	for _, stage := range []func() error{r.addSideFiles, r.settleColumns, func() error { return r.readValues(d) }, func() error {
		r.dropUnmodelled()
		r.chooseUnit()
		r.applyUnits()
		return r.gatherRemarks()
	}, func() error {
		tables, err := r.arrange(d)
		return cmp.Or(err, r.encode(d, tables))
	}} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	if rest := strings.TrimSpace(strings.TrimPrefix(holidays, "[")); r.Holidays != nil && r.Downtime == "" && rest != holidays && rest != "]" {
		d.set("downtime", strings.TrimSuffix(d.values["downtime"], "]")+","+rest)
	}
	if r.Unit != "" && d.values["unit"] == "" {
		d.set("unit", jsonText(r.Unit))
	}
	return r.parseWithCautions(d)
}

// parseWithCautions keeps the cautions that the instance brings or that its fields raise, except those that --ignore settles.
func (r *reader) parseWithCautions(d *document) (*model.Instance, error) {
	own := r.cautions
	r.cautions, d.vetted = nil, false
	in, err := r.parse(d)
	if err != nil {
		return nil, err
	}
	r.cautions = slices.DeleteFunc(slices.Clone(in.Cautions), func(caution string) bool {
		return slices.ContainsFunc(r.Ignore, func(name string) bool { return strings.HasPrefix(caution, "the field "+model.Quote(name)) })
	})
	if len(own) == 0 && len(r.cautions) == len(in.Cautions) {
		return in, nil
	}
	r.cautions, d.vetted = append(r.cautions, own...), true
	return r.parse(d)
}
