// Command daemon runs solves from the queue, and serves the live page. Releases call it takt-daemon.
package main

import (
	"os"

	"takt/internal/cli"
)

func main() { os.Exit(cli.Main(cli.Daemon())) }
