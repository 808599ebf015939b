// Command migrate installs and upgrades the database schema. Releases call it takt-migrate.
package main

import (
	"os"

	"takt/internal/cli"
)

func main() { os.Exit(cli.Main(cli.Migrate())) }
