package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"takt/internal/model"
	"takt/internal/store"
)

// checkStart refuses flags about the plan and the starting point that do not go together.
func (r *request) checkStart() error {
	switch {
	case r.freeze != "" && r.startFrom == "" && r.From.Solve == 0 && r.Plan == "":
		return usagef("--freeze needs --start-from or --plan, for the schedule whose beginning is to stay")
	case r.Publish && r.Plan == "":
		return usagef("--publish needs --plan, the name of the plan to publish for")
	case r.Signature != store.Signature{} && !r.Publish:
		return usagef("--note and --by go with --publish")
	}
	return nil
}

// needsDatabase reports whether the request refers to anything stored.
func (r *request) needsDatabase() bool {
	return r.Key != "" || r.startFrom != "" && !r.startsFromTable() || r.Plan != "" || r.Daemons > 1
}

// startsFromTable reports whether --start-from names a file, and not a solve or a plan.
func (r *request) startsFromTable() bool {
	if _, err := store.ParsePoint(r.startFrom); err == nil {
		return false
	}
	ending := strings.ToLower(filepath.Ext(r.startFrom))
	return strings.ContainsRune(r.startFrom, filepath.Separator) && fileExists(r.startFrom) ||
		slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx", ".json"}, ending)
}

func fileExists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// findStart settles the schedule to start from. A plan's is left to the database, unless the instance is made from it here.
func (db *database) findStart(command *cobra.Command, r *request) (err error) {
	switch {
	case r.startsFromTable():
	case r.startFrom != "" && r.startFrom != "0":
		r.From, err = db.Locate(command.Context(), r.startFrom, store.When{})
	case r.Plan != "" && (r.freeze != "" || r.costs.Move != ""):
		r.From, err = db.InForce(command.Context(), r.Plan, nil)
		if store.Code(err) == store.NoSuchSolve {
			say(command, "note: nothing is frozen or counts as moved, as the plan %s has no schedule in force yet", model.Quote(r.Plan))
			r.freeze, r.From = "", store.Point{}
			return nil
		}
	}
	return err
}
