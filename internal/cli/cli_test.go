package cli_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"takt/internal/cli"
	"takt/internal/pgtest"
	"takt/internal/sample"
)

// long is not proved within any test.
var long = sample.Tardiness(1, 8000, 1_000_000)

type suite struct{ *testing.M }

func (s suite) Run() int { return pgtest.Main(s.M) }

// TestMain puts this binary on the PATH as the three programs, so that tests run them as real processes.
func TestMain(m *testing.M) {
	programs := map[string]func(){}
	for _, program := range []func() *cobra.Command{cli.Takt, cli.Daemon, cli.Migrate} {
		programs[program().Name()] = func() { os.Exit(cli.Main(program())) }
	}
	testscript.Main(suite{m}, programs)
}

func repository(t *testing.T, path string) string {
	t.Helper()
	absolute, err := filepath.Abs(filepath.Join("..", "..", path))
	if err != nil {
		t.Fatal(err)
	}
	return absolute
}

// TestScripts runs testdata/*.txtar. Each script has a migrated database, and an empty one at $EMPTY_URL.
func TestScripts(t *testing.T) {
	t.Parallel()
	server := pgtest.Shared(t)
	testscript.Run(t, testscript.Params{Dir: "testdata", RequireExplicitExec: true, Setup: func(env *testscript.Env) error {
		for variable, migrated := range map[string]bool{"TAKT_DATABASE_URL": true, "EMPTY_URL": false} {
			name, err := server.Create(context.Background(), migrated)
			if err != nil {
				return err
			}
			env.Setenv(variable, server.URL(name))
		}
		env.Setenv("EXAMPLES", repository(t, "examples"))
		env.Setenv("TAKT_DATA_DIR", filepath.Join(env.WorkDir, "data"))
		env.Setenv("TAKT_HTTP_ADDR", "off")
		env.Setenv("TZ", "UTC")
		return os.WriteFile(filepath.Join(env.WorkDir, "long.json"), sample.JSON(long), 0o600)
	}, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// refused runs takt, and expects the exit status for bad input and nothing on standard output.
		"refused": func(ts *testscript.TestScript, _ bool, args []string) {
			if err := ts.Exec("takt", args...); err == nil || err.Error() != "exit status 2" || ts.ReadFile("stdout") != "" {
				ts.Fatalf("got %v", err)
			}
		},
	}})
}

func TestEveryHelpHasAnExample(t *testing.T) {
	t.Parallel()
	for _, program := range []*cobra.Command{cli.Takt(), cli.Daemon(), cli.Migrate()} {
		for _, command := range append(program.Commands(), program) {
			if !strings.Contains(command.Example, program.Name()) {
				t.Errorf("%s has no example", command.CommandPath())
			}
		}
	}
}
