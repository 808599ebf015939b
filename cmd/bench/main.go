//go:build unix

// Bench measures takt from outside, as whole processes, on seeded instances. It prints Markdown tables.
// Run it from the repository, on a machine that does nothing else. docs/performance.md explains the columns.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"syscall"
	"time"

	"takt/internal/version"
)

const usage = `Usage: go run ./cmd/bench [flags] [solvers] [service] [scale] [spread] [daemons] [mornings] [pins] [SET.jsonl...]

solvers  each problem and size: first answer, gaps, proof, memory, the published method, the database's cost
service  daemons: first answer from SQL, throughput, recovery, checkpoints, large histories and instances
scale    large shops: the time and memory until there is a first schedule and bound
spread   one solve on 1, 2 and 8 simulated daemons; -limit is each thread's work, at 150 million steps a second
daemons  one solve on 1 and 2 real daemons
mornings a plant replanned on ten mornings: its moves, and the lateness that came about; -limit is each morning's
pins     a plant solved again, with a twelfth of its operations pinned where the first plan had them
SET      a list of instances with known values, one JSON object a line: name; seconds; optimum or known;
         and instance, or else file, which is in any format that takt reads and relative to the list

Examples:
  go run ./cmd/bench
  go run ./cmd/bench -only 'total-tardiness 500$' -seeds 5 -against './other-solver "$1"' solvers
  go run ./cmd/bench ~/instances/job-shops.jsonl
  go run ./cmd/bench -cases ~/instances solvers

`

type options struct {
	only           *regexp.Regexp
	seed, seeds    uint64
	cases, against string
	limit          time.Duration
}

func main() {
	o := options{only: regexp.MustCompile("")}
	flag.Func("only", "run only the cases whose names match this `pattern`", func(pattern string) (err error) {
		o.only, err = regexp.Compile(pattern)
		return err
	})
	flag.Uint64Var(&o.seed, "seed", 1, "the first seed")
	flag.Uint64Var(&o.seeds, "seeds", 1, "how many instances of each case")
	flag.StringVar(&o.cases, "cases", "", "measure the files in this `folder`, in any format that takt reads, instead of the seeded cases")
	flag.StringVar(&o.against, "against", "", "an outside solver's shell `command`, to time in turn with takt; $1 is the instance as JSON")
	flag.DurationVar(&o.limit, "limit", 0, "how long to wait for a proof (default: 10s, or more for cases known to end)")
	flag.Usage = func() { fmt.Fprint(os.Stderr, usage); flag.PrintDefaults() }
	flag.Parse()
	parts := flag.Args()
	if slices.ContainsFunc(parts, func(part string) bool {
		return !slices.Contains([]string{"solvers", "service", "scale", "spread", "daemons", "mornings", "pins"}, part) && !isSet(part)
	}) {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(o, parts); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(o options, parts []string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	l, err := newLab(ctx, o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, l.close()) }()
	fmt.Printf("takt %s, %s, %s/%s, %d cores\n", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	if len(parts) == 0 || slices.Contains(parts, "solvers") {
		if err := l.measureSolvers(); err != nil {
			return err
		}
	}
	for _, part := range parts {
		if isSet(part) {
			l.measureSet(part)
		}
	}
	if len(parts) == 0 && o.cases == "" || slices.Contains(parts, "scale") {
		l.measureScale()
	}
	if slices.Contains(parts, "spread") {
		l.measureSpread()
	}
	if slices.Contains(parts, "pins") {
		l.measurePins()
	}
	if slices.Contains(parts, "mornings") {
		l.measureMornings()
	}
	if slices.Contains(parts, "daemons") {
		l.measureDaemons()
	}
	if len(parts) == 0 && o.cases == "" || slices.Contains(parts, "service") {
		return l.measureService()
	}
	return l.err
}
