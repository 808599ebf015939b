// Package shop plans a real shop: routes, a choice of machines, setups and shifts. Package resolve turns its tables
// into a [plant.Shop], package plant holds the rules, and methods.go chooses what works on it.
package shop

import (
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/plant"
	"takt/internal/solvers/search"
	"takt/internal/solvers/weighted"
)

// Problem is shop.
var Problem = &search.Problem{
	Spec: model.Spec{
		Name:    "shop",
		Summary: "routes, a choice of machines, setups and shifts; make lateness, or the time that it all takes, as small as it can be",
		Goals: []model.Goal{
			{Name: string(plant.WeightedTardiness), Title: "weighted tardiness", Timed: true, Sums: true, Needs: "due"},
			{Name: string(plant.Makespan), Title: "makespan", Timed: true},
			{Name: string(plant.LateJobs), Title: "weight of late jobs", Sums: true, Needs: "due"},
			{Name: string(plant.MaxLateness), Title: "maximum lateness", Timed: true, Needs: "due"},
			{Name: string(plant.FlowTime), Title: "flow time", Timed: true, Sums: true},
		},
		Tables: withFloor(model.Tables{
			model.Top: {model.StartField},
			model.Jobs: slices.Concat([]model.Field{
				{Name: "release", Kind: model.Moment, Help: "the earliest time at which the job can start (the start)"},
				{Name: "due", Kind: model.Deadline, Help: model.DueField.Help},
				{Name: "deadline", Kind: model.Deadline, Help: "when it must be finished"},
				{Name: "weight", Kind: model.Weight, Sign: model.NotNegative, Help: "how much it counts (1)"},
				{Name: "after", Kind: model.Names, Refers: model.Jobs, Help: "jobs that must be finished before it starts"},
				{Name: "quantity", Kind: model.Quantity, Sign: model.NotNegative, Help: "how many pieces it has (1)"},
				{Name: "item", Kind: model.Text, Help: "what it makes, whose operations it takes unless it has its own"},
				{Name: "family", Kind: model.Text, Help: "what a machine must be set up for"},
				{Name: "duration", Kind: model.Duration, Sign: model.NotNegative, Help: "its working time, if it is one operation, as for the fields below"},
			}, operationFields),
			model.Operations: slices.Concat([]model.Field{
				{Name: "job", Kind: model.Text, Refers: model.Jobs, Required: true, Unless: "item", Help: "the job that it belongs to"},
				{Name: "item", Kind: model.Text, Help: "in place of job: the item whose route it belongs to"},
				{Name: "family", Kind: model.Text, Help: "what the machine must be set up for (the job's)"},
				{Name: "duration", Kind: model.Duration, Sign: model.NotNegative, Required: true, Unless: "each", Help: "its working time, whatever the quantity"},
			}, operationFields),
			model.Machines: {
				{Name: "group", Kind: model.Text, Help: "a name for several machines"},
				model.MachineStartField,
				{Name: "family", Kind: model.Text, Help: "what it is set up for at first"},
			},
			model.Setups: {
				machineField,
				{Name: "from", Kind: model.Text, Required: true, Help: "the family before, or * for any other"},
				{Name: "to", Kind: model.Text, Required: true, Help: "the family after, or * for any other"},
				{Name: "duration", Kind: model.Duration, Sign: model.NotNegative, Required: true, Unless: "forbidden", Help: "how long the change takes"},
			},
			model.Shifts: {
				machineField,
				{Name: "days", Kind: model.Days, Or: "date", Help: "the days of each week on which the shift begins: mon-fri, or sat,sun"},
				{Name: "date", Kind: model.Date, Help: "in place of days: the date of an extra shift"},
				{Name: "from", Kind: model.TimeOfDay, Required: true, Help: "when the shift begins, such as 06:00"},
				{Name: "to", Kind: model.TimeOfDay, Required: true, Help: "when it ends: on the next day, unless that is after its beginning"},
			},
			model.Downtime: {
				machineField,
				{Name: "from", Kind: model.Moment, Required: true, Help: "when the machine stops"},
				{Name: "to", Kind: model.Deadline, Required: true, SameDay: "from", AtLeast: "from", Help: "when it is back (the end of that day)"},
			},
			model.Frozen: {
				{Name: "job", Kind: model.Text, Refers: model.Jobs, Required: true, Help: "a job with work that goes first, in the order of these rows (--freeze)"},
				{Name: "stage", Kind: model.Quantity, Sign: model.Positive, Help: "the operation's place in the job's route (1)"},
				{Name: "machine", Kind: model.Text, Refers: model.Machines, Required: true, Help: "the machine that it keeps"},
			},
		}),
		Park: model.MachinesNamed,
	},
	// A shop that is handed over has the weighted solver's checkpoints. Version 1 went with its version 5.
	Version: 1 + (weighted.Problem.Version - 5),
	Load:    func(in *model.Instance) search.Solver { return &solver{in} },
}

var machineField = model.Field{Name: "machine", Kind: model.Names, Refers: model.Machines, Help: "an id, a group or a list of them (all)"}

// operationFields are those of an operation, and of a job that is its own only operation.
var operationFields = []model.Field{
	{Name: "step", Kind: model.Text, Help: "its place in the route; rows of one step are alternatives"},
	machineField,
	{Name: "each", Kind: model.Rate, Sign: model.NotNegative, Help: "working time for each piece"},
	{Name: "setup", Kind: model.Duration, Sign: model.NotNegative, Help: "working time before it, unless the setups list one or the family is the same"},
	{Name: "wait", Kind: model.Duration, Sign: model.NotNegative, Help: "time on the clock after it, with the machine free"},
	{Name: "pause", Kind: model.Flag, Help: "whether it may stop over a break (true)"},
	{Name: "pinned", Kind: model.Moment, Help: "when it must start"},
}

type solver struct{ in *model.Instance }

func (s *solver) Scale() decimal.Scale { return s.in.CostTick }
