//go:build unix

package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"takt/internal/result"
)

func isSet(part string) bool { return strings.HasSuffix(part, ".jsonl") }

// measureSet solves each instance of a list once, and compares the answer with the best that is known.
func (l *lab) measureSet(path string) {
	list, err := os.ReadFile(path)
	if !l.ok(err) {
		return
	}
	printHead(strings.TrimSuffix(filepath.Base(path), ".jsonl"), "Known", "Objective", "Excess", "Bound", "Gap", "Time", "Memory")
	var excesses, gaps []float64
	proved, wall := 0, time.Duration(0)
	gjson.ForEachLine(string(list), func(line gjson.Result) bool {
		name, file := line.Get("name").Str, filepath.Join(filepath.Dir(path), line.Get("file").Str)
		switch {
		case !l.only.MatchString(name):
			return true
		case line.Get("instance").Exists():
			file = l.write([]byte(line.Get("instance").Raw))
		case !line.Get("file").Exists():
			fmt.Fprintln(os.Stderr, "skipped", name+": it has neither a file nor an instance")
			return true
		}
		limit := cmp.Or(l.limit, seconds(line.Get("seconds").Float()), 10*time.Second)
		o := l.takt("solve", file, "--no-db", "--json", "--time-limit", limit.String(), "--seed", fmt.Sprint(l.seed))
		known, excess := line.Get("optimum"), "–"
		if !known.Exists() {
			known = line.Get("known")
		}
		if objective := o.Get("objective"); objective.Type == gjson.Number {
			if gaps = append(gaps, o.Get("gap").Float()); known.Float() != 0 {
				excesses = append(excesses, (objective.Float()-known.Float())/math.Abs(known.Float()))
				excess = signed(excesses[len(excesses)-1])
			}
		}
		if wall += o.wall; o.Get("optimal").Bool() {
			proved++
		}
		if l.err == nil {
			printRow(name, known.Raw, o.Get("objective").Raw, excess, o.Get("bound").Raw, gap(o), brief(o.wall), megabytes(o.peak))
		}
		return l.err == nil
	})
	printRow("Mean", "", "", signed(mean(excesses)), "", result.Percent(mean(gaps)), brief(wall)+" in all", fmt.Sprintf("%d of %d proved", proved, len(gaps)))
}

func mean(values []float64) (total float64) {
	for _, value := range values {
		total += value / float64(len(values))
	}
	return total
}

func signed(share float64) string {
	if share < 0 {
		return "−" + result.Percent(-share)
	}
	return result.Percent(share)
}
