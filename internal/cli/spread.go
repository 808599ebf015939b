package cli

import (
	"context"
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/result"
)

func spreadCommand() *cobra.Command {
	var daemons int
	command := onSolve(&cobra.Command{
		Use:   "spread ID DAEMONS",
		Short: "Let several daemons work on one solve",
		Long: `Lets up to so many daemons work on a solve that is queued or running; 1 sends the helpers away.
Only daemons with a free worker help, and they make way for any other solve.`,
		Example: "  takt spread 7 8\n  takt spread 7 1",
	}, func(command *cobra.Command, db *database, id int64) error {
		going, err := db.Spread(command.Context(), id, daemons)
		if err != nil {
			return err
		}
		if going {
			db.hintIfFewer(command, daemons)
		} else {
			say(command, "solve %d has stopped; takt resume %[1]d gives it more time, and it can then be spread", id)
		}
		return printStatus(command, db, id)
	})
	checkSolve := command.Args
	command.Args = func(command *cobra.Command, args []string) (err error) {
		if len(args) != 2 {
			return errors.New("give the id of a solve, and a number of daemons")
		}
		if daemons, err = strconv.Atoi(args[1]); err != nil || daemons < 1 || daemons > mostDaemons {
			return usagef("%s is not a number of daemons from 1 to %d", model.Quote(args[1]), mostDaemons)
		}
		return checkSolve(command, args[:1])
	}
	return command
}

// mostDaemons is the limit of takt.spread.
const mostDaemons = 64

// checkDaemons refuses what does not go with --daemons.
func (r *request) checkDaemons(command *cobra.Command) error {
	switch {
	case !command.Flags().Changed("daemons"):
		return nil
	case r.Daemons < 1 || r.Daemons > mostDaemons:
		return usagef("--daemons is %d; use 1 to %d", r.Daemons, mostDaemons)
	case r.Daemons > 1 && r.WorkLimit > 0:
		return usagef("--daemons does not go with --work-limit, which is there to make the result repeatable")
	}
	return nil
}

// hintIfFewer says so if a solve cannot have as many daemons as it may.
func (db *database) hintIfFewer(command *cobra.Command, wanted int) {
	if wanted <= 1 {
		return
	}
	if load, err := db.Load(context.WithoutCancel(command.Context())); err == nil && load.Daemons < wanted {
		say(command, "note: %s running, of the %d asked for; any that start later will join",
			result.Count(load.Daemons, "daemon"), wanted)
	}
}
