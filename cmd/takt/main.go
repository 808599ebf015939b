// Command takt is the command line: it solves, submits and reads back.
package main

import (
	"os"

	"takt/internal/cli"
)

func main() { os.Exit(cli.Main(cli.Takt())) }
