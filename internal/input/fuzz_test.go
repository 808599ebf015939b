package input

import (
	"testing"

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
