package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/solvers"
)

func problemsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "problems",
		Short:   "List the problems, with their fields and methods",
		Example: "  takt problems\n  takt problems --json",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if wantsJSON(command) {
				return printJSON(command, solvers.Specs())
			}
			out := command.OutOrStdout()
			for _, problem := range solvers.Problems {
				spec := &problem.Spec
				fmt.Fprintf(out, "%s: %s\n", spec.Name, spec.Summary)
				for _, section := range []model.Section{model.Jobs, model.Machines, model.Top} {
					for _, field := range spec.Fields(section) {
						fmt.Fprintf(out, "  %-9s %-13s %s\n", section, field.Name, field.Help)
					}
				}
				var goals []string
				for _, goal := range spec.Goals {
					goals = append(goals, goal.Name)
				}
				fmt.Fprintf(out, "  --objective %s   --algorithm %s\n\n", strings.Join(goals, "|"), strings.Join(problem.Algorithms(), "|"))
			}
			return nil
		},
	}
	command.Flags().Bool("json", false, "print JSON")
	return command
}
