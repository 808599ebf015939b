package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"takt/internal/solvers"
)

func certificateCommand() *cobra.Command {
	return onSolve(&cobra.Command{
		Use:   "certificate ID",
		Short: "Print the prices that prove a solve's bound, as JSON",
		Long: `Prints the prices of time and stock behind the solve's best priced bound, and the bound that they prove, worked out
again in exact arithmetic. The manual's page on certificates has the formula, for a checker of your own.`,
		Example: "  takt certificate 7 > certificate.json",
	}, func(command *cobra.Command, db *database, id int64) error {
		stored, err := db.Certificate(command.Context(), id)
		if err != nil {
			return err
		} else if stored == nil {
			return fmt.Errorf("solve %d has no certificate: only the tardiness problems and shop have one, once their search has priced machine time", id)
		}
		in, err := db.Instance(command.Context(), id, solvers.Specs())
		if err != nil {
			return err
		}
		certified, err := solvers.Load(in).Certify(stored)
		if err != nil {
			return fmt.Errorf("solve %d does not check out: %w", id, err)
		}
		return printJSON(command, certified)
	})
}
