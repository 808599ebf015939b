package model

import (
	"fmt"
	"strconv"
	"strings"
)

// Fault is one thing wrong with an instance: where, what, and what to do.
type Fault struct {
	Section Section
	Row     int    // from 0; -1 where the fault is the section's as a whole
	ID      string // the row's id, if it states one
	Field   string
	Value   string
	Reason  string
	Hint    string
	Place   string // replaces Section, Row and Field in the message: a table reader puts its row and column here
}

func (f Fault) Error() string {
	place := f.Place
	if place == "" {
		var parts []string
		if f.Section != Top && f.Section != "" && f.Row >= 0 {
			row := fmt.Sprintf("%s %d", strings.TrimSuffix(string(f.Section), "s"), f.Row+1)
			if !f.Section.Identified() {
				row = fmt.Sprintf("%s, row %d", f.Section, f.Row+1)
			}
			if f.ID != "" {
				row += " (" + Quote(f.ID) + ")"
			}
			parts = append(parts, row)
		}
		if f.Field != "" {
			parts = append(parts, "field "+Quote(f.Field))
		}
		place = strings.Join(parts, ", ")
	}
	text := f.Reason
	if f.Value != "" {
		text = Quote(f.Value) + " " + text
	}
	if place != "" {
		text = place + ": " + text
	}
	if f.Hint != "" {
		text += "; " + f.Hint
	}
	return text
}

// MaxFaults is how many faults are reported at once.
const MaxFaults = 20

// Faults is the error for bad input.
type Faults []Fault

func (faults Faults) Error() string {
	lines := make([]string, len(faults))
	for i, fault := range faults {
		lines[i] = fault.Error()
	}
	if len(faults) >= MaxFaults {
		lines = append(lines, "there may be more")
	}
	return strings.Join(lines, "\n")
}

// Quote makes a user's text short and safe to put in a message.
func Quote(text string) string {
	const longest = 60
	if runes := []rune(text[:min(len(text), 4*longest+4)]); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}
