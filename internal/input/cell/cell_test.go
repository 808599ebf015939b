package cell

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"takt/internal/model"
)

func instant(text string) string {
	l := NewLocale("", "")
	l.Near = time.Date(2027, time.March, 1, 0, 0, 0, 0, time.UTC)
	l.Observe(text, true)
	value, doubt := l.Instant(text)
	if doubt != nil {
		return doubt.Hint
	}
	return value
}

func TestDates(t *testing.T) {
	for want, cells := range map[string]string{
		"2027-03-26": "26.03.2027|26.3.27|26/03/2027|3/26/2027|2027/3/26|2027.03.26|26-Mar-27|26MAR2027|26th March 2027|March 26th, 2027|Friday, 26 March|Fri 26/03/2027|26-Mar|26.03.|" +
			"26. März 2027|26 mars 2027|26 de marzo de 2027|26 de março de 2027|26 marca 2027 r.|26 Mart 2027|26 марта 2027 г.|26 березня 2027|2027年3月26日|2027年3月26日(金)|" +
			"2027年3月26日 星期五|3月26日|令和9年3月26日|２０２７／３／２６|2027-W12-5|2027-03-26 EOD|2027년 3월 26일",
		"2027-03-26T14:30":                      "2027-03-26 14:30|26.03.2027 14:30|26.03.2027 14.30|26.03.2027, 14:30 Uhr|3/26/27 2:30 PM|26/03/2027 14h30|26 Mar 2027 at 2:30 p.m.|2027年3月26日14时30分|20270326T1430|2027-03-26 1430",
		"2027-03-26T14:00":                      "2027-03-26 2pm|26.03.2027 14 Uhr|26/03/2027 à 14h",
		"2027-03-27T00:00":                      "26/03/2027 24:00|2027-03-26 24:00|2027-03-26T24:00:00",
		"2027-03-26T14:30:05Z":                  "Fri Mar 26 14:30:05 UTC 2027|Fri, 26 Mar 2027 14:30:05 GMT",
		"2027-03-26T06:00+01:00":                "2027-03-26T06:00+01:00",
		"2027-03-02":                            "02.03.2027",
		"2026-12-20":                            "20 Dec", // the start is in March
		"2027-09-20":                            "20 Sep",
		"say which: --dates dmy or --dates mdy": "02/03/2027|2-3-27",
	} {
		for text := range strings.SplitSeq(cells, "|") {
			if got := instant(text); got != want {
				t.Errorf("%q gave %q, not %q", text, got, want)
			}
		}
	}
}

func TestDurations(t *testing.T) {
	for minutes, cells := range map[int64]string{
		90: "1h30|1h 30|1 h 30 min|1H30|90 mins|90 Min.|1.5 hrs|1,5 h|1,5 Std.|1:30 h|1h30'|90'|1 hour and 30 minutes|1h:30m|1½ h|1 1/2 hours|01:30|PT1H30M|" +
			"1 heure 30|1 hora y 30 minutos|1 ч 30 мин|90 хв|90 dk|1 saat 30 dakika|1,5 godz.|1小时30分|1時間30分|0 days 01:30:00|1899-12-30 01:30:00",
		1800:  "1d 6h|1.06:00:00|1 Tag 6 Std|30:00|1,800 min",
		20160: "2 weeks|2 Wochen",
		-1:    "soon|1h30x|about 2h|2 kg|1/2/3|1:75|2 months",
	} {
		for text := range strings.SplitSeq(cells, "|") {
			value, _ := NewLocale(map[bool]string{true: "point"}[text == "1,800 min"], "").Duration(text)
			if micros, ok := model.ParseSpan(value); ok != (minutes > 0) || ok && micros != minutes*60e6 {
				t.Errorf("%q gave %q, not %d minutes", text, value, minutes)
			}
		}
	}
}

func TestDaysAndHours(t *testing.T) {
	for want, cells := range map[string]string{
		"mon-fri": "Mon-Fri|Monday to Friday|M-F|Mo–Fr|Mo. - Fr.|lundi au vendredi|lun-ven|L-V|seg a sex|segunda-feira a sexta-feira|pn-pt|Pzt-Cum|Пн-Пт|周一至周五|月～金|1-5|weekdays",
		"sat,sun": "Sat, Sun|Sa/So|sáb y dom|Сб, Вс|土・日|Sat & Sun",
		"mon-thu": "Mo-Do", "mon-sun": "lu-do|daily",
	} {
		for text := range strings.SplitSeq(cells, "|") {
			if got, ok := Days([]string{text}); got[0] != want || !ok[0] {
				t.Errorf("%q gave %q, not %q", text, got[0], want)
			}
		}
	}
	if got, _ := Days([]string{"pn-pt", "so"}); got[1] != "sat" {
		t.Errorf("in Polish, so is Saturday, not %s", got[1])
	}
	for text := range strings.SplitSeq("06:30-22:00|6:30 AM to 10 PM|6h30–22h|0630-2200|06.30 - 22.00|6:30:00~22:00:00", "|") {
		if got, _ := Hours(text); fmt.Sprint(got) != "[[06:30 22:00]]" {
			t.Errorf("%q gave %v", text, got)
		}
	}
}

// FuzzCell checks that a date, once rewritten, is not rewritten again to something else.
func FuzzCell(f *testing.F) {
	for _, text := range []string{"1.234,5", "-1,5h", "31.01.2027 6:00", "Tue, 2 March 2027 1:05:07 pm +01:00"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		Days([]string{text})
		Hours(text)
		value := instant(text)
		if first, err := model.ParseStamp(value, model.Moment, time.UTC); err == nil {
			if second, _ := model.ParseStamp(instant(value), model.Moment, time.UTC); !first.Equal(second) && first.Year() > 1900 {
				t.Fatalf("%q gave %q, and then %q", text, value, instant(value))
			}
		}
	})
}
