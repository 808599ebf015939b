package input

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"takt/internal/model"
	"takt/internal/solvers"
)

// gist is what was read: the problem, the clock, and each row's id and stated fields.
func gist(data string, options Options) string {
	if options.Timezone == "" {
		options.Timezone = "UTC"
	}
	instances, err := Read([]byte(data), options, solvers.Specs())
	if err != nil {
		return "error: " + err.Error()
	}
	var words []string
	for _, in := range instances {
		words = append(words, in.Spec.Name, string(in.Clock.Unit))
		if in.Clock.Dated {
			words = append(words, in.Clock.Origin.Format(time.RFC3339))
		}
		for i, table := range []*model.Table{&in.Jobs, &in.Machines} {
			for row := 0; row < table.Len && (i == 0 || table.Len > 1); row++ {
				words = append(words, "| "+table.ID(row))
				for _, field := range [][]model.Field{in.Spec.Fields(model.Jobs), in.Spec.Fields(model.Machines)}[i] {
					if list := table.List(field.Name, row); list != nil {
						words = append(words, fmt.Sprint(list))
					} else if table.Given(field.Name, row) && field.Kind == model.Weight {
						words = append(words, "w"+string(in.WeightTick.Of(table.Ticks(field.Name)[row])))
					} else if table.Given(field.Name, row) {
						words = append(words, string(in.Tick.Of(table.Ticks(field.Name)[row])))
					}
				}
			}
		}
	}
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

type example struct {
	data    string
	options Options
	want    string // all of the gist, or part of an error
}

func check(t *testing.T, examples map[string]example) {
	t.Helper()
	for name, e := range examples {
		got := gist(e.data, e.options)
		if part, refused := strings.CutPrefix(e.want, "error: "); got != e.want && (!refused || !strings.HasPrefix(got, "error: ") || !strings.Contains(got, part)) {
			t.Errorf("%s:\n got %s\nwant %s", name, got, e.want)
		}
	}
}

func encoded(in encoding.Encoding, text string) string {
	text, _ = in.NewEncoder().String(text)
	return text
}

const (
	clean = "id,duration,due\n007,2.5,1200\nBär,1,3\n"
	read  = "total-tardiness | 007 2.5 1200 | Bär 1 3"
)

var ordinary = map[string]string{
	"clean":             clean,
	"byte-order mark":   "\ufeff" + clean,
	"UTF-16":            encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(clean, ",", "\t")),
	"UTF-16, unmarked":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
	"Windows-1252":      encoded(charmap.Windows1252, strings.ReplaceAll(clean, "\n", "\r\n")),
	"decomposed":        strings.ReplaceAll(clean, "ä", "a\u0308"),
	"decimal commas":    "sep=;\nOrder;P;Due Date\n007;2,5;1.200\nBär;1;3\n",
	"thousands":         "Job,Processing time,D\n007,2.5,\"1,200\"\nBär,1,3",
	"spaced thousands":  "name|duration|due\n007|2,5|1\u00a0200\nBär|１|3",
	"title and totals":  "Week 12\nExported,today\n\nid,duration,due\n\n007,2.5,1200\n,,\nBär,1,3\nTotal,3.5,\n",
	"unlabelled totals": clean + ",3.5,1203\n",
	"padded and quoted": " ID , duration,\"due\",\n\"007\" , 2.5e0 ,1200,\n Bär,1.0,3,",
	"spaces":            "id p  d\n007 2.5 1200\nBär\t1 3",
	"extra columns":     "due,note,duration,name,id\n1200,12\" pipe,2.5,x,007\n3,\"a,\nb\",1,x,Bär",
	"fenced":            "```csv\n" + clean + "```\n",
	"header again":      "id,duration,due\n-,-,-\n007,2.5,1200\nid,duration,due\nBär,1,3\n",
	"JSON":              `{"problem": "total-tardiness", "jobs": [{"id": "007", "duration": 2.5, "due": 1200}, {"id": "Bär", "duration": 1, "due": 3}]}`,
}

func TestOrdinaryFilesReadLikeTheCleanOne(t *testing.T) {
	for name, data := range ordinary {
		check(t, map[string]example{name: {data, Options{}, read}})
	}
}

