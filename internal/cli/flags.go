package cli

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"takt/internal/decimal"
	"takt/internal/input"
	"takt/internal/input/plantable"
	"takt/internal/model"
	"takt/internal/replan"
	"takt/internal/solvers"
	"takt/internal/store"
)

// limit is a flag for a length of time. Unlike Go's own, it knows days, and "none", which is 0.
type limit time.Duration

func (l *limit) Type() string { return "duration" }

func (l *limit) String() string {
	if *l == 0 {
		return "none"
	}
	return strings.Replace(time.Duration(*l).String(), "m0s", "m", 1)
}

func (l *limit) Set(text string) error {
	const longest = 100 * 365 * 24 * time.Hour
	value, err := time.ParseDuration(text)
	if micros, ok := model.ParseSpan(text); err != nil && ok && micros <= longest.Microseconds() {
		value = time.Duration(micros) * time.Microsecond
	}
	if (value <= 0 || value > longest) && text != "none" {
		return errors.New("write a time above 0 with its unit, such as 500ms, 10s, 1h30m or 2d; or none")
	}
	*l = limit(value)
	return nil
}

// fraction is a flag for a number from 0 to 1, or a percentage.
type fraction float64

func (f *fraction) Type() string   { return "fraction" }
func (f *fraction) String() string { return string(decimal.FromFloat(float64(*f))) }

func (f *fraction) Set(text string) error {
	value, err := strconv.ParseFloat(strings.Replace(text, "%", "e-2", 1), 64)
	if err != nil || !(value >= 0 && value <= 1) {
		return errors.New("write a fraction from 0 to 1, such as 0.01, or a percentage, such as 1%")
	}
	*f = fraction(value)
	return nil
}

// request is what solve and submit are told: how to read the files, and how to solve them.
type request struct {
	store.Request
	input     input.Options
	save      string
	instance  int
	freeze    string
	startFrom string
	costs     replan.Costs
	reading   time.Duration // that the file took, where it is the only one
}

func choices(command *cobra.Command, flag string, values ...string) {
	_ = command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

func (r *request) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	r.TimeLimit = time.Minute
	flags.Var((*limit)(&r.TimeLimit), "time-limit", "stop after this much solving, or none")
	flags.Var((*fraction)(&r.Gap), "gap", "stop once the schedule is proved this close to the best")
	flags.Var((*limit)(&r.Stall), "stall", "stop after this long without a better schedule or bound")
	flags.Int64Var(&r.WorkLimit, "work-limit", 0, "stop after this many `steps`, about 150 million a second; the result is then repeatable")
	flags.StringVar(&r.Algorithm, "algorithm", "auto", "auto, or the `name` of the problem's published method")
	flags.Int64Var(&r.Seed, "seed", 1, "the seed of the search's random choices")
	flags.IntVar(&r.Threads, "threads", 0, "use at most so many (default: the free cores, or 1 with a work limit)")
	flags.IntVar(&r.Daemons, "daemons", 1, "let up to so many daemons work on the solve together")
	flags.IntVar(&r.Priority, "priority", 2, "from 1 (first) to 4 (last)")
	flags.StringVar(&r.Key, "key", "", "with the same `key` and request, get the first solve back instead of a new one")
	flags.StringVar(&r.Plan, "plan", "", "solve for the plan of this `name`: start from it, and cancel its older solves")
	flags.BoolVar(&r.Publish, "publish", false, "with --plan: put the schedule in force when the solve finishes")
	addSignatureFlags(command, &r.Signature)
	flags.StringVar(&r.startFrom, "start-from", "", "begin with the schedule of this `solve`, plan or table, matching jobs by id")
	flags.StringVar(&r.freeze, "freeze", "", "with --start-from or --plan: keep in place what that began before the start plus this `time`, such as 8h")
	flags.StringVar(&r.costs.Move, "move-cost", "", "with --start-from or --plan: move an operation only if that saves this `much`, such as 30 or 30m")
	flags.StringVar(&r.costs.Setup, "setup-cost", "", "add this `much` to the objective for each unit of time spent on setups")
	flags.StringVar(&r.Name, "name", "", "the solve's `name` (default: the file's)")

	var algorithms []string
	for _, problem := range solvers.Problems {
		algorithms = append(algorithms, problem.Algorithms()[1:]...)
	}
	choices(command, "algorithm", append(algorithms, "auto")...)
	addInputFlags(command, &r.input, &r.save)
	flags.IntVar(&r.instance, "instance", 0, "take only this instance of a file with several, from 1")
}

