package cli

import (
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func resumeCommand() *cobra.Command {
	more, out := limit(time.Minute), output{}
	command := onSolve(&cobra.Command{
		Use:   "resume ID",
		Short: "Give a stopped solve more time, from its checkpoint",
		Long: `Queues a stopped solve again. A gap, stall or work limit that stopped it is lifted.
On the private database with no daemon, it runs here, as takt solve would.`,
		Example: "  takt resume 7\n  takt resume 7 --more 2h",
	}, func(command *cobra.Command, db *database, id int64) error {
		if err := out.check(command); err != nil {
			return err
		}
		if err := db.Resume(command.Context(), id, time.Duration(more)); err != nil {
			return err
		}
		if load, err := db.Load(command.Context()); err != nil || load.Daemons > 0 || db.private == nil {
			return printStatus(command, db, id)
		}
		task, err := db.task(command.Context(), id)
		if err != nil {
			return err
		}
		return db.seeThrough(command, task, id, &out)
	})
	out.format = "table"
	command.Flags().Var(&more, "more", "how much longer to solve; --time-limit means the same")
	command.Flags().SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "time-limit" {
			return "more"
		}
		return pflag.NormalizedName(name)
	})
	return command
}
