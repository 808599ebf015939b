package result

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"takt/internal/decimal"
)

// mostWorkLists is how many machines may have a sheet each, and how many resources. Beyond that the schedule serves.
const mostWorkLists = 100

// widestColumn is in letters. Longer text is wrapped.
const widestColumn = 50

type workbook struct {
	*excelize.File
	*Result
	heading, numberHeading, stamp, date, number, duration, percent, wrapped int // styles
}

// sheet is a listing with its title, which is printed on each of its pages.
type sheet struct {
	title string
	listing
}

// WriteWorkbook writes .xlsx: the schedule and the verdict, and for a shop its orders, loads, materials and work
// lists. No cell is a formula.
func (r *Result) WriteWorkbook(to io.Writer) (err error) {
	book := &workbook{File: excelize.NewFile(), Result: r}
	defer func() { err = errors.Join(err, book.Close()) }()
	if err := errors.Join(book.addStyles(), book.SetSheetName("Sheet1", "schedule"), book.addVerdict()); err != nil {
		return err
	}
	sheets := []sheet{{"schedule", r.schedule()}}
	if r.Instance.Shop != nil && r.Timeline() != nil {
		sheets = append(sheets, r.shopSheets()...)
		book.SetActiveSheet(1) // the verdict and its cautions
	}
	titles := make([]string, len(sheets))
	for i, s := range sheets {
		titles[i] = Clip(s.title)
	}
	taken := []string{"result", "history"} // Excel reserves the last
	for i, label := range Labels(titles, excelize.MaxSheetNameLength) {
		if len([]rune(titles[i])) <= excelize.MaxSheetNameLength {
			label = titles[i]
		}
		name := sheetName(label, taken)
		taken = append(taken, name)
		if err := book.addSheet(name, sheets[i], i > 0); err != nil {
			return err
		}
	}
	return book.Write(to)
}

func (r *Result) shopSheets() []sheet {
	line := r.Timeline()
	sheets := []sheet{{"orders", r.orders()}, {"load", r.loads()}}
	if len(line.Resources) > 0 {
		sheets = append(sheets, sheet{"people and tools", r.resourceLoads()})
	}
	if r.Instance.Clock.Dated {
		sheets = append(sheets, sheet{"load by week", r.weeklyLoads(mostWeeks)})
	}
	if len(line.Materials) > 0 {
		sheets = append(sheets, sheet{"materials", r.materials()})
	}
	for i := 0; i < len(line.Machines) && len(line.Machines) <= mostWorkLists; i++ {
		sheets = append(sheets, sheet{line.Machines[i].Name, r.machineList(&line.Machines[i])})
	}
	for i := 0; i < len(line.Resources) && len(line.Resources) <= mostWorkLists; i++ {
		sheets = append(sheets, sheet{line.Resources[i].ID, r.resourceList(&line.Resources[i])})
	}
	return sheets
}

// pageHeader names a sheet and the plan on each printed page. All of it may have 255 letters, and & begins a code.
func (b *workbook) pageHeader(title string) *excelize.HeaderFooterOptions {
	plain := func(text string, most int) string {
		text = Printable(Clip(text))
		return strings.ReplaceAll(withoutMiddle(text, most/(1+min(strings.Count(text, "&"), 1))), "&", "&&")
	}
	return &excelize.HeaderFooterOptions{
		OddHeader: "&L&B " + plain(title, 110) + "&R " + plain(b.PlanName(), 110),
		OddFooter: "&L " + plain(b.Cut(), 110) + "&R&P / &N",
	}
}

// addVerdict keeps its first rows in their places, as programs may read them there.
func (b *workbook) addVerdict() error {
	const name, width = "result", 100
	rows := [][]any{{"verdict", b.Verdict()}, {"summary", b.Summary()},
		{"objective", numberOrText(string(b.Objective))}, {"bound", numberOrText(string(b.Bound))},
		{"optimal", b.Optimal}}
	unit := b.Instance.Clock.Unit
	if unit != "" {
		rows = append(rows, []any{"unit of durations", string(unit)})
	}
	if b.Instance.Shop != nil && b.Timeline() != nil {
		rows = append(rows, []any{"orders", b.Headline()})
	}
	if b.Until != decimal.None {
		rows = append(rows, []any{"lists", "They have only the " + b.Cut() + "."})
	}
	shop := b.Instance.Shop
	if shop != nil && max(len(shop.Machines), len(shop.Resources)) > mostWorkLists {
		note := "Where there are over %d machines, or over %[1]d people and tools, those have no sheets of their own."
		rows = append(rows, []any{"work lists", fmt.Sprintf(note, mostWorkLists)})
	}
	for _, fact := range b.Facts {
		rows = append(rows, []any{fact.Title, numberOrText(string(fact.Value))})
	}
	for _, note := range b.Notes {
		rows = append(rows, []any{"note", note})
	}
	for _, caution := range b.Instance.Cautions {
		rows = append(rows, []any{"caution", caution})
	}
	if b.Verified != "" {
		rows = append(rows, []any{"audit", b.Verified})
	}
	_, err := b.NewSheet(name)
	for i, row := range rows {
		lines := math.Ceil(max(float64(len(fmt.Sprint(row[0])))/30, float64(len(fmt.Sprint(row[1])))/width))
		err = errors.Join(err,
			b.SetSheetRow(name, fmt.Sprint("A", i+1), &row),
			b.SetRowHeight(name, i+1, min(15*lines+3, excelize.MaxRowHeight)))
	}
	return errors.Join(err, b.SetColWidth(name, "A", "A", 30), b.SetColWidth(name, "B", "B", width),
		b.SetCellStyle(name, "A1", fmt.Sprint("B", len(rows)), b.wrapped),
		b.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.SetPageLayout(name, &excelize.PageLayoutOptions{FitToWidth: new(1), FitToHeight: new(0)}))
}
