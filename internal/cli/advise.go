package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"takt/internal/advice"
	"takt/internal/model"
	"takt/internal/result"
	"takt/internal/store"
)

func adviseCommand() *cobra.Command {
	var (
		each  = quickRequest(3 * time.Second)
		paths []string
	)
	command := onPoint(&cobra.Command{
		Use:   "advise ID",
		Short: "Say which machine, person, shift or material would help most",
		Long: `Tries the changes that promise most: one more machine of a group, one more of a resource, a Saturday or
an evening for a group and its people, a material sooner. Each is a short solve from ID's plan, and
daemons run them side by side. Gains are measured against ID searched for as long again.`,
		Example: "  takt advise 7\n  takt advise plant --time-limit 1m --json",
		PreRunE: func(*cobra.Command, []string) error { return checkAdvicePaths(paths) },
	}, func(command *cobra.Command, db *database, point store.Point) error {
		old, err := db.planned(command.Context(), point)
		if err != nil {
			return err
		}
		plan := model.Scheduled{Instance: old.Instance, Schedule: old.Schedule}
		trials, err := advice.Options(command.Context(), db.Store, plan, old.Status)
		if err != nil {
			return err
		}
		judged, err := db.tryOut(command, point, trials, each)
		if err != nil {
			return err
		}
		return advised{judged, old}.write(command, paths)
	})
	addTrialFlags(command, &each)
	command.Flags().StringArrayVarP(&paths, "output", "o", nil, "write to a `file`: .json or .txt (repeatable)")
	return command
}

func addTrialFlags(command *cobra.Command, each *store.Request) {
	flags := command.Flags()
	flags.Var((*limit)(&each.TimeLimit), "time-limit", "search each shop for this long")
	flags.Int64Var(
		&each.WorkLimit,
		"work-limit",
		0,
		"search each for at most this many `steps`; the result is then repeatable",
	)
	flags.Int64Var(&each.Seed, "seed", 1, "the seed of the searches' random choices")
	flags.IntVar(&each.Priority, "priority", 2, "from 1 (first) to 4 (last)")
}

// tryOut solves the trials from a point's plan, judges them, and stores the plans that need less than they were
// offered.
func (db *database) tryOut(
	command *cobra.Command,
	point store.Point,
	trials *advice.Trials,
	each store.Request,
) (*advice.Advice, error) {
	if each.TimeLimit == 0 && each.WorkLimit == 0 {
		return nil, usagef("the searches need a --time-limit or a --work-limit")
	}
	each.From, each.Threads = point, 1
	var requests []store.Request
	if trials.Unchanged != nil {
		each.Body, each.Name = string(trials.Unchanged), "unchanged"
		requests = append(requests, each)
	}
	for _, trial := range trials.Changed {
		each.Body, each.Name = string(trial.Instance), trial.Change
		requests = append(requests, each)
	}
	ids, err := db.runAll(command, requests)
	if err != nil {
		return nil, err
	}
	var unchanged int64
	if trials.Unchanged != nil {
		unchanged, ids = ids[0], ids[1:]
	}
	judged, err := advice.Judge(command.Context(), db.Store, point, unchanged, ids)
	if err != nil {
		return nil, err
	}
	return judged, db.storeTrimmed(command, judged)
}

func (db *database) storeTrimmed(command *cobra.Command, judged *advice.Advice) error {
	var requests []store.Request
	var trimmed []*advice.Option
	for _, option := range judged.All() {
		if option.Trimmed != nil {
			from := store.Point{Solve: option.Searched}
			requests = append(requests, givenRequest(option.Trimmed.Instance, option.Given(), from, option.Change))
			trimmed = append(trimmed, option)
		}
	}
	ids, err := db.runAll(command, requests)
	for i, id := range ids {
		trimmed[i].Solve = id
	}
	return err
}

// runAll submits the requests, and waits until all have stopped. With no daemon, it runs one on each core.
func (db *database) runAll(command *cobra.Command, requests []store.Request) ([]int64, error) {
	if len(requests) == 0 {
		return nil, nil
	}
	ctx := command.Context()
	ids, err := db.Submit(ctx, requests...)
	if err != nil {
		return nil, err
	}
	if len(ids) > 1 && requests[0].Given == nil {
		say(command, "note: trying %d shops, as solves %d to %d", len(ids), ids[0], ids[len(ids)-1])
	}
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), db.config.Workers))
	for _, id := range ids {
		group.Go(func() error {
			if ctx.Err() != nil {
				_, err := db.Cancel(context.WithoutCancel(ctx), id)
				return err
			}
			return db.follow(command, id, following{work: true, cancel: true, show: func(model.Status) {}})
		})
	}
	err = group.Wait()
	if err == nil && ctx.Err() != nil {
		err = errors.New("stopped before the searches had run for equally long, so they are not compared")
	}
	return ids, err
}

// advised tells the options.
type advised struct {
	*advice.Advice
	old *result.Result
}

func (a advised) writeText(to io.Writer) error {
	if len(a.Options) > 0 {
		err := a.Table(a.old.Amount).Write(to)
		if err != nil {
			return err
		}
		fmt.Fprintln(to)
	}
	return writeLines(to, append(a.Lines(a.old.Amount), a.old.Cautions()...))
}

func (a advised) writeJSON(to io.Writer) error {
	encoded, err := json.Marshal(a.Advice)
	if err == nil {
		_, err = fmt.Fprintf(to, "%s\n", result.SafeJSON(encoded))
	}
	return err
}

func (a advised) write(command *cobra.Command, paths []string) error {
	for _, path := range paths {
		write := a.writeText
		if strings.EqualFold(filepath.Ext(path), ".json") {
			write = a.writeJSON
		}
		err := replaceFile(path, write)
		if err != nil {
			return err
		}
		say(command, "wrote %s", path)
	}
	if wantsJSON(command) {
		return a.writeJSON(command.OutOrStdout())
	}
	return a.writeText(command.OutOrStdout())
}

func checkAdvicePaths(paths []string) error {
	for _, path := range paths {
		if ending := strings.ToLower(filepath.Ext(path)); ending != ".json" && ending != ".txt" {
			return usagef(
				"the name %s must end in .json or .txt; takt report draws an option's solve",
				model.Quote(path),
			)
		}
		err := checkTarget(path, nil)
		if err != nil {
			return err
		}
	}
	return nil
}

func writeLines(to io.Writer, lines []string) error {
	for _, line := range lines {
		_, err := fmt.Fprintln(to, result.Printable(line))
		if err != nil {
			return err
		}
	}
	return nil
}
