package cli

import (
	"cmp"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/solvers/search"
	"takt/internal/store"
)

func scoreCommand() *cobra.Command {
	var (
		r          = request{Request: quickRequest(time.Minute)}
		out        output
		mend, noDB bool
	)
	command := &cobra.Command{
		Use:   "score FILE PLAN",
		Short: "Say what a plan of your own costs",
		Long: `PLAN is a table of job, step and machine: in each machine's order, or with starts. takt's own CSV,
workbook and JSON are such tables. The plan is stored as a solve with no search, so diff, why and report
take it. A plan that breaks rules is refused with each of them, unless --mend is given.`,
		Example: "  takt score plant.xlsx whiteboard.csv\n  takt score plant.xlsx edited.xlsx --mend -o plan.html\n" +
			"  takt score orders.csv sequence.csv --column plan.job=Batch",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return errors.New("give the file of the instance, and then that of the plan")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			settings, err := loadConfig(command)
			err = cmp.Or(err, out.check(command, append(r.input.Files(), args...)...))
			if err != nil {
				return err
			}
			tasks, err := r.read(command, args[0])
			if err != nil {
				return err
			}
			if len(tasks) > 1 {
				return usagef("%s holds %d instances, and a plan is for one", args[0], len(tasks))
			}
			r.Given, err = r.readPlan(command, args[1], tasks[0].Instance, mend)
			if err != nil {
				return err
			}
			r.Algorithm = model.GivenAlgorithm
			return r.solve(command, settings, tasks[0], &out, noDB)
		},
	}
	flags := command.Flags()
	flags.Bool("json", false, "print JSON")
	flags.BoolVar(
		&mend,
		"mend",
		false,
		"keep as much of a plan that breaks rules as they allow, and say what was wrong",
	)
	out.addFlags(command)
	flags.BoolVar(&noDB, "no-db", false, "do without a database, and store nothing")
	flags.StringVar(&r.Name, "name", "", "the solve's `name` (default: the file's)")
	addInputFlags(command, &r.input, &r.save)
	return command
}

// quickRequest is one for a short solve that a planner is waiting for.
func quickRequest(limit time.Duration) store.Request {
	return store.Request{Settings: model.Settings{Algorithm: search.Auto, Seed: 1, TimeLimit: limit}, Priority: 2}
}

// givenRequest is one for storing a schedule as it is.
func givenRequest(in *model.Instance, given *model.Given, from store.Point, name string) store.Request {
	request := quickRequest(time.Minute)
	request.Algorithm, request.Priority = model.GivenAlgorithm, 1
	request.Body, request.Given, request.From, request.Name = in.Body, given, from, name
	return request
}
