package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"takt/internal/audit"
	"takt/internal/decimal"
	"takt/internal/result"
)

func verifyCommand() *cobra.Command {
	return onSolve(&cobra.Command{
		Use:   "verify ID",
		Short: "Work out every stored schedule again, and check the history",
		Long: `Recomputes the times and the objective of every stored schedule from the instance, and checks that the history is
whole, in order and unchanged, and that no bound passes an objective. Where the solve has a certificate, it works out
the bound that this proves, in exact arithmetic. Any bound above that rests on the search.`,
		Example: "  takt verify 7\n  takt verify 7 --json",
	}, func(command *cobra.Command, db *database, id int64) error {
		report, err := audit.Verify(command.Context(), db.Store, id)
		if err != nil {
			return err
		}
		switch {
		case wantsJSON(command):
			err = printJSON(command, report)
		case report.OK:
			fmt.Fprintf(command.OutOrStdout(), "solve %d is sound: %s and %s checked\n", id, result.Count(report.Events, "event"), result.Count(report.Schedules, "schedule"))
			fmt.Fprint(command.OutOrStdout(), trust(report))
		default:
			for _, finding := range report.Findings {
				fmt.Fprintf(command.OutOrStdout(), "seq %d: %s\n", finding.Seq, result.Printable(finding.Finding))
			}
		}
		for _, caution := range report.Cautions {
			if !wantsJSON(command) {
				fmt.Fprintln(command.OutOrStdout(), "caution:", caution)
			}
		}
		if err == nil && !report.OK {
			return fmt.Errorf("solve %d does not check out", id)
		}
		return err
	})
}

// trust says how much of the bound has been proved again.
func trust(report *audit.Report) string {
	switch {
	case report.Bound == decimal.None:
		return ""
	case report.CertifiedBound == decimal.None:
		return fmt.Sprintf("no bound is certified: the bound of %s rests on the search\n", report.Bound)
	case report.CertifiedBound.Cmp(report.Bound) >= 0:
		return fmt.Sprintf("its certificate proves a bound of %s, so nothing rests on the search\n", report.CertifiedBound)
	}
	return fmt.Sprintf("its certificate proves a bound of %s; anything above that, up to %s, rests on the search\n", report.CertifiedBound, report.Bound)
}