// addInputFlags adds those that say how to read a file.
func addInputFlags(command *cobra.Command, in *input.Options, save *string) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&in.Problem, "problem", "", "the problem's `name`; takt problems lists them (default: by the columns)")
	flags.StringVar(&in.Objective, "objective", "", "the objective's `name`, where the problem has several")
	flags.StringVar(&in.Due, "due", "", "one due `date` for all jobs")
	flags.StringVar(&in.Start, "start", "", "`when` work can begin: a number, a date, or now")
	flags.StringVar(&in.Unit, "unit", "", "the `unit` of plain numbers: second, minute, hour or day")
	flags.StringVar(&in.Timezone, "timezone", "", "the `zone` of dates without an offset, such as Europe/Berlin (default for tables: this machine's)")

	flags.StringVar(&in.Machines, "machines", "", "a `count` of machines, or a file with a table of them")
	flags.StringVar(&in.Operations, "operations", "", "a `file` with the routes, by job or by item")
	flags.StringVar(&in.Setups, "setups", "", "a `file` with the setups between families, as a list or a matrix")
	flags.StringArrayVar(&in.Shifts, "shifts", nil, "working `hours`, such as \"mon-fri 06:00-22:00\", or a file of them; repeat for more")
	flags.StringArrayVar(&in.Holidays, "holidays", nil, "`dates` on which nothing works, such as 2027-03-26,2027-12-24..2027-12-31")
	flags.StringVar(&in.Downtime, "downtime", "", "a `file` with the times when machines do not work")

	flags.StringVar(&in.Resources, "resources", "", "a `file` with the people, crews and tools")
	flags.StringVar(&in.Needs, "needs", "", "a `file` with what operations need: people, tools, or a bill of materials")
	flags.StringVar(&in.Stock, "stock", "", "a `file` with the materials that are there, or arrive")
	flags.StringArrayVar(&in.Where, "where", nil, "take only the rows that meet a `condition`: Status=Open,Released or 'Status!=Done'; repeat for more")
	flags.StringVar(&in.Weights, "weights", "", "turn a column's ranks or labels into weights, by a `list` such as Priority:1=5,2=2,3=1")
	flags.StringArrayVar(&in.Columns, "column", nil, "say which column is which, as `field=heading`, field=number or table.field=heading; repeat for more")
	flags.StringArrayVar(&in.Ignore, "ignore", nil, "keep the column with this `heading` as a note only, or leave out this sheet; repeat for more")
	flags.StringVar(&in.Mapping, "mapping", "", "take these flags from a `file` that --save wrote")
	flags.StringVar(save, "save", "", "write these flags, and how each column is read, to a `file` for --mapping")
	flags.BoolVar(&in.Strict, "strict", false, "refuse a file that has cautions")

	flags.StringVar(&in.Sheet, "sheet", "", "the `name` of the workbook's sheet of jobs")
	flags.StringVar(&in.Encoding, "encoding", "", "the text's `encoding`, such as windows-1252 (default: detected)")
	flags.StringVar(&in.Decimal, "decimal", "", "the decimal `mark`, where the file leaves it open: point or comma")
	flags.StringVar(&in.Dates, "dates", "", "the `form` of dates, where the file leaves it open: dmy, mdy, ymd, serial, unix or numbers")
	flags.StringVar(&in.Midnight, "midnight", "", "which `end` of the day is meant, if every due date is at 00:00: start or end")
	flags.StringVar(&in.Totals, "totals", "", "`what` to do with a last row that may be totals: keep or skip")
	flags.StringVar(&in.Hidden, "hidden", "", "`what` to do with a workbook's hidden rows: keep or skip")
	flags.StringVar(&in.Layout, "layout", "", "the `layout` of times by machine: flow (each in turn) or parallel (any one); of a benchmark: job-shop or flexible")
	flags.IntVar(&in.Jobs, "jobs", 0, "the jobs in each instance of a file in OR-Library's layout")

	var problems []string
	for _, spec := range solvers.Specs() {
		problems = append(problems, spec.Name)
	}
	choices(command, "problem", problems...)
	choices(command, "unit", "second", "minute", "hour", "day")
	for flag, values := range input.Choices {
		choices(command, flag, values...)
	}
}

// read reads a file's instances, and checks that the request suits them.
func (r *request) read(command *cobra.Command, path string) (tasks []*solvers.Task, _ error) {
	switch {
	case r.Priority < 1 || r.Priority > 4:
		return nil, usagef("--priority is %d; use 1 (first) to 4 (last)", r.Priority)
	case r.WorkLimit < 0 || r.Threads < 0 || r.Threads > 1024:
		return nil, usagef("--work-limit must be above 0, and --threads from 1 to 1024")
	}
	if err := cmp.Or(r.checkStart(), r.checkDaemons(command)); err != nil {
		return nil, err
	}
	instances, report, err := inspect(command, path, plantable.ForInstance(r.input))
	if err == nil {
		err = saveMapping(command, report, r.save)
	}
	if err != nil {
		return nil, err
	}
	for _, warning := range instances[0].Warnings {
		say(command, "note: %s", warning)
	}
	if r.instance < 0 || r.instance > len(instances) {
		return nil, usagef("--instance is %d, but %s holds %d", r.instance, path, len(instances))
	} else if r.instance > 0 {
		instances = instances[r.instance-1 : r.instance]
	}
	for _, in := range instances {
		task := solvers.Load(in)
		if err := task.CheckAlgorithm(r.Algorithm); err != nil {
			return nil, err
		}
		tasks = append(tasks, task)
	}
	return tasks, nil
}

func (r *request) of(task *solvers.Task) store.Request {
	request := r.Request
	request.Body, request.Name = task.Instance.Body, cmp.Or(r.Name, task.Instance.Name)
	return request
}
