package cli

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"takt/internal/result"
	"takt/internal/store"
)

func plansCommand() *cobra.Command {
	command := &cobra.Command{
		Use:               "plans [NAME]",
		Short:             "List the plans in force, or one plan's publications",
		Example:           "  takt plans\n  takt plans plant --json",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: withDatabase(func(command *cobra.Command, db *database, args []string) error {
			if len(args) == 1 {
				return printPublications(command, db, args[0])
			}
			return printPlans(command, db)
		}),
	}
	command.Flags().Bool("json", false, "print JSON")
	return command
}

func printPlans(command *cobra.Command, db *database) error {
	plans, err := db.Plans(command.Context())
	if err != nil {
		return err
	}
	if wantsJSON(command) {
		return printJSON(command, plans)
	}
	if len(plans) == 0 {
		say(command, "there are no plans yet; takt solve FILE --plan NAME --publish begins one")
		return nil
	}
	table := publicationTable("plan", "newest solve")
	for _, plan := range plans {
		newest := ""
		if plan.NewestSolve != nil {
			newest = fmt.Sprint(*plan.NewestSolve, " ", *plan.NewestState)
		}
		if plan.NewestStopReason != nil && *plan.NewestState == "finished" {
			newest += ": " + string(*plan.NewestStopReason)
		}
		table.Rows = append(table.Rows, publicationRow(plan.Plan, plan.Publication, newest))
	}
	return table.Write(command.OutOrStdout())
}

func printPublications(command *cobra.Command, db *database, name string) error {
	if _, err := db.Plan(command.Context(), name); err != nil {
		return err
	}
	publications, err := db.Publications(command.Context(), name, math.MaxInt32)
	if err != nil {
		return err
	}
	if wantsJSON(command) {
		return printJSON(command, publications)
	}
	if len(publications) == 0 {
		say(command, "nothing has been published for this plan yet")
		return nil
	}
	table := publicationTable("number", "note")
	for _, p := range publications {
		table.Rows = append(table.Rows, publicationRow(cell(p.Number), p, cell(p.Note)))
	}
	return table.Write(command.OutOrStdout())
}

// publicationTable has a publication's columns between two others.
func publicationTable(first, last string) *result.Table {
	return &result.Table{
		Headings: []string{first, "schedule", "objective", "jobs", "late", "published", "by", last},
		Right:    []bool{2: true, 3: true, 4: true, 7: false},
	}
}

func publicationRow(first string, p store.Publication, last string) []string {
	if p.Solve == nil {
		return []string{first, "none", "", "", "", "", "", last}
	}
	return []string{first, fmt.Sprintf("%d@%d", *p.Solve, *p.Seq), string(p.Objective), cell(p.Jobs), cell(p.Late),
		result.Stamp(*p.PublishedAt), p.Publisher(), last}
}

// cell is empty for null.
func cell[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}
