package cli

import (
	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/questions"
	"takt/internal/replan"
	"takt/internal/result"
	"takt/internal/solvers"
)

// frozen is the task with the beginning of the solve that it starts from frozen, if the request asks for that.
func (db *database) frozen(command *cobra.Command, r *request, task *solvers.Task) (*solvers.Task, error) {
	if r.freeze == "" {
		return task, nil
	}
	old, _, err := questions.Planned(command.Context(), db.Store, r.From)
	if err != nil {
		return nil, err
	}
	in, err := replan.Freeze(command.Context(), old, task.Instance, r.freeze)
	if err != nil {
		return nil, err
	}
	in.Name = task.Instance.Name
	say(command, "note: froze %s of %s", result.Count(in.Table(model.Frozen).Len, "operation"), r.From.Label())
	if r.input.Strict && len(in.Cautions) > 0 {
		return nil, usagef("%s; with --strict, every caution must be settled", in.Cautions[0])
	}
	return solvers.Load(in), nil
}
