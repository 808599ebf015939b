package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"takt/internal/jobs"
	"takt/internal/result"
)

func verifyCommand() *cobra.Command {
	return onSolve(&cobra.Command{
		Use:   "verify ID",
		Short: "Work out every stored schedule again, and check the history",
		Long: `Recomputes the times and the objective of every stored schedule from the instance, and checks that the history is
whole, in order and unchanged, and that no bound passes an objective. It does not prove the bounds again.`,
		Example: "  takt verify 7\n  takt verify 7 --json",
	}, func(command *cobra.Command, db *database, id int64) error {
		audit, err := jobs.Verify(command.Context(), db.Store, id)
		if err != nil {
			return err
		}
		switch {
		case wantsJSON(command):
			err = printJSON(command, audit)
		case audit.OK:
			fmt.Fprintf(command.OutOrStdout(), "solve %d is sound: %s and %s checked\n", id, result.Count(audit.Events, "event"), result.Count(audit.Schedules, "schedule"))
		default:
			for _, finding := range audit.Findings {
				fmt.Fprintf(command.OutOrStdout(), "seq %d: %s\n", finding.Seq, result.Printable(finding.Finding))
			}
		}
		for _, caution := range audit.Cautions {
			if !wantsJSON(command) {
				fmt.Fprintln(command.OutOrStdout(), "caution:", caution)
			}
		}
		if err == nil && !audit.OK {
			return fmt.Errorf("solve %d does not check out", id)
		}
		return err
	})
}
