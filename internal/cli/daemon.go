package cli

import (
	"errors"
	"log/slog"
	"net"

	"github.com/spf13/cobra"

	"takt/config"
	"takt/internal/jobs"
	"takt/internal/web"
)

// Daemon is the program that runs solves from the queue.
func Daemon() *cobra.Command {
	command := &cobra.Command{
		Use:   "takt-daemon",
		Short: "Run solves from the queue, and serve the live page",
		Long:  "Runs solves from the queue, and serves the live page. Any number may share a database.\nSIGTERM hands running solves over to the others.",
		Example: `  takt-daemon
  TAKT_DATABASE_URL=postgres://takt@db/plant takt-daemon --workers 4 --memory-limit 1GiB`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, err := config.Load(command.Flags())
			if err != nil {
				return err
			}
			log := settings.Logger(command.ErrOrStderr())
			slog.SetDefault(log)
			for _, warning := range settings.Warnings {
				log.Warn(warning)
			}
			serves := settings.HTTPAddr != "off" && settings.HTTPAddr != ""
			if err := web.CheckAddress(settings.HTTPAddr, settings.HTTPToken); serves && err != nil {
				return usageError{err}
			}
			db, err := open(command, settings)
			if err != nil {
				return err
			}
			runner := jobs.NewRunner(db.Store, log, settings.MemoryLimit)
			if serves {
				go servePage(command, db, runner)
			}
			return errors.Join(runner.Serve(command.Context(), settings.Workers, settings.PgBouncer), db.close())
		},
	}
	config.AddFlags(command.Flags(), true)
	return command
}

// servePage never stops the daemon: solving matters more than the page.
func servePage(command *cobra.Command, db *database, runner *jobs.Runner) {
	ctx := command.Context()
	var listener net.Listener
	site, err := web.Handler(ctx, db.Store, web.Options{
		Token: db.config.HTTPToken, Metrics: runner.Metrics.Registry, Log: runner.Log, Reserve: runner.Host.Reserve,
	})
	if err == nil {
		listener, err = new(net.ListenConfig).Listen(ctx, "tcp", db.config.HTTPAddr)
	}
	if err == nil {
		runner.Log.Info("serving the page", "url", "http://"+listener.Addr().String())
		err = web.Serve(ctx, listener, site)
	}
	if err != nil {
		runner.Log.Warn("this daemon solves, but serves no page or metrics; if another has the port, give this one its own with --http-addr", "error", err)
	}
}
