package cli

import (
	"errors"
	"fmt"

	"github.com/pressly/goose/v3"
	"github.com/spf13/cobra"

	"takt/config"
	"takt/internal/store"
	"takt/migrations"
)

// Migrate is the program that installs and upgrades the schema.
func Migrate() *cobra.Command {
	root := &cobra.Command{
		Use:     "takt-migrate",
		Short:   "Install and upgrade takt's schema",
		Long:    "Installs and upgrades takt's schema. Run it as the database's owner, over a direct connection.",
		Example: "  TAKT_DATABASE_URL=postgres://owner@db/plant takt-migrate up",
	}
	root.CompletionOptions.DisableDefaultCmd = true
	config.AddFlags(root.PersistentFlags(), false)
	add := func(name, short string, run func(*cobra.Command, *database) error) *cobra.Command {
		command := &cobra.Command{Use: name, Short: short, Example: "  takt-migrate " + name, Args: cobra.NoArgs,
			RunE: func(command *cobra.Command, _ []string) error {
				settings, err := loadConfig(command)
				if err != nil {
					return err
				}
				db, err := connect(command, settings)
				if err != nil {
					return err
				}
				return errors.Join(run(command, db), db.close())
			}}
		root.AddCommand(command)
		return command
	}
	add("up", "Apply the migrations that are missing", migrateUp)
	add("status", "List the migrations, applied or not", migrateStatus).Flags().Bool("json", false, "print JSON")
	add("down", "Take back the newest migration", migrateDown).Flags().Bool("force", false, "drop the tables even if they hold solves")
	return root
}

func migrateUp(command *cobra.Command, db *database) error {
	applied, err := migrations.Up(command.Context(), db.Pool)
	for _, name := range applied {
		fmt.Fprintln(command.OutOrStdout(), "applied", name)
	}
	if err == nil {
		err = db.CheckSchema(command.Context())
	}
	if err == nil {
		fmt.Fprintln(command.OutOrStdout(), "the schema is up to date, at version", migrations.Latest)
		var levels []store.Level
		levels, err = db.Levels(command.Context())
		for _, level := range levels {
			say(command, "the role %s may: %s", level.Role, level.Levels)
		}
	}
	return err
}

func migrateStatus(command *cobra.Command, db *database) error {
	steps, err := migrations.Status(command.Context(), db.Pool)
	if err != nil {
		return err
	}
	var rows []map[string]any
	for _, step := range steps {
		if rows = append(rows, map[string]any{"version": step.Source.Version, "name": step.Source.Path, "state": step.State}); !wantsJSON(command) {
			fmt.Fprintf(command.OutOrStdout(), "%-8s %s\n", step.State, step.Source.Path)
		}
	}
	if err := db.CheckSchema(command.Context()); err != nil {
		say(command, "%v", err)
	}
	if wantsJSON(command) {
		return printJSON(command, rows)
	}
	return nil
}

func migrateDown(command *cobra.Command, db *database) error {
	force, _ := command.Flags().GetBool("force")
	step, err := migrations.Down(command.Context(), db.Pool, force)
	if errors.Is(err, goose.ErrNoNextVersion) {
		fmt.Fprintln(command.OutOrStdout(), "there is nothing to take back")
		return nil
	} else if err == nil {
		fmt.Fprintln(command.OutOrStdout(), "took back", step.Source.Path)
	}
	return err
}
