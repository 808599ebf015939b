package cell

import (
	"strings"
	"testing"
)

// FuzzParsers gives a text to each reader of cells. What one returns must have the form that its callers rely on.
func FuzzParsers(f *testing.F) {
	for _, text := range []string{
		"2027-03-01 08:00:00.0000000", "1.2.27 3 pm", "令和9年3月1日", "1,5 Std", "1 1/2 h", "8.25", "Mo-Fr", "6-14, 15-22",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.ToValidUTF8(text, "")
		l := NewLocale("", "")
		l.Observe(text, true)
		instant, _ := l.Instant(text)
		if IsDate(instant) && NextDay(instant, 0) != instant[:len("2027-03-01")] {
			t.Errorf("%q gave the date %q", text, instant)
		}
		l.Duration(text)
		l.Number(text)
		Amount(text)
		LooksDated(text)
		DayFirstText(text)
		Hours(text)
		if clock, ok := Clock(text); ok {
			if _, ok := Minutes(clock[:len("hh:mm")]); !ok {
				t.Errorf("%q gave the time of day %q", text, clock)
			}
		}
		if days, ok := Days([]string{text}); ok[0] && DaysIn(days[0]) == nil {
			t.Errorf("%q gave the days %q", text, days[0])
		}
	})
}
