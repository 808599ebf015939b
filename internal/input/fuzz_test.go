package input

import (
	goflag "flag"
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

func FuzzSheet(f *testing.F) {
	f.Add(`<s><row r="2"><c t="inlineStr"><is><t>p</t></is></c><c r="C2" t="str"><v>d_x0020_</v></c></row><row><c s="1"><v>1.5</v></c><c r="C3"><v>2</v></c><c t="s"><v>0</v></c></row></s>`)
	f.Fuzz(func(t *testing.T, sheet string) { readsOrRefuses(t, workbookOf(sheet), Options{}) })
}

// TestJumbledTablesAreReadOrRefused puts known headings and ordinary cells together at random, in every table.
func TestJumbledTablesAreReadOrRefused(t *testing.T) {
	headings := strings.Split("Job|Order|No|Item|Pos|Op|Operation|Machine|Work center|Alt machine|Line|Qty|Base qty|Unit|Duration|Hours|Total time|min/pc|pcs/h|each|Setup (min)|"+
		"Wait|Due|Due time|Deadline|Release|Weight|Priority|Status|After|Family|Pinned|Pause|M1|M2|Time 1|Time 2|Cutting|Welding|first|last|min|max|q|"+
		"Group|Count|Start|From|To|Days|Date|Mon|Shift|A|B|", "|")
	cells := [][]string{{"1", "2", "10", "0", "2.5"}, {"1", "2", "3", ""}, {"A", "B", "A", "M1", "", "A, B", "Total"}, {"2027-03-02", "2027-03-03 10:00", "20270304", "46450", ""},
		{"06:00", "14:00", "1h30", "-"}, {"mon-fri", "x", "06:00-14:00", "min", "Done"}, {"", ""}}
	usual := map[string][]string{"jobs": {"Job", "Duration", "Due"}, "operations": {"Job", "Machine", "Duration"}, "machines": {"Machine"},
		"setups": {"From", "To", "Duration"}, "shifts": {"Days", "From", "To"}, "downtime": {"From"}}
	random, read := rand.New(rand.NewPCG(1, 2)), 0
	for range *jumbles {
		var grids []*grid.Grid
		for _, name := range []string{"jobs", "operations", "machines", "setups", "shifts", "downtime"} {
			if name != "jobs" && random.IntN(6) > 0 {
				continue
			}
			g := &grid.Grid{Sheet: name, Rows: make([]grid.Row, 2+random.IntN(4))}
			header := slices.DeleteFunc(slices.Clone(usual[name]), func(string) bool { return random.IntN(6) == 0 })
			for range 1 + random.IntN(5) {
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
	if read < *jumbles/20 {
		t.Errorf("only %d were read, so the later stages were hardly reached", read)
	}
}

var jumbles = goflag.Int("jumbles", 1000, "how many random workbooks to read")
