//go:build unix

package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"time"

	"takt/internal/result"
	"takt/internal/solvers"
)

func (l *lab) measureSolvers() error {
	l.reset()
	l.startDaemon()
	headings := []string{"Case", "First answer", "Gap at 1 s", "Gap at 10 s", "Proof", "Memory", "Published method", "Database adds"}
	if l.against != "" {
		headings = append(headings, "Outside solver")
	}
	printHead(headings...)
	var overrun time.Duration
	l.forEachCase(seeded, func(name, path string, patience time.Duration) {
		solve := func(limit time.Duration, more ...string) outcome {
			o := l.takt(append([]string{"solve", path, "--json", "--time-limit", limit.String()}, more...)...)
			overrun = max(overrun, o.searched()-limit)
			return o
		}
		// Each run starts afresh, and is left out if a shorter one has ended in a proof.
		longer := func(before outcome, limit time.Duration) outcome {
			if before.Get("stop_reason").Str != "time_limit" {
				return before
			}
			return solve(limit, "--no-db")
		}
		first := solve(time.Minute, "--no-db", "--gap", "1")
		atOne := solve(time.Second, "--no-db")
		stored := solve(time.Second)
		atTen := longer(atOne, 10*time.Second)
		last, proof, published := atTen, "–", "–"
		if patience = cmp.Or(l.limit, patience); patience > 10*time.Second {
			last = longer(atTen, patience)
		}
		if last.Get("optimal").Bool() {
			proof = brief(last.wall)
		}
		for _, problem := range solvers.Problems {
			if problem.Spec.Name == last.Get("problem").Str && problem.Published != "" {
				published = compare(solve(10*time.Second, "--no-db", "--algorithm", problem.Published), last)
			}
		}
		row := []string{name, brief(first.searched()), gap(atOne), gap(atTen), proof, megabytes(last.peak), published,
			brief(stored.wall - stored.searched() - (atOne.wall - atOne.searched()))}
		if l.against != "" {
			row = append(row, l.race(path, last))
		}
		if l.err == nil {
			printRow(row...)
		}
	})
	fmt.Printf("\nNo search ran more than %d ms past its time limit.\n", overrun.Milliseconds()+1)
	return l.err
}

func gap(o outcome) string {
	if o.Get("bound").Value() == nil || o.Get("objective").Value() == nil {
		return "none"
	}
	return result.Percent(o.Get("gap").Float())
}

// compare says how far a method's objective is above auto's, and how long it took.
func compare(method, auto outcome) string {
	ours, theirs := auto.Get("objective").Float(), method.Get("objective").Float()
	text := "equal"
	if excess := math.Abs(theirs-ours) / math.Abs(ours); theirs > ours && ours == 0 {
		text = "worse"
	} else if theirs != ours {
		text = map[bool]string{true: "+", false: "−"}[theirs > ours] + result.Percent(excess)
	}
	switch {
	case method.Get("stop_reason").Str == "time_limit":
		return text + ", unfinished"
	case strings.Contains(method.Get("notes").Raw, "did not run"):
		return "over its memory"
	}
	return text + " in " + brief(method.wall)
}

// race times the outside solver. Its answer agrees if takt's objective stands anywhere in what it prints.
func (l *lab) race(path string, ours outcome) string {
	theirs := l.time(l.command("sh", "-c", l.against, "sh", path))
	printed, err := os.ReadFile(l.output())
	text := fmt.Sprintf("%s, %s", brief(theirs.wall), megabytes(theirs.peak))
	switch {
	case !l.ok(err) || !ours.Get("optimal").Bool():
		return text
	case !regexp.MustCompile(`(^|[^\d.])` + regexp.QuoteMeta(ours.Get("objective").Raw) + `(\.0+)?($|[^\d.])`).Match(printed):
		return text + ", another objective"
	}
	return fmt.Sprintf("%s: %.1f times as long", text, theirs.wall.Seconds()/ours.wall.Seconds())
}
