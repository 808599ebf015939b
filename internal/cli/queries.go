package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"takt/config"
	"takt/internal/input"
	"takt/internal/input/grid"
	"takt/internal/input/temporary"
	"takt/internal/model"
	"takt/internal/solvers"
	"takt/internal/stoppable"
)

// databaseError is a failure to run a mapping's queries for which the file is not to blame.
type databaseError struct{ error }

// inspect reads a file. It opens the database only if the mapping has queries, and only for them.
func inspect(command *cobra.Command, path string, options input.Options) ([]*model.Instance, *input.Report, error) {
	noDB, _ := command.Flags().GetBool("no-db") // not every command has it
	if !noDB {
		options.Runner = func(sources []grid.Source, queries []grid.Query, zone string) ([]grid.Answer, error) {
			answers, err := runQueries(command, sources, queries, zone)
			if err != nil && !is[grid.QueryError](err) {
				return nil, databaseError{err}
			}
			return answers, err
		}
	}
	type inspected struct {
		instances []*model.Instance
		report    *input.Report
	}
	file, err := stoppable.Do(command.Context(), func() (file inspected, err error) {
		file.instances, file.report, err = input.Inspect(path, command.InOrStdin(), options, solvers.Specs())
		return file, err
	})
	failure, failed := errors.AsType[databaseError](err)
	if failed {
		err = fmt.Errorf("the mapping's queries need a database: %w", failure.error)
	}
	return file.instances, file.report, err
}

func runQueries(command *cobra.Command, sources []grid.Source, queries []grid.Query, zone string) (
	[]grid.Answer, error,
) {
	settings, err := config.Load(command.Flags())
	if err != nil {
		return nil, err
	}
	db, err := connect(command, settings)
	if err != nil {
		return nil, err
	}
	answers, err := temporary.Run(command.Context(), db.Pool, sources, queries, zone)
	return answers, cmp.Or(err, db.close())
}
