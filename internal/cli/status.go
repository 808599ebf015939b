package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

func statusCommand() *cobra.Command {
	return onSolve(&cobra.Command{
		Use:     "status ID",
		Short:   "Show where a solve stands",
		Example: "  takt status 7\n  takt status 7 --json",
	}, printStatus)
}

func printStatus(command *cobra.Command, db *database, id int64) error {
	s, err := db.Status(command.Context(), id)
	if err != nil {
		return err
	}
	var stalls []store.Stall
	var helpers []string
	if s.State.Active() {
		if stalls, err = db.Stalls(command.Context(), id); err != nil {
			return err
		}
		helpers, err = db.Helpers(command.Context(), id)
		if err != nil {
			return err
		}
		defer db.hintIfIdle(command, id)
	}
	if wantsJSON(command) {
		return printJSON(command, struct {
			model.Status
			Stalls  []store.Stall `json:"stalls,omitempty"`
			Helpers []string      `json:"helpers,omitempty"`
		}{s, stalls, helpers})
	}
	table := result.Table{Headings: []string{"solve", fmt.Sprint(s.ID, " ", *cmp.Or(s.Name, new("")))}, Right: make([]bool, 2), Rows: [][]string{
		{"problem", s.Problem + ", " + result.Count(s.Jobs, "job")}, {"state", stateText(s)},
		{"objective", string(cmp.Or(s.Objective, "none"))}, {"bound", string(cmp.Or(s.Bound, "none"))}, {"gap", gapText(s)},
		{"searched", result.Seconds(s.Seconds)}, {"submitted", result.Stamp(s.SubmittedAt) + " by " + s.SubmittedBy}}}
	if s.Unit != nil {
		table.Rows = append(table.Rows, []string{"unit", *s.Unit})
	}
	if s.Error != nil {
		table.Rows = append(table.Rows, []string{"because", *s.Error})
	}
	if len(helpers) > 0 {
		table.Rows = append(table.Rows, []string{"helped by", strings.Join(helpers, ", ")})
	}
	for _, stall := range stalls {
		table.Rows = append(table.Rows, []string{"stalled", stall.Cause})
	}
	return table.Write(command.OutOrStdout())
}
