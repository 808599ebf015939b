package shop

import (
	"slices"

	"takt/internal/model"
)

// withFloor adds the tables and fields that came with [model.FloorRules].
func withFloor(tables model.Tables) model.Tables {
	for section, fields := range floorTables {
		for _, field := range fields {
			field.Since = model.FloorRules
			tables[section] = append(tables[section], field)
		}
	}
	return tables
}

var floorTables = model.Tables{
	model.Top: {
		amount("setup_cost", "what each unit of time spent on setups adds to the objective (0)"),
		amount("move_cost", "what each row of former that is not kept adds to the objective (0)"),
	},
	model.Jobs: slices.Concat([]model.Field{
		{Name: "makes", Kind: model.Text, Help: "the material that it adds its quantity to when it is finished"},
		amount("early_weight", "what each unit of time by which it is early adds to the objective (0)"),
		span("early_window", "how long before its due date it may be finished at no cost (0)"),
	}, stepFields),
	model.Operations: slices.Concat([]model.Field{
		{Name: "release", Kind: model.Moment, Help: "the earliest time at which it can start"},
	}, stepFields),
	model.Machines: {
		{Name: "unlimited", Kind: model.Flag, Help: "whether it takes any number of operations at once, as a supplier does (false)"},
		positive("load_limit", "how much one load may hold, if it works in loads, as an oven does"),
	},
	model.Setups: {
		{Name: "forbidden", Kind: model.Flag, Help: "whether the change may not be made directly (false)"},
	},
	model.Shifts:   {dutyField, amount("count", "how many people of the resource work this shift")},
	model.Downtime: {dutyField, amount("count", "how many people of the resource are away (all)")},
	model.Resources: {
		{Name: "group", Kind: model.Names, Help: "its skills: one name or a list"},
		amount("capacity", "how much of it there is (1)"),
		{Name: "mounted", Kind: model.Flag, Help: "whether it stays on its machine until the next setup, as a mould does (false)"},
	},
	model.Needs: {
		{Name: "job", Kind: model.Text, Refers: model.Jobs, Help: "only the operations of this job"},
		{Name: "item", Kind: model.Text, Help: "only those of jobs with this item"},
		{Name: "step", Kind: model.Text, Help: "only this step (for a material, the first)"},
		machineField,
		{Name: "family", Kind: model.Text, Help: "only those of this family"},
		{Name: "resource", Kind: model.Names, Refers: model.Resources, Or: "material", Help: "who or what is needed: an id, a group or a list of them"},
		{Name: "material", Kind: model.Text, Help: "in place of resource: what is taken from stock"},
		amount("amount", "how much (1; for a material, 0 if each is given)"),
		amount("each", "how much of the material for each piece"),
		{Name: "during", Kind: model.Text, Help: "when the resource is held: setup, run or both (both)"},
	},
	model.Stock: {
		{Name: "material", Kind: model.Text, Required: true, Help: "what is there, or arrives"},
		amount("quantity", "how much (as much as is needed)"),
		{Name: "at", Kind: model.Moment, Help: "when it arrives (the start)"},
	},
	model.Former: {
		{Name: "job", Kind: model.Text, Required: true, Help: "a job of the plan that moves are counted against (--move-cost)"},
		{Name: "step", Kind: model.Text, Help: "its step"},
		positive("stage", "in place of step: the operation's place in the job's route (1)"),
		{Name: "machine", Kind: model.Text, Required: true, Help: "the machine that it was on; each machine's rows are in its order"},
	},
}

// stepFields are those of an operation, and of a job that is its own only operation.
var stepFields = []model.Field{
	amount("done_quantity", "how many pieces are through this step (0)"),
	{Name: "running_on", Kind: model.Text, Refers: model.Machines, Help: "the machine that it is on now"},
	amount("load_size", "its part of a load (the job's quantity)"),
	positive("transfer_quantity", "pieces go on to the next step in lots of so many (all at once)"),
	span("max_wait", "the longest time on the clock from its finish to the next step's start"),
}

var dutyField = model.Field{
	Name: "resource", Kind: model.Names, Refers: model.Resources,
	Help: "in place of machine: a resource's id, a group or a list of them",
}

func amount(name, help string) model.Field {
	return model.Field{Name: name, Kind: model.Quantity, Sign: model.NotNegative, Help: help}
}

func positive(name, help string) model.Field {
	return model.Field{Name: name, Kind: model.Quantity, Sign: model.Positive, Help: help}
}

func span(name, help string) model.Field {
	return model.Field{Name: name, Kind: model.Duration, Sign: model.NotNegative, Help: help}
}