func TestWhatIsOpenIsAsked(t *testing.T) {
	const start = "2027-03-01"
	check(t, map[string]example{
		"Russian":         {encoded(charmap.Windows1251, "id,p,d\nЗаказ,1,2"), Options{}, "total-tardiness | Заказ 1 2"},
		"another page":    {encoded(charmap.KOI8R, "id,p,d\nЗаказ,1,2"), Options{}, "error: --encoding"},
		"that page named": {encoded(charmap.KOI8R, "id,p,d\nЗаказ,1,2"), Options{Encoding: "koi8-r"}, "total-tardiness | Заказ 1 2"},
		"1.234":           {"p;d\n1.234;5", Options{}, `error: row 2, column "p": "1.234" could have a decimal mark or a thousands separator; say which mark is decimal: --decimal`},
		"1.234 settled":   {"p;d\n1.234;5", Options{Decimal: "comma"}, "total-tardiness | 1 1234 5"},
		"1.234 in CSV":    {"p,d\n1.234,5", Options{}, "total-tardiness | 1 1.234 5"},
		"1,234":           {"p\td\n1,234\t5", Options{}, "error: --decimal"},
		"both marks":      {"p;d\n1,5;2.5\n1,234;1", Options{}, "error: one decimal mark"},
		"bare comma":      {"p,d\n1,5,2", Options{}, "error: row 2: it has 3 cells, but the header has 2"},
		"open quote":      {"id,p,d\n\"a,1,2\nb,1,2", Options{}, "error: row 2: a quote is opened"},
		"stray quotes":    {"id,p,d\n\"a,1,2\n\"b,1,2", Options{}, "error: closed only in row 3"},
		"01/03":           {"p,d\n1h,02/03/2027", Options{Start: start}, "error: --dates dmy or --dates mdy"},
		"01/03 settled":   {"p,d\n1h,02/03/2027", Options{Start: start, Dates: "dmy"}, "total-tardiness hour 2027-03-01T00:00:00Z | 1 1 48"},
		"a row settles":   {"p,d\n1h,3/2/27 1:30 PM\n1h,3/13/27 12:00 AM", Options{Start: start}, "total-tardiness hour 2027-03-01T00:00:00Z | 1 1 37.5 | 2 1 288"},
		"both orders":     {"p,d\n1h,13/03/2027\n1h,03/14/2027", Options{Start: start}, "error: one order throughout"},
		"serial":          {"p,d\n1,46447.5", Options{}, "error: --dates serial or --dates numbers"},
		"serial settled":  {"p,d\n1,46447.5", Options{Dates: "serial", Unit: "h", Start: start}, "total-tardiness hour 2027-03-01T00:00:00Z | 1 1 12"},
		"no start":        {"p,d\n1h,2027-03-01", Options{}, "error: --start"},
		"no unit":         {"p,d\n1,2027-03-01", Options{Start: start}, "error: --unit"},
		"stale totals":    {"id,p,d\na,1,2\nb,1,2\nTotal,9,9", Options{}, "error: --totals keep or --totals skip"},
		"totals skipped":  {"id,p,d\na,1,2\nTotal,9,9", Options{Totals: "skip"}, "total-tardiness | a 1 2"},
		"the firm Total":  {"id,customer,p,d\na,x,1,2\nb,x,1,2\nc,Total,2,4", Options{}, "total-tardiness | a 1 2 | b 1 2 | c 2 4"},
		"two durations":   {"p,duration,d\n1,2,3", Options{}, "error: --column duration="},
		"unknown heading": {"Xyz,d\n1,2", Options{}, "error: takt understood \"d\" as due\nthe nearest mapping is --column \"duration=Xyz\""},
		"heading named":   {"Hours,d\n1,2", Options{Columns: []string{"duration=hours"}}, "total-tardiness hour | 1 1 2"},
		"priority":        {"p,d,Priority\n1,2,3", Options{Strict: true}, `error: --ignore "Priority"`},
		"setup ignored":   {"p,d,Setup time\n1,2,3", Options{Ignore: []string{"setup time"}}, "total-tardiness | 1 1 2"},
		"weight refused":  {"p,d,W\n1,2,3", Options{Problem: "total-tardiness"}, `error: weighted-tardiness or shop, or keep it as a note with --ignore "W"`},
		"several faults":  {"id,p,d\na,x,1\nb,1,y", Options{}, "error: \nrow 3, column \"d\": \"y\" is not a number"},
	})
}

