package cli

import (
	"net/url"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"takt/internal/postgres"
)

func psqlCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "psql [-- ARGUMENT...]",
		Short:   "Run psql on the database in use",
		Example: "  takt psql\n  takt psql -- -c 'select id, state, gap from takt.solves'",
		RunE: withDatabase(func(command *cobra.Command, db *database, args []string) error {
			path, err := postgres.Client(command.Context(), "psql", db.private)
			if err != nil {
				return err
			}
			// Ctrl-C is psql's to handle, however often it comes.
			interrupts := make(chan os.Signal, 1)
			signal.Notify(interrupts, os.Interrupt)
			defer signal.Stop(interrupts)
			psql := exec.Command(path, append([]string{"--dbname", withoutPassword(db.url)}, args...)...) //nolint:noctx // see above
			psql.Stdin, psql.Stdout, psql.Stderr, psql.Env = command.InOrStdin(), command.OutOrStdout(), command.ErrOrStderr(), os.Environ()
			if password := db.Pool.Config().ConnConfig.Password; password != "" {
				psql.Env = append(psql.Env, "PGPASSWORD="+password)
			}
			return psql.Run()
		}),
	}
}

// private matches the password, which anyone could read in a command line, and pgx's own options, which psql refuses.
var private = regexp.MustCompile(`(^|[\s&])(password|pool_\w+|default_query_exec_mode|\w+_cache_capacity)\s*=\s*('(\\.|[^'])*'|[^\s&]*)`)

func withoutPassword(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || !strings.HasPrefix(parsed.Scheme, "postgres") {
		return private.ReplaceAllString(address, "")
	}
	if parsed.User != nil {
		parsed.User = url.User(parsed.User.Username())
	}
	parsed.RawQuery = strings.TrimPrefix(private.ReplaceAllString(parsed.RawQuery, ""), "&")
	return parsed.String()
}
