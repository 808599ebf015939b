// Package byhand makes schedules as a planner dictates them: from a table of their own, or by moving one operation.
// It searches for nothing. What it returns is stored as a solve, so it can be compared and explained like any other.
package byhand

import (
	"fmt"
	"strconv"
	"strings"

	"takt/internal/model"
)

func refuse(reason, hint string) error { return model.Faults{{Reason: reason, Hint: hint}} }

// findStep is the operation of a job's step. A route without steps goes by stage.
func findStep(in *model.Instance, job int, step string) (int, error) {
	first, count := in.Route(job)
	var steps []string
	for operation := first; operation < first+count; operation++ {
		own := in.StepOf(operation)
		if own == "" {
			continue
		}
		if model.StepKey(own) == model.StepKey(step) {
			return operation, nil
		}
		steps = append(steps, own)
	}
	if steps == nil {
		return findStage(in, job, step)
	}
	return 0, fmt.Errorf(
		"job %s has no open step %s, only %s",
		model.Quote(in.Jobs.ID(job)),
		model.Quote(step),
		listed(steps, "and"),
	)
}

func findStage(in *model.Instance, job int, stage string) (int, error) {
	first, count := in.Route(job)
	number, err := strconv.Atoi(stage)
	if err != nil || number < 1 || number > count {
		return 0, fmt.Errorf(
			"job %s has no stage %s, only 1 to %d",
			model.Quote(in.Jobs.ID(job)),
			model.Quote(stage),
			count,
		)
	}
	return first + number - 1, nil
}

// machinesOf lists those that can run an operation.
func machinesOf(in *model.Instance, operation int) (machines []int) {
	if in.Shop != nil {
		for _, mode := range in.Shop.Operations[operation].Modes {
			machines = append(machines, int(mode.Machine))
		}
		return machines
	}
	for machine := range in.Machines.Len {
		machines = append(machines, machine)
	}
	return machines
}

func nameMachines(in *model.Instance, machines []int) string {
	names := make([]string, len(machines))
	for i, machine := range machines {
		names[i] = in.Machines.ID(machine)
	}
	return listed(names, "or")
}

// listed quotes a few names.
func listed(names []string, conjunction string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, model.Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprint(len(names)-most, " more"))
	}
	last := len(quoted) - 1
	if last < 1 {
		return strings.Join(quoted, "")
	}
	return strings.Join(quoted[:last], ", ") + " " + conjunction + " " + quoted[last]
}
