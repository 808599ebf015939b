package result_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"

	"takt/internal/result"
)

func TestLabelsStayApart(t *testing.T) {
	const long = "Horizontal machining centre "
	names := []string{
		"Saw", long + "1", long + "2", long + "left of the gate, with pallet changer", long + "right of the gate, with pallet changer",
		"数控加工中心第一车间一号机床东侧", "数控加工中心第一车间二号机床东侧",
	}
	for k := range 20 {
		names = append(names, fmt.Sprint(long, k%2, long, k, long))
	}
	for _, width := range []int{12, 24, 31} {
		labels := result.Labels(names, width)
		for i, label := range labels {
			if slices.Index(labels, label) != i || runewidth.StringWidth(label) > width {
				t.Errorf("%q, of %q", label, labels)
			}
		}
	}
	expectAll(t, strings.Join(result.Labels(names[:5], 24), "|"), "Saw|", "centre 1|", "centre 2|", "left", "right")
}

func TestARightToLeftNameIsIsolatedAndOtherControlsAreShown(t *testing.T) {
	for name, want := range map[string]string{
		"Lathe":            "Lathe",
		"מחרטה 2":          "\u2068מחרטה 2\u2069",
		"מ\u202eא":         "\u2068מ\\u202eא\u2069",
		"a\u2068b":         `a\u2068b`,
		"\u2068\x1b\u2069": `\u2068\x1b\u2069`,
	} {
		if got := result.Printable(result.Isolated(name)); got != want {
			t.Errorf("%q, not %q", got, want)
		}
	}
}
