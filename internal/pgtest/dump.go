package pgtest

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"takt/internal/postgres"
)

// Program is the path of one of PostgreSQL's client programs.
func (d *Database) Program(name string) string {
	d.t.Helper()
	path, err := postgres.Client(d.t.Context(), name, d.Server.Server)
	if err != nil {
		d.t.Fatal(err)
	}
	return path
}

// restriction is the lines of a dump that differ each time.
var restriction = regexp.MustCompile(`(?m)^\\(un)?restrict .*$`)

// Dump is the database as a script from pg_dump.
func (d *Database) Dump(args ...string) string {
	d.t.Helper()
	return restriction.ReplaceAllString(d.client("", "pg_dump", args...), "")
}

// Restore runs a script through psql.
func (d *Database) Restore(script string) {
	d.t.Helper()
	d.client(script, "psql", "--no-psqlrc", "--quiet", "--set", "ON_ERROR_STOP=1")
}

// RestoreFirstRelease fills an empty database from first-release.sql.gz in a directory, and makes the roles that it names.
func (d *Database) RestoreFirstRelease(dir string) {
	d.t.Helper()
	for _, role := range []string{"planner", "viewer", "worker"} {
		d.Run("do $$ begin create role " + role + " login; exception when duplicate_object or unique_violation then null; end $$")
	}
	d.RestorePacked(filepath.Join(dir, "first-release.sql.gz"))
}

// RestorePacked runs a gzipped script through psql.
func (d *Database) RestorePacked(path string) {
	d.t.Helper()
	packed, err := os.ReadFile(path)
	if err != nil {
		d.t.Fatal(err)
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		d.t.Fatal(err)
	}
	script, err := io.ReadAll(unpacker)
	if err != nil {
		d.t.Fatal(err)
	}
	d.Restore(string(script))
}

func (d *Database) client(input, program string, args ...string) string {
	d.t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(d.t.Context(), d.Program(program), append(args, "--dbname", d.URL)...)
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		d.t.Fatalf("%s: %v\n%s", program, err, &complaints)
	}
	return string(output)
}
