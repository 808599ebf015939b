package table

import (
	"fmt"
	"slices"

	"takt/internal/model"
)

// Remarks are what the user is told about a reading.
type Remarks struct{ Notes, Cautions []string }

// Note tells of a decision that takt is sure of.
func (r *Remarks) Note(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if len(r.Notes) < model.MaxFaults && !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}

// Caution tells of what was guessed or left out, and could change the answer.
func (r *Remarks) Caution(format string, args ...any) {
	const most = 50
	caution := fmt.Sprintf(format, args...)
	switch {
	case len(r.Cautions) == most:
		r.Cautions = append(r.Cautions, "there are more cautions than these")
	case len(r.Cautions) < most && !slices.Contains(r.Cautions, caution):
		r.Cautions = append(r.Cautions, caution)
	}
}