func TestTheProblemFollowsFromTheColumns(t *testing.T) {
	machines := filepath.Join(t.TempDir(), "machines.csv")
	if err := os.WriteFile(machines, []byte("Machine;Last\nB;4\nA;3\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	check(t, map[string]example{
		"weight":        {"p,d,w\n1,2,0.5", Options{}, "weighted-tardiness | 1 1 2 w0.5"},
		"release":       {"p,d,r\n1,2,3", Options{}, "weighted-tardiness | 1 1 2 3"},
		"machines":      {"p,d\n1,2", Options{Machines: "2"}, "weighted-tardiness | 1 1 2 | 1 | 2"},
		"tail":          {"r,p,q\n1,2,3", Options{}, "max-lateness | 1 2 1 3"},
		"one due date":  {"duration\n2,5\n3", Options{Due: "4", Machines: "2"}, "common-due-date | 1 2.5 | 2 3 | 1 | 2"},
		"with a weight": {"p,w\n1,2", Options{Due: "4"}, "weighted-tardiness | 1 1 4 w2"},
		"ranges":        {"Min,Max\n1,2", Options{}, "interval-durations | 1 1 2"},
		"middles":       {"first\tmiddle Kiln D\tmiddle C\n1\t2\t-", Options{}, "three-stage | 1 1 [-1 2] | C | Kiln D"},
		"between":       {"First (min),Kiln A (min),Kiln B (min),Last (min)\n1,2,3,4", Options{}, "three-stage minute | 1 1 [2 3] 4 | Kiln A | Kiln B"},
		"by machine":    {"first,A,B\n1,2,5", Options{Machines: machines}, "three-stage | 1 1 [2 5] | A 3 | B 4"},
		"units":         {"Duration (min),Due [h]\n20,1.5", Options{}, "total-tardiness minute | 1 20 90"},
		"row of units":  {"id,p,d\n,h,h\na,1,2", Options{}, "total-tardiness hour | a 1 2"},
		"exact unit":    {"p,d\n20m,01:30", Options{Unit: "hours"}, "total-tardiness minute | 1 20 90"},
		"summer time": {"p,d\n1h,28 Mar 2027\n1h,\"Mar 28, 2027 12:00 UTC\"", Options{Start: "28.03.2027 00:00", Timezone: "Europe/Berlin"},
			"total-tardiness hour 2027-03-28T00:00:00+01:00 | 1 1 23 | 2 1 13"},
		"flags on JSON": {`{"jobs": [{"duration": 1}]}`, Options{Problem: "common-due-date", Due: "3", Machines: "2"}, "common-due-date | 1 1 | 1 | 2"},
	})
}

var benchmarks = map[string]example{
	"columns":    {"3 4\n5 6\n7 8\n", Options{}, "total-tardiness | 1 3 4 | 2 5 6 | 3 7 8"},
	"counted":    {"2\n3 4\n5 6\n", Options{}, "total-tardiness | 1 3 4 | 2 5 6"},
	"cut short":  {"3\n3 4\n5 6\n", Options{}, "error: may be cut short"},
	"RPQ":        {"  1   3\r\n  1   2   3\r\n", Options{}, "max-lateness | 1 2 1 3"},
	"uncounted":  {"1 2 3\n4 5 6", Options{}, "error: give --problem"},
	"by number":  {"1 2 3\n4 5 6", Options{Columns: []string{"id=1", "duration=2", "due=3"}}, "total-tardiness | 1 2 3 | 4 5 6"},
	"several":    {"data.0:\n1\n1 2 3\n\ncarl:\n6\n1\n\ndata.1:\n1\n4 5 6\n", Options{}, "max-lateness | 1 2 1 3 max-lateness | 1 5 4 6"},
	"OR-Library": {"1 2 3 4 5\n6 7 8 9 10 11 12", Options{Jobs: 2}, "weighted-tardiness | 1 1 5 w3 | 2 2 6 w4 weighted-tardiness | 1 7 11 w9 | 2 8 12 w10"},
	"size open":  {"1 2 3 4 5 6", Options{}, "error: --jobs"},
}

