package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/spf13/cobra"

	"takt/internal/input"
	"takt/internal/model"
	"takt/internal/result"
)

func inspectCommand() *cobra.Command {
	var (
		options input.Options
		save    string
		sql     bool
	)
	command := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show how each column of a file is read, and why",
		Long: `Reads a file as solve would, and shows what each sheet and column was taken for. If the file cannot be used, it shows
what was understood up to there. --save keeps that and the flags given, so that next week's export needs only --mapping.`,
		Example: `  takt inspect export.xlsx
  takt inspect export.csv --where 'Status!=Done' --weights Priority:1=5,2=2,3=1 --save plant.yaml
  takt inspect exports/ --sql --save plant.yaml
  takt solve next-week.csv --mapping plant.yaml --start now`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			instances, report, err := inspect(command, args[0], options)
			if sql {
				return writeQueries(command, report, save, err)
			}
			if !wantsJSON(command) {
				showReport(command.OutOrStdout(), report, instances)
			} else if failed := printJSON(command, report); failed != nil {
				return failed
			}
			if err != nil {
				return err
			}
			return saveMapping(command, report, save)
		},
	}
	command.Flags().Bool("json", false, "print JSON")
	command.Flags().BoolVar(&sql, "sql", false, "write a mapping with a query for each table, to edit; print it, or --save it")
	addInputFlags(command, &options, &save)
	return command
}

// writeQueries gives the queries even for a file that cannot be used yet, as they are the way to make it so.
func writeQueries(command *cobra.Command, report *input.Report, save string, unusable error) error {
	if err := report.UseQueries(); err != nil {
		return cmp.Or(unusable, error(usageError{err}))
	}
	if unusable != nil {
		say(command, "note: as they are, the queries do not yet give an instance: %s", unusable)
	}
	if save != "" {
		return saveMapping(command, report, save)
	}
	text, err := report.Mapping("plant.yaml")
	fmt.Fprint(command.OutOrStdout(), result.PrintableLines(string(text)))
	return err
}

func showReport(to io.Writer, report *input.Report, instances []*model.Instance) {
	for _, t := range report.Tables {
		fmt.Fprintln(to, result.Printable(fmt.Sprintf("%s: %s, %s", cmp.Or(t.Source, "The table"), t.Table, count(t.Rows, "row"))))
		rows := [][]string{{"COLUMN", "READ AS", "FIRST CELL", "WHY"}}
		for _, c := range t.Columns {
			field, example := cmp.Or(c.Field, "-"), runewidth.Truncate(c.Cell, 24, "…")
			if c.Unit != "" {
				field += " (" + c.Unit + ")"
			}
			if c.Value != "" && c.Value != c.Cell {
				example += " → " + c.Value
			}
			rows = append(rows, []string{runewidth.Truncate(c.Heading, 40, "…"), field, example, c.Why})
		}
		showColumns(to, rows)
	}
	for _, note := range report.Notes {
		fmt.Fprintln(to, "note:", result.Printable(note))
	}
	for _, caution := range report.Cautions {
		fmt.Fprintln(to, "Caution:", result.Printable(caution))
	}
	if len(instances) > 0 {
		in := instances[0]
		parts := []string{count(in.Jobs.Len, "job"), count(in.Machines.Len, "machine"), count(len(in.Cautions), "caution")}
		if in.Shop != nil {
			parts = slices.Insert(parts, 1, count(len(in.Shop.Operations), "operation"))
		}
		fmt.Fprintf(to, "Problem %s, to minimise %s: %s.\n", in.Spec.Name, in.Goal.Title, strings.Join(parts, ", "))
	}
	if len(instances) > 1 {
		fmt.Fprintf(to, "That is the first of %d instances.\n", len(instances))
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// showColumns aligns by the width on a terminal, which text/tabwriter does not know for Chinese and Japanese.
func showColumns(to io.Writer, rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i := range row {
			row[i] = result.Printable(row[i])
			widths[i] = max(widths[i], runewidth.StringWidth(row[i]))
		}
	}
	for _, row := range rows {
		for i, text := range row {
			row[i] = runewidth.FillRight(text, widths[i])
		}
		fmt.Fprintln(to, "  "+strings.TrimRight(strings.Join(row, "  "), " "))
	}
	fmt.Fprintln(to)
}

// saveMapping replaces only a file that is a mapping itself, going by its name.
func saveMapping(command *cobra.Command, report *input.Report, path string) error {
	if path == "" {
		return nil
	} else if ending := strings.ToLower(filepath.Ext(path)); ending != ".yaml" && ending != ".yml" {
		return usagef("--save is %s; give a name that ends in .yaml", model.Quote(path))
	}
	if old, err := os.ReadFile(path); err == nil && len(bytes.TrimSpace(old)) > 0 && !input.IsMapping(old) {
		return usagef("%s exists, and is not a mapping; give --save another name", path)
	}
	text, err := report.Mapping(path)
	if err == nil {
		err = os.WriteFile(path, text, 0o666) //nolint:gosec // it is for the user's colleagues too
	}
	if err != nil {
		return usageError{err}
	}
	say(command, "wrote %s; use it with --mapping", path)
	return nil
}
