package cli

import (
	"cmp"
	"encoding/json"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"takt/internal/advice"
	"takt/internal/decimal"
	"takt/internal/input"
	"takt/internal/input/option"
	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/result"
	"takt/internal/solvers"
	"takt/internal/store"
)

func whatIfCommand() *cobra.Command {
	var (
		each    = quickRequest(10 * time.Second)
		adds    []string
		options input.Options
		out     output
	)
	command := onPoint(&cobra.Command{
		Use:   "whatif ID --add TABLE=FILE",
		Short: "Say what more shifts, machines, people or stock would gain",
		Long: `Solves the shop of solve ID again, from its plan, with rows added to its tables. The gain is measured
against ID searched for as long again. Of added shifts, the new plan keeps only what buys something.
Solve ID stays as it is.`,
		Example: "  takt whatif 7 --add shifts=saturday.csv\n  takt whatif 7 --add \"shifts=sat 06:00-14:00\"\n" +
			"  takt whatif 7 --add machines=lathe.csv --add resources=turner.csv -o plan.html",
		PreRunE: func(command *cobra.Command, _ []string) error {
			jobs, err := addTo(&options, adds)
			return cmp.Or(err, out.check(command, append(options.Files(), jobs)...))
		},
	}, func(command *cobra.Command, db *database, point store.Point) error {
		return db.whatIf(command, point, adds, options, each, &out)
	})
	flags := command.Flags()
	flags.StringArrayVar(&adds, "add", nil, "add the rows of a file to a table, as `table=file`; repeat for more")
	addTrialFlags(command, &each)
	out.addFlags(command)
	flags.StringVar(&options.Unit, "unit", "", "the `unit` of the files' plain numbers (default: the shop's)")
	flags.StringArrayVar(
		&options.Columns,
		"column",
		nil,
		"say which column is which, as `table.field=heading`; repeat for more",
	)
	flags.StringVar(&options.Dates, "dates", "", "the `form` of dates, where a file leaves it open: dmy, mdy or ymd")
	flags.StringVar(&options.Decimal, "decimal", "", "the decimal `mark`, where a file leaves it open: point or comma")
	return command
}

// addTo puts the files of --add among the options, except that of jobs, which it returns.
func addTo(options *input.Options, adds []string) (jobs string, _ error) {
	if adds == nil {
		return "", usagef("say what to add, as in --add shifts=saturday.csv")
	}
	options.Shifts = nil // it may be called twice
	files := map[model.Section]*string{
		model.Jobs: &jobs, model.Operations: &options.Operations, model.Machines: &options.Machines,
		model.Setups: &options.Setups, model.Downtime: &options.Downtime,
		model.Resources: &options.Resources, model.Needs: &options.Needs, model.Stock: &options.Stock,
	}
	seen := make(map[string]bool)
	for _, add := range adds {
		table, path, _ := strings.Cut(add, "=")
		file := files[model.Section(table)]
		switch {
		case path == "" || file == nil && table != string(model.Shifts):
			return "", usagef(
				"--add is %s; write it like shifts=saturday.csv, for one of %v",
				model.Quote(add),
				replan.Addable(),
			)
		case file == nil:
			options.Shifts = append(options.Shifts, path)
		case seen[table]:
			return "", usagef("--add has two files of %s; put their rows in one", table)
		default:
			*file, seen[table] = path, true
		}
	}
	return jobs, nil
}

func (db *database) whatIf(command *cobra.Command, point store.Point, adds []string, options input.Options,
	each store.Request, out *output,
) error {
	ctx := command.Context()
	old, err := db.planned(ctx, point)
	if err != nil {
		return err
	}
	rows, err := readAdded(command, old.Instance, adds, options)
	if err != nil {
		return err
	}
	trials, err := advice.WhatIf(
		model.Scheduled{Instance: old.Instance, Schedule: old.Schedule},
		old.Optimal,
		rows,
		wordAdds(adds),
	)
	if err != nil {
		return err
	}
	judged, err := db.tryOut(command, point, trials, each)
	if err != nil {
		return err
	}
	a, err := db.answerAt(ctx, store.Point{Solve: judged.Only().Solve})
	if err == nil {
		err = out.audit(ctx, db, a)
	}
	if err != nil {
		return err
	}
	searched, err := db.answerAt(ctx, store.Point{Solve: judged.Only().Searched})
	if err != nil {
		return err
	}
	out.tell = func(a *answer) (telling, error) { return &gained{judged, a.Result, searched.Result, old}, nil }
	return out.finish(command, a)
}

// readAdded reads the files as a JSON object of tables, and checks that the shop can take them.
func readAdded(
	command *cobra.Command,
	old *model.Instance,
	adds []string,
	options input.Options,
) (rows []byte, _ error) {
	jobs, err := addTo(&options, adds)
	if err != nil {
		return nil, err
	}
	options.Problem = "shop"
	options.Complete = func(body []byte) ([]byte, error) {
		rows = body
		return replan.AddFirst(old, body)
	}
	if jobs != "" {
		_, err = input.ReadFile(jobs, command.InOrStdin(), options, solvers.Specs())
		return rows, err
	}
	frame := map[string]any{"problem": "shop"}
	if unit := old.Top.Value("unit", 0); unit.Exists() && options.Unit == "" {
		frame["unit"] = unit.Str
	}
	if old.Clock.Dated { // which gives a year to dates without one
		options.Start, options.Timezone = old.Clock.Origin.Format(
			time.RFC3339Nano,
		), old.Clock.Origin.Location().
			String()
	}
	body, _ := json.Marshal(frame) // it holds text
	_, err = input.Read(body, options, solvers.Specs())
	if err != nil && !is[input.Error](err) {
		err = usageError{err}
	}
	return rows, err
}

func wordAdds(adds []string) string {
	words := make([]string, len(adds))
	for i, add := range adds {
		table, path, _ := strings.Cut(add, "=")
		words[i] = "the " + table + " of " + filepath.Base(path)
		if _, typed := option.ShortShifts(path); typed {
			words[i] = "the shifts " + path
		}
	}
	return strings.Join(words, " and ")
}

// gained tells what some more rows gain.
type gained struct {
	*advice.Advice
	result, searched, old *result.Result
}

func (g *gained) WriteJSON(to io.Writer) error {
	o := g.Only()
	return writeHeaded(to, g.result, struct {
		Change    string           `json:"change"`
		Gain      decimal.Decimal  `json:"gain"`
		Saved     []string         `json:"saved"`
		NewlyLate []string         `json:"newly_late"`
		Overtime  *advice.Overtime `json:"overtime,omitempty"`
		Baseline  advice.Baseline  `json:"baseline"`
		Searched  int64            `json:"searched"`
	}{o.Change, o.Gain, o.Saved, o.NewlyLate, o.Overtime, g.Baseline, o.Searched})
}

func (g *gained) WriteText(to io.Writer, _ int) error {
	lines := append(g.Story(g.old.Amount), g.result.Cautions()...)
	if g.searched.Optimal {
		lines = append(lines, "No plan does better with all that was added.")
	}
	if g.result.Verified != "" {
		lines = append(lines, g.result.Verified)
	}
	return writeLines(to, lines)
}
