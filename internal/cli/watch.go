package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"takt/internal/model"
)

func watchCommand() *cobra.Command {
	var work bool
	command := onSolve(&cobra.Command{
		Use:     "watch ID",
		Short:   "Follow a solve until it stops",
		Long:    "Prints a line for each change until the solve stops. Ctrl-C leaves the solve as it is.",
		Example: "  takt watch 7\n  takt watch 7 --work --json",
	}, func(command *cobra.Command, db *database, id int64) (printErr error) {
		last, err := db.Status(command.Context(), id)
		if err != nil {
			return err
		}
		if work = work || db.private != nil && !command.Flags().Changed("work"); !work && last.State.Active() {
			db.hintIfIdle(command, id)
		}
		live, erase := liveLine(command)
		last = model.Status{}
		err = db.follow(command, id, following{work: work, show: func(s model.Status) {
			if s.State != last.State || s.Objective != last.Objective || s.Bound != last.Bound {
				if erase(); wantsJSON(command) {
					printErr = printJSON(command, s)
				} else {
					fmt.Fprintln(command.OutOrStdout(), progressLine(s))
				}
			}
			live(s)
			last = s
		}})
		if erase(); last.State == model.Failed {
			err = errors.Join(err, fmt.Errorf("the solve failed: %s", *last.Error))
		}
		return errors.Join(err, printErr)
	})
	command.Flags().BoolVar(&work, "work", false, "run the solve here whenever no daemon is running (default: on the private database)")
	return command
}
