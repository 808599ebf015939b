package grid

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/htmlindex"
)

func TestCodePagesAreTold(t *testing.T) {
	for name, texts := range map[string][]string{
		"windows-1252": {"id,p\nBär,1", "Durée;Échéance\n1;2", "id,name\n1,João Gonçalves", "id,name\n1,L’été — 5 µm", "Auftrag;Größe;Rüstzeit", "id\nAÑO Nº 1"},
		"windows-1251": {"id,p\nВал,1", "Заказ;Срок", "Замовлення;Термін;Кількість", "ЗАКАЗ;СРОК"},
		"windows-1250": {"Zlecenie;Ilość", "id,p\nWałek,1", "Zamówienie;Czas;Klient\n1;2;Łódź"},
		"windows-1254": {"Sipariş;Süre", "id,p\nIşık,1", "İş Emri;Miktar"},
		"gbk":          {"订单,加工时间,交期", "id,p\n法兰盘,1", "id,p,note\n1,2,上海机械厂"},
		"big5":         {"訂單,工時,交貨期", "id,p\n法蘭盤,1"},
		"shift_jis":    {"注文番号,納期", "id,p\nフランジ,1", "id,p\n山田製作所,1"},
		"euc-jp":       {"注文番号,納期,所要時間", "id,p\nフランジ,1"},
		"euc-kr":       {"주문,납기", "id,p\n대한 정밀,1"},
	} {
		page, _ := htmlindex.Get(name)
		for _, text := range texts {
			data, _ := page.NewEncoder().Bytes([]byte(text))
			if got, guessed, err := Decode(data, ""); got != text {
				t.Errorf("%q in %s gave %q in %s: %v", text, name, got, guessed, err)
			}
		}
	}
}

func TestCellsAreReadAsTheyAreShown(t *testing.T) {
	book := excelize.NewFile()
	var want []string
	for i, c := range []struct {
		value        any
		format, text string
	}{
		{1.25, "[mm]", "30:00:00"}, {1.25, "[h]:mm", "30:00:00"}, {1.25, `d "d" h:mm`, "30:00:00"}, {0.25, "h:mm AM/PM", "6:00:00"},
		{46447.25, "hh:mm", "2027-03-01 06:00:00"}, {46447, "yyyy-mm-dd", "2027-03-01"}, {46447, `yyyy"年"m"月"d"日"`, "2027-03-01"},
		{90, `0 "min"`, "90"}, {42, "00000", "00042"}, {2.5, "[Red]0.0", "2.5"}, {"=A8/2", "0", "45"}, {"=NOSUCH(A8)", "0", Uncalculated},
	} {
		name := fmt.Sprint("A", i+1)
		style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
		if formula, ok := c.value.(string); ok {
			_ = book.SetCellFormula("Sheet1", name, formula[1:])
		} else {
			_ = book.SetCellValue("Sheet1", name, c.value)
		}
		_, want = book.SetCellStyle("Sheet1", name, name, style), append(want, c.text)
	}
	_, _, _ = book.SetCellValue("Sheet1", "B1", "both"), book.MergeCell("Sheet1", "B1", "B2"), book.SetRowVisible("Sheet1", 2, false)
	data, _ := book.WriteToBuffer()
	w, err := OpenWorkbook(data.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	g, err := w.Sheet(0)
	if err != nil || len(g.Rows) != len(want) {
		t.Fatal(g, err)
	}
	for i, row := range g.Rows {
		if row.Cell(0) != want[i] || (row.Cell(1) == "both") != (i < 2) || row.Hidden != (i == 1) {
			t.Errorf("got %+v, not %q", row, want[i])
		}
	}
}

// FuzzSplit checks that Split reads back what encoding/csv writes.
func FuzzSplit(f *testing.F) {
	f.Add("a\"b", "c,\nd")
	f.Fuzz(func(t *testing.T, first, second string) {
		var text strings.Builder
		_ = csv.NewWriter(&text).WriteAll([][]string{{first, second, "end"}})
		if rows, err := Split(text.String(), ',', 9); err != nil || len(rows) != 1 || !slices.Equal(rows[0].Cells, []string{Tidy(first), Tidy(second), "end"}) {
			t.Fatalf("%q gave %v, %v", text.String(), rows, err)
		}
	})
}

// FuzzFormat shows any number in any format.
func FuzzFormat(f *testing.F) {
	f.Add(`[h]:mm:ss.0;@`, "0.5")
	f.Add(`0.0 "min"`, "1e300")
	f.Add(`yyyy\-mm\-dd hh:mm`, "46450.25")
	f.Fuzz(func(t *testing.T, code, value string) {
		w := &Workbook{formats: []format{parseFormat(code)}}
		style := []xml.Attr{{Name: xml.Name{Local: "s"}, Value: "0"}}
		shown := w.show(element{name: "c", attributes: style, text: value})
		if len(shown) > 400+4*len(value)+len(code) {
			t.Errorf("%q in the format %q is %d bytes long", value, code, len(shown))
		}
	})
}
