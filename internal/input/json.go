package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"takt/internal/input/arrange"
	"takt/internal/input/cautions"
	"takt/internal/input/cell"
	"takt/internal/input/document"
	"takt/internal/input/option"
	"takt/internal/input/problem"
	"takt/internal/input/table"
	"takt/internal/input/values"
	"takt/internal/model"
	"takt/internal/model/parse"
)

func isJSON(text string) bool {
	text = strings.TrimLeft(text[:min(len(text), 1<<20)], " \t\n")
	// so that the error says so
	commented := (strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*")) && strings.Contains(text, `"jobs"`)
	return commented || strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") &&
		strings.ContainsAny((strings.TrimLeft(text[1:], " \t\n") + "]")[:1], "{[]")
}

// fromJSON reads one instance, or a list of them.
func fromJSON(b *table.Book, text string) (instances []*model.Instance, err error) {
	if err := parse.CheckSyntax([]byte(text)); err != nil {
		return nil, err
	}
	list := gjson.Parse(text).Array()
	for i, item := range list {
		in, err := fromObject(b, item)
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
func fromObject(b *table.Book, object gjson.Result) (*model.Instance, error) {
	if b.Where != nil || b.Weights != "" || b.Queries != nil {
		return nil, errors.New("--where, --weights and queries are for tables, and this file is not one")
	} else if !object.IsObject() ||
		cmp.Or(b.Problem, b.Objective, b.Unit, b.Timezone, b.Start, b.Due, b.Machines) == "" &&
			len(b.Paths()) == 0 && b.Shifts == nil && b.Holidays == nil && b.Ignore == nil && b.Complete == nil {
		return parse.Instance([]byte(object.Raw), b.Specs)
	}
	d := document.New()
	object.ForEach(func(name, value gjson.Result) bool {
		d.Set(name.Str, value.Raw)
		return true
	})
	options := b.Options
	defer func() { b.Options = options }() // the file may hold more instances
	b.Tables = nil
	b.Cautions = nil
	b.Columns = slices.DeleteFunc(slices.Clone(b.Columns), func(flag string) bool {
		return option.ParseWish(flag).Section == ""
	})
	b.Unit = cmp.Or(b.Unit, object.Get("unit").Str)
	b.Timezone = cmp.Or(b.Timezone, object.Get("timezone").Str)
	b.Spec = b.SpecOf(cmp.Or(b.Problem, object.Get("problem").Str))
	if b.Spec == nil && b.Complete != nil {
		b.Spec = b.SpecOf(table.ShopProblem)
	} else if b.Spec == nil {
		_ = document.ApplyFlags(b, d, cell.NewLocale("", "")) // the problem's name is the first fault
		return document.Parse(b, d)
	}
	holidays := d.Values["downtime"]
	if err := understand(b, d); err != nil {
		return nil, err
	}
	problem.DropUnmodelled(b)
	values.ChooseUnit(b)
	values.ApplyUnits(b)
	if err := cautions.Gather(b); err != nil {
		return nil, err
	}
	tables, err := arrange.Tables(b)
	if err != nil {
		return nil, err
	}
	cautions.CheckSense(b, tables)
	if err := document.Encode(b, d, tables); err != nil {
		return nil, err
	}
	rest := strings.TrimSpace(strings.TrimPrefix(holidays, "["))
	if b.Holidays != nil && b.Downtime == "" && rest != holidays && rest != "]" {
		d.Set("downtime", strings.TrimSuffix(d.Values["downtime"], "]")+","+rest)
	}
	if b.Unit != "" && d.Values["unit"] == "" {
		d.Set("unit", document.JSONText(b.Unit))
	}
	return parseWithCautions(b, d)
}

// parseWithCautions keeps the cautions that the instance brings or that its fields raise, except those that --ignore
// settles.
func parseWithCautions(b *table.Book, d *document.Document) (*model.Instance, error) {
	own := b.Cautions
	b.Cautions, d.Vetted = nil, false
	in, err := document.Parse(b, d)
	if err != nil {
		return nil, err
	}
	b.Cautions = slices.DeleteFunc(slices.Clone(in.Cautions), func(caution string) bool {
		return slices.ContainsFunc(b.Ignore, func(name string) bool {
			return strings.HasPrefix(caution, "the field "+model.Quote(name))
		})
	})
	if len(own) == 0 && len(b.Cautions) == len(in.Cautions) {
		return in, nil
	}
	b.Cautions = append(b.Cautions, own...)
	d.Vetted = true
	return document.Parse(b, d)
}
