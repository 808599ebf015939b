package chart

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"takt/internal/model"
	"takt/internal/result"
)

//go:embed style/*.css script/*.js *.html
var files embed.FS

// Style and Script are those of the report and the live page.
var (
	Style  = joined("style/*.css")
	Script = `"use strict";` + "\n" + joined("script/*.js")
)

// joined is the files, in the order of their names.
func joined(pattern string) string {
	var all []byte
	names, _ := fs.Glob(files, pattern) // they are embedded, so neither call can fail
	for _, name := range names {
		text, _ := files.ReadFile(name)
		all = append(all, text...)
	}
	return strings.ReplaceAll(string(all), "\r", "") // a browser hashes a script without them
}

// hatch is what makes a late job plain to see without colour. A page needs it once.
const hatch = `<pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">` +
	`<rect class="hatch-ground" width="6" height="6"/><rect class="hatch-stripe" width="1.1" height="6"/></pattern>`

// A table is whole if it has up to wholeUpTo rows, and otherwise has the first tableRows. Of those, rowsInSight show
// until the reader opens the rest.
const (
	wholeUpTo   = 5000
	tableRows   = 500
	rowsInSight = 30
)

// fitted is a table with as many rows as a page should carry.
func fitted(table func(most int) *result.Table) *result.Table {
	t := table(wholeUpTo)
	if t != nil && t.Omitted > 0 {
		t.Omitted += len(t.Rows) - tableRows
		t.Rows = t.Rows[:tableRows]
	}
	return t
}

// cellClass sets numbers to the right, lets a long note wrap, and picks out a high load.
func cellClass(t *result.Table, column int, cell string) string {
	const longest, highLoad = 40, 90
	percent, err := strconv.Atoi(strings.TrimSuffix(cell, "%"))
	switch {
	case t.Right[column] && strings.HasSuffix(cell, "%") && err == nil && percent >= highLoad:
		return "right high"
	case t.Right[column]:
		return "right"
	case utf8.RuneCountInString(cell) > longest:
		return "long"
	}
	return ""
}

// Templates parses "report.html", a whole page, and its parts "verdict" and "answer". Each takes a [Report].
func Templates() *template.Template {
	digest := sha256.Sum256([]byte(Script))
	return template.Must(template.New("report.html").Funcs(template.FuncMap{
		"style":  func() template.CSS { return template.CSS(Style) }, //nolint:gosec // it is our own file
		"script": func() template.JS { return template.JS(Script) },  //nolint:gosec // so is this
		"digest": func() string { return base64.StdEncoding.EncodeToString(digest[:]) },
		"hatch":  func() template.HTML { return hatch },
		"name":   name, "cellClass": cellClass, "rowsInSight": func() int { return rowsInSight },
		"fact": result.FactValue, "percent": result.Percent, "plain": result.Printable,
		"seconds": result.Seconds, "stamp": result.Stamp,
	}).ParseFS(files, "*.html"))
}

// Report is a result with its drawings.
type Report struct {
	*result.Result
	Gantt, Figures []*Figure // the schedule, and the rest
	Stock          *Figure
	Holdups        []string

	// Each is nil where the plan has nothing for it.
	Jobs, Machines, Resources, Weeks, Movements, Moves, Finishes *result.Table

	Comparison *result.Comparison // nil if there is none
	Plan       *Plan              // the schedule for the page's script; nil if there is none, or it is too large
}

// NewReport draws the result. With a comparison, what has moved is marked.
func NewReport(r *result.Result, history []model.Event, against *result.Comparison) *Report {
	report, _ := Draw(context.Background(), r, history, against) // only a context's end can stop it
	return report
}

// Draw is [NewReport] for a reader who may leave.
func Draw(ctx context.Context, r *result.Result, history []model.Event, against *result.Comparison) (*Report, error) {
	report := &Report{Result: r, Comparison: against}
	if r.Timeline() == nil {
		return report, nil
	}
	g := newGantt(r, against)
	report.Gantt = g.figures()
	report.Plan = g.plan(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	report.Jobs = fitted(r.Table)
	if against != nil {
		report.Moves, report.Finishes = fitted(against.Moves), fitted(against.Finishes)
	}
	ranges := Ranges(r)
	if ranges != nil {
		report.Gantt[0].Caption += "Each job is drawn at the middle of its range."
	}
	figures := []*Figure{ranges, Convergence(r, history)}
	report.Figures = slices.DeleteFunc(figures, func(f *Figure) bool { return f == nil })
	if r.Instance.Shop != nil && ctx.Err() == nil {
		report.Machines, report.Resources = fitted(r.Loads), fitted(r.ResourceLoads)
		report.Weeks, report.Movements = fitted(r.WeeklyLoads), fitted(r.Materials)
		report.Stock, report.Holdups = g.stock(), r.Bottlenecks()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return report, nil
}

// WriteHTML writes a page that needs nothing else.
func (r *Report) WriteHTML(to io.Writer) error { return parsed().Execute(to, r) }

var parsed = sync.OnceValue(Templates)