func TestBenchmarkLayouts(t *testing.T) { check(t, benchmarks) }

func TestWorkbooks(t *testing.T) {
	book := excelize.NewFile()
	format := func(sheet, cell, code string) {
		style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		_ = book.SetCellStyle(sheet, cell, cell, style)
	}
	fill := func(sheet string, rows ...[]any) string {
		_, _ = book.NewSheet(sheet)
		for i, row := range rows {
			_ = book.SetSheetRow(sheet, fmt.Sprint("B", i+3), &row)
		}
		format("Orders", "B4", "00000")
		format("Orders", "C4", "[h]:mm")
		format("Orders", "C5", `0.0 "hours"`)
		format("Orders", "D4", "dd/mm/yyyy")
		format("Orders", "D5", "[$-409]m/d/yy h:mm AM/PM;@")
		data, _ := book.WriteToBuffer()
		return data.String()
	}
	fill("Orders", []any{"Order", "Duration", "Due"}, []any{42, 1.25, 46447}, []any{"007", 0.1 + 0.2*float64(len("x")), 46447})
	data := fill("Machines", []any{"Machine", "Start"}, []any{"M1", "2027-03-01"}, []any{"M2", "2027-03-01 06:00"})
	twice := fill("Old", []any{"p", "d"}, []any{1, "?"})
	check(t, map[string]example{
		"typed cells":  {data, Options{Unit: "hour"}, "weighted-tardiness hour 2027-03-01T00:00:00Z | 00042 30 24 | 007 0.3 0 | M1 0 | M2 6"},
		"two sheets":   {twice, Options{Unit: "hour", Strict: true}, `error: sheet "Old" is not used`},
		"sheet chosen": {twice, Options{Sheet: "old"}, `error: sheet "Old", row 4, column "d": "?"`},
		"cut short":    {data[:len(data)/2], Options{}, "error: not a whole .xlsx"},
		"old Excel":    {"\xd0\xcf\x11\xe0\xa1", Options{}, "error: save it as .xlsx"},
	})
}

// workbookOf wraps the XML of one sheet.
func workbookOf(sheet string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{"xl/workbook.xml": `<w><sheet name="s" id="a"/></w>`,
		"xl/_rels/workbook.xml.rels": `<r><r Id="a" Target="s.xml"/></r>`, "xl/s.xml": sheet} {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = part.Write([]byte(text))
	}
	_ = archive.Close()
	return data.String()
}

func TestLimitsAreRefusedByName(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: "xl/s.xml", Method: zip.Deflate, UncompressedSize64: 1 << 40})
	_ = archive.Close()
	check(t, map[string]example{
		"zip bomb":    {bomb.String(), Options{}, "error: limit of 256 MiB"},
		"far cells":   {workbookOf("<s>" + strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 3000) + "</s>"), Options{}, "error: over the limit"},
		"deep XML":    {workbookOf(strings.Repeat("<a>", 1000)), Options{}, "error: limit of 32 levels"},
		"deep JSON":   {strings.Repeat("[", 1_000_000), Options{}, "error: limit of 32 levels"},
		"many rows":   {"p,d\n" + strings.Repeat("1,1\n", 1_001_000), Options{}, "error: limit of 1000000 jobs"},
		"many number": {"p,d\n1e300,1", Options{}, "error: 63 bits"},
	})
	huge := filepath.Join(t.TempDir(), "huge.csv")
	if os.WriteFile(huge, nil, 0o600) != nil || os.Truncate(huge, model.MaxBytes+1) != nil {
		t.Fatal("cannot make", huge)
	}
	if _, err := ReadFile(huge, nil, Options{}, solvers.Specs()); err == nil || !strings.Contains(err.Error(), "huge.csv: it is over the limit of 256 MiB") {
		t.Error(err)
	}
}
