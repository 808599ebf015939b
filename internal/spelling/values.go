package spelling

import (
	_ "embed"
	"strings"
	"sync"
	"unicode/utf8"
)

//go:embed values.txt
var valuesFile string

type valueLists struct {
	lists  map[string]map[string]bool
	days   []map[string]int // by language
	months map[string]int
}

var values = sync.OnceValue(func() valueLists {
	v := valueLists{lists: map[string]map[string]bool{}, months: map[string]int{}}
	for line := range lines(valuesFile) {
		name, list, _ := strings.Cut(line, ": ")
		switch items := strings.Split(Fold(list), ", "); name {
		case "days":
			days := map[string]int{}
			abbreviate(days, items, 2)
			v.days = append(v.days, days)
		case "months":
			abbreviate(v.months, items, 3)
		default:
			if v.lists[name] == nil {
				v.lists[name] = map[string]bool{}
			}
			for _, item := range items {
				v.lists[name][item] = true
			}
		}
	}
	return v
})

// abbreviate numbers names from 1, and their beginnings too. One that would stand for two numbers gets -1.
func abbreviate(numbers map[string]int, items []string, shortest int) {
	for i, item := range items {
		for name := range strings.FieldsSeq(item) {
			for end := range name {
				if short := name[:end]; utf8.RuneCountInString(short) < shortest {
					continue
				} else if other := numbers[short]; other == 0 || other == i+1 {
					numbers[short] = i + 1
				} else {
					numbers[short] = -1
				}
			}
		}
	}
	for i, item := range items {
		for name := range strings.FieldsSeq(item) {
			numbers[name] = i + 1
		}
	}
}

// Says reports whether a cell is in one of the lists of values.txt.
func Says(list, cell string) bool { return len(cell) < 60 && values().lists[list][Fold(cell)] }

// Month is the number of a month with this name, or 0.
func Month(name string) int { return max(values().months[Fold(name)], 0) }

// Languages is how many languages [Weekday] knows.
func Languages() int { return len(values().days) }

// Weekday is the number of a day with this name, from 1 for Monday, or 0. It takes a language, as "do" is Thursday
// in one and Sunday in another.
func Weekday(name string, language int) int { return max(values().days[language][Fold(name)], 0) }
