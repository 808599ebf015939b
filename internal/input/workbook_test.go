package input

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"

	"takt/internal/solvers"
)

// shown is a number, and its cell's format: a code, or the number of a built-in one.
type shown struct{ value, format string }

// formatted is a workbook with a job for each of some cells, in its last column. Its parts' names are not in the
// letter case in which they are referred to.
func formatted(t *testing.T, headings string, cells ...shown) []byte {
	t.Helper()
	var texts, codes, styles, rows strings.Builder
	columns := strings.Split(headings, "|")
	rows.WriteString("<row>")
	for i, heading := range columns {
		fmt.Fprintf(&texts, "<si><t>%s</t></si>", heading)
		fmt.Fprintf(&rows, `<c t="s"><v>%d</v></c>`, i)
	}
	rows.WriteString("</row>")
	for i, c := range cells {
		id, builtIn := strings.CutPrefix(c.format, "#")
		if !builtIn {
			id = fmt.Sprint(164 + i)
			fmt.Fprintf(&codes, `<numFmt numFmtId="%s" formatCode='%s'/>`, id, c.format)
		}
		fmt.Fprintf(&styles, `<xf numFmtId="%s"/>`, id)
		before := strings.Repeat("<c><v>100</v></c>", len(columns)-1)
		fmt.Fprintf(&rows, `<row>%s<c s="%d"><v>%s</v></c></row>`, before, i+1, c.value)
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"xl/Workbook.xml":            `<w><sheet name="jobs" id="1"/></w>`,
		"xl/_rels/workbook.xml.rels": `<r><Relationship Id="1" Target="sheet.xml"/></r>`,
		"xl/SharedStrings.xml":       "<s>" + texts.String() + "</s>",
		"xl/Sheet.xml":               "<s>" + rows.String() + "</s>",
		"xl/STYLES.xml": fmt.Sprintf(`<s><numFmts>%s</numFmts><cellXfs><xf numFmtId="0"/>%s</cellXfs></s>`,
			&codes, &styles),
	} {
		part, err := archive.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(part, text)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestACellsFormatSaysWhatItsNumberIs(t *testing.T) {
	for _, c := range []struct {
		headings, unit, want string
		cells                []shown
	}{
		{"Due|Duration", "hour", "| 0.75\n2: due 2027-05-07T04:00 | 2\n", []shown{{"45", `0 "min"`}, {"2", `0.0 "h"`}}},
		{"Qty|each", "second", "1=150\n", []shown{{"1.736111111111e-5", "mm:ss.0"}}},
		{"Duration|Due", "hour", "due 2027-05-05T00:00", []shown{{"46511", "#56"}}},
	} {
		options := Options{Start: "2027-05-03", Timezone: "UTC", Unit: c.unit}
		got := outcome(Read(formatted(t, c.headings, c.cells...), options, solvers.Specs()))
		if !strings.Contains(got, c.want) || strings.Contains(got, "caution") {
			t.Errorf("%v under %s gave\n%s", c.cells, c.headings, got)
		}
	}
}
