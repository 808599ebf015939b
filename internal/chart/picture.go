package chart

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"takt/internal/result"
)

// WriteSVG writes the report as one picture, with a shorter table.
func (r *Report) WriteSVG(to io.Writer) error {
	const margin = 24
	page := &Figure{Height: 16}
	page.paragraph("title", 30, 70, r.Title())
	page.paragraph("lead strong", 22, 100, r.Headline())
	page.paragraph("lead", 22, 110, r.Verdict())
	for _, caution := range r.Cautions() {
		page.paragraph("caution", 20, 135, caution)
	}
	page.paragraph("muted", 20, 135, r.Summary())
	page.paragraph("muted", 20, 135, r.Verified)
	for _, note := range r.Notes {
		page.paragraph("muted", 20, 135, "Note: "+note+".")
	}
	if r.Comparison != nil {
		page.paragraph("", 20, 135, r.Comparison.Summary())
		for _, list := range r.Comparison.Lists(12) {
			page.paragraph("muted", 18, 135, list.Sentence())
		}
	}
	for _, fact := range r.OtherFacts() {
		page.paragraph("muted", 18, 135, fact.Title+": "+result.FactValue(fact))
	}
	for _, figure := range slices.Concat(r.Gantt, []*Figure{r.Stock}, r.Figures) {
		if figure == nil {
			continue
		}
		if figure.Title != "" {
			page.Height += 14
		}
		page.paragraph("lead strong", 26, 110, figure.Title)
		page.draw(`<g transform="translate(0 %.1f)">%s</g>`, page.Height, figure.body.String())
		page.Height += figure.Height
		page.paragraph("muted", 20, 135, figure.Caption)
	}
	if r.Machines != nil {
		page.table("Machines", "machine", r.Loads(cascadeUpTo))
		page.paragraph("muted", 24, 135, strings.Join(r.Holdups, " "))
	}
	if r.Resources != nil {
		page.table("People and tools", "resource", r.ResourceLoads(cascadeUpTo))
	}
	if r.Jobs != nil {
		page.table("Jobs", "job", r.Table(cascadeUpTo))
	}
	const document = `<svg xmlns="http://www.w3.org/2000/svg" class="chart" width="%g" height="%.0f" ` +
		`viewBox="%d 0 %[1]g %.0[2]f" role="img"><title>%[4]s</title><style><![CDATA[%s]]></style><defs>%s</defs>` +
		`<rect class="ground" x="%[3]d" width="100%%" height="100%%"/>%[7]s</svg>` + "\n"
	_, err := fmt.Fprintf(to, document,
		width+2*margin, page.Height+margin, -margin, escape(r.Title()), Style, hatch, page.body.String())
	return err
}

// paragraph adds text at the bottom of the figure, in lines of up to so many letters.
func (f *Figure) paragraph(class string, lineHeight float64, letters int, text string) {
	for words := strings.Fields(text); len(words) > 0; f.Height += lineHeight {
		line := words[0]
		for words = words[1:]; len(words) > 0 && len(line)+len(words[0]) < letters; words = words[1:] {
			line += " " + words[0]
		}
		f.text(class, 0, f.Height+lineHeight/2, line)
	}
}

// table adds as many of the columns as fit.
func (f *Figure) table(title, thing string, t *result.Table) {
	const lineHeight = 20
	rows, x := append([][]string{t.Headings}, t.Rows...), 0.0
	f.Height += 14
	f.paragraph("lead strong", 26, 110, title)
	for i := range t.Headings {
		room := 0.0
		for _, row := range rows {
			room = max(room, min(textWidth(row[i])*1.05, 270))
		}
		for n := 0; n < len(rows) && x+room <= width; n++ {
			class, at := map[bool]string{true: "strong"}[n == 0], x
			if t.Right[i] {
				class, at = class+" end", x+room
			}
			f.text(class, at, f.Height+(float64(n)+0.5)*lineHeight, shorten(rows[n][i], 270))
		}
		x += room + 18
	}
	f.line("axis", 0, f.Height+lineHeight, min(x, width), f.Height+lineHeight)
	f.Height += float64(len(rows)) * lineHeight
	if t.Omitted > 0 {
		f.paragraph("muted", 24, 135, "… and "+result.Count(t.Omitted, "more "+thing))
	}
}
