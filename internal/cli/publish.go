package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/tidwall/gjson"

	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

func publishCommand() *cobra.Command {
	var (
		plan   string
		signed store.Signature
	)
	command := &cobra.Command{
		Use:   "publish ID[@SEQ] --plan NAME",
		Short: "Put a solve's schedule in force for a plan",
		Long: `Publishes the schedule as it stands now, or as it stood at a row of the solve's history. A new name begins a plan.
To go back, publish an older schedule: takt plans NAME lists them.`,
		Example: "  takt publish 7 --plan plant --note \"Mill 2 is back\" --by \"early shift\"\n" +
			"  takt publish 5@12 --plan plant",
		Args: func(_ *cobra.Command, args []string) error {
			switch {
			case len(args) != 1:
				return errors.New("give the id of one solve; takt list shows them")
			case plan == "":
				return errors.New("say which plan it is for, as in --plan plant")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: withDatabase(func(command *cobra.Command, db *database, args []string) error {
			point, err := db.Locate(command.Context(), args[0], store.When{})
			if err != nil {
				return err
			}
			p, err := db.Publish(command.Context(), plan, point, signed)
			if err != nil {
				return err
			}
			if wantsJSON(command) {
				return printJSON(command, p)
			}
			figures := result.Count(*p.Jobs, "job")
			if p.Late != nil {
				figures += fmt.Sprintf(", %d late", *p.Late)
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "solve %d@%d is in force for the plan %s, as number %d: %s\n",
				*p.Solve, *p.Seq, result.Printable(model.Quote(plan)), *p.Number, figures)
			return err
		}),
	}
	command.Flags().Bool("json", false, "print JSON")
	command.Flags().StringVar(&plan, "plan", "", "the plan's `name`")
	addSignatureFlags(command, &signed)
	return command
}

func addSignatureFlags(command *cobra.Command, signed *store.Signature) {
	command.Flags().StringVar(&signed.Note, "note", "", "a `text` that says why it is published")
	command.Flags().StringVar(&signed.Author, "by", "", "`who` publishes it; the database role is recorded too")
}

// sayIfPublished tells how a solve that has stopped fared with its plan.
func sayIfPublished(command *cobra.Command, a *answer) {
	if len(a.history) == 0 || a.State.Active() {
		return
	}
	request := gjson.ParseBytes(a.history[0].Detail)
	plan := model.Quote(request.Get("plan").Str)
	// The database decides just before it records the solve's end.
	decision := a.history[max(len(a.history)-2, 0)]
	message := gjson.GetBytes(decision.Detail, "message").Str
	switch {
	case !request.Get("plan").Exists():
	case decision.Kind == "published":
		say(command, "solve %d is published %s", a.ID, message)
	case decision.Kind == "withheld":
		say(command, "solve %d is not published, as %s", a.ID, message)
	case a.State == model.Cancelled && a.Error != nil:
		say(command, "solve %d is not published: %s", a.ID, *a.Error)
	case a.Schedule == nil:
		say(command, "solve %d has no schedule, so the plan %s stays as it is", a.ID, plan)
	default:
		say(command, "solve %d is not published; to put it in force: takt publish %[1]d --plan %s", a.ID, plan)
	}
}
