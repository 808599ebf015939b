package input

import (
	goflag "flag"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"takt/internal/input/grid"
	"takt/internal/input/table"
	"takt/internal/model"
	"takt/internal/solvers"
)

// readsOrRefuses checks that whatever is read is an instance that could be stored and read again.
func readsOrRefuses(t *testing.T, data string, options Options) {
	t.Helper()
	instances, _ := Read([]byte(data), options, solvers.Specs())
	for _, in := range instances {
		if _, err := solvers.Parse([]byte(in.Body)); err != nil || in.Jobs.Len == 0 {
			t.Fatalf("%s: %v", in.Body, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, data := range ordinary {
		f.Add(data, false)
	}
	for _, e := range benchmarks {
		f.Add(e.data, false)
	}
	f.Add("first,M1,M2,last\n1,2,-,3\n1h,,3,1", true)
	f.Add("p (min),d,r\n20,13/03/2027 1:30 PM,1 Mar 27", true)
	f.Fuzz(func(t *testing.T, data string, dated bool) {
		options := Options{}
		if dated {
			options = Options{Start: "2027-03-01", Unit: "hour", Timezone: "Europe/Berlin", Machines: "2"}
		}
		readsOrRefuses(t, data, options)
	})
}

// FuzzCell puts a text in each kind of column, as a cell's reading depends on that.
func FuzzCell(f *testing.F) {
	for _, text := range []string{"2027-03-01 08:00:00.0000000", "1,5 Std", "8.25", "Mo-Fr", "[4 5]", "40%", "1:30"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		options := Options{Start: "2027-03-01", Unit: "hour", Timezone: "Europe/Berlin"}
		sheets := map[string][2][]string{
			"jobs":     {{"Job", "Machine", "Qty", "min/pc (mm:ss)", "Due", "Qty done"}, {"A", "M", "2", "1", "9", "1"}},
			"shifts":   {{"Days", "From", "To", "Break"}, {"mon", "06:00", "14:00", "12:00-12:30"}},
			"downtime": {{"Date", "From", "Duration"}, {"2027-03-02", "06:00", "1"}},
		}
		for name, changed := range sheets {
			for column := range changed[1] {
				var grids []*grid.Grid
				for _, other := range []string{"jobs", "shifts", "downtime"} {
					cells := slices.Clone(sheets[other][1])
					if other == name {
						cells[column] = grid.Tidy(strings.ToValidUTF8(text, ""))
					}
					rows := []grid.Row{{Number: 1, Cells: sheets[other][0]}, {Number: 2, Cells: cells}}
					grids = append(grids, &grid.Grid{File: other + ".csv", Rows: rows})
				}
				in, err := fromGrids(table.NewBook(options, solvers.Specs()), grids)
				if err == nil && in.Jobs.Len != 1 {
					t.Fatalf("%q in %s gave %s", text, changed[0][column], in.Body)
				}
			}
		}
	})
}

func FuzzSheet(f *testing.F) {
	f.Add(`<s><row r="2"><c t="inlineStr"><is><t>p</t></is></c><c r="C2" t="str"><v>d_x0020_</v></c></row><row><c s="1"><v>1.5</v></c><c r="C3"><v>2</v></c><c t="s"><v>0</v></c></row></s>`)
	f.Fuzz(func(t *testing.T, sheet string) { readsOrRefuses(t, workbookOf(sheet), Options{}) })
}

// TestJumbledTablesAreReadOrRefused puts known headings and ordinary cells together at random, in every table.
func TestJumbledTablesAreReadOrRefused(t *testing.T) {
	headings := strings.Split("Job|Order|No|Item|Pos|Op|Operation|Machine|Work center|Alt machine|Line|Qty|Base qty|"+
		"Unit|Duration|Hours|Total time|min/pc|pcs/h|each|Setup (min)|Wait|Due|Due time|Deadline|Release|Weight|Priority|"+
		"Status|After|Family|Pinned|Pause|M1|M2|Time 1|Time 2|Cutting|Welding|first|last|min|max|q|Group|Count|Start|From|"+
		"To|Days|Date|Mon|Shift|A|B|Type|Parent|Allowed items|Cavities|Min per lot|Balance|Qty done|% done|Actual machine|"+
		"Actual end|Operator|Tool|Crew size|Resource|Skills|Outside|Vendor|Lead time|Component|Component qty|On order|"+
		"Batch size|running_on|unlimited|max_wait|forbidden|Break|", "|")
	cells := [][]string{
		{"1", "2", "10", "0", "2.5"}, {"1", "2", "3", ""}, {"A", "B", "A", "M1", "", "A, B", "Total"},
		{"2027-03-02", "2027-03-03 10:00", "20270304", "46450", ""}, {"06:00", "14:00", "1h30", "-"},
		{"mon-fri", "x", "06:00-14:00", "min", "Done"}, {"", ""}, {"Done", "Running", "Open"}, {"Outside", "x", "", "40%"},
		{"A", "B"}, {"2027-03-02 06:00", "2027-03-03 10:00"},
	}
	usual := map[string][]string{
		"jobs": {"Job", "Duration", "Due"}, "operations": {"Job", "Machine", "Duration"}, "machines": {"Machine"},
		"setups": {"From", "To", "Duration"}, "shifts": {"Days", "From", "To"}, "downtime": {"From"},
		"crews": {"Crew"}, "needs": {"Resource"}, "bom": {"Item", "Component"}, "stock": {"Material", "Stock"},
		"frozen": {"Job", "Machine"},
	}
	random, read := rand.New(rand.NewPCG(1, uint64(*jumbles))), 0
	for range *jumbles {
		var grids []*grid.Grid
		for _, name := range slices.Sorted(maps.Keys(usual)) {
			if name != "jobs" && random.IntN(7) > 0 {
				continue
			}
			g := &grid.Grid{Sheet: name, Rows: make([]grid.Row, 2+random.IntN(4))}
			header := slices.DeleteFunc(slices.Clone(usual[name]), func(string) bool { return random.IntN(6) == 0 })
			for range 1 + random.IntN(7) {
				header = append(header, headings[random.IntN(len(headings))])
			}
			for _, heading := range header {
				pool := cells[random.IntN(len(cells))*random.IntN(2)]
				g.Rows[0].Cells = append(g.Rows[0].Cells, heading)
				for i := range g.Rows[1:] {
					g.Rows[i+1].Cells = append(g.Rows[i+1].Cells, pool[random.IntN(len(pool))])
				}
			}
			for i := range g.Rows {
				g.Rows[i].Number, g.Rows[i].Cells = i+1, append(g.Rows[i].Cells, "note")
			}
			grids = append(grids, g)
		}
		options := []Options{{}, {Start: "2027-03-01", Unit: "hour"}, {Start: "2027-03-01 06:00", Unit: "minute", Machines: "3"},
			{Where: []string{"Status!=Done"}}, {Weights: "Priority:1=2,*=1", Due: "9"}, {Problem: "shop", Layout: "parallel"}}[random.IntN(6)]
		func() {
			defer func() {
				if failure := recover(); failure != nil {
					t.Errorf("%v with %+v and %v\n%s", failure, options, grids[0].Rows, debug.Stack())
				}
			}()
			_, _, err := run(options, solvers.Specs(), func(b *table.Book) ([]*model.Instance, error) { return one(fromGrids(b, grids)) })
			if err == nil {
				read++
			}
		}()
	}
	if read < *jumbles/40 {
		t.Errorf("only %d were read, so the later stages were hardly reached", read)
	}
}

var jumbles = goflag.Int("jumbles", 1000, "how many random workbooks to read")
