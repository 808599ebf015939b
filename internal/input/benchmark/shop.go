package benchmark

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/internal/model"
)

// Shop reads a job shop, a flexible job shop, Cicirello's setups or Vallada and Ruiz's unrelated machines, as an
// instance's JSON. That is empty if the text is none of these. The layout asked for is job-shop, flexible or anything
// else.
func Shop(text, asked string) (body, layout string, err error) {
	head := text[:min(len(text), 4000)]
	first, _, _ := strings.Cut(head, "\n")
	switch {
	case strings.Contains(head, "Process Times:") && strings.Contains(text, "Setup Times:"):
		body, err = setups(text)
		return body, "one machine with setups, in Cicirello's layout", err
	case IsBare(first) && unrelatedMark.MatchString(text):
		body, err = unrelated(text)
		return body, "unrelated machines with setups, in Vallada and Ruiz's layout", err
	}
	lines, mean := numberLines(text)
	if len(lines) > 1 && len(lines[0]) >= 2 && len(lines[0]) <= 3 && lines[0][0] > 0 && lines[0][1] > 0 {
		classic, square := "", false
		if asked != "flexible" && len(lines[0]) == 2 && !mean {
			classic, square = jobShop(lines, asked != "")
		}
		// Both layouts are numbers alone, and a small file may fit both. One visit to each machine is the surer sign.
		if !square && asked != "job-shop" {
			body = flexible(lines, asked != "" || mean)
			if body != "" {
				return body, "a flexible job shop (--layout)", nil
			}
		}
		if classic != "" {
			return classic, "a job shop (--layout)", nil
		}
	}
	if asked == "job-shop" || asked == "flexible" {
		return "", "",
			fmt.Errorf("the numbers do not fit --layout %s; the file may be cut short, "+
				"or name a machine beyond its count", asked)
	}
	return "", "", nil
}

var unrelatedMark = regexp.MustCompile(`\n\s*SSD\s`)

// numberLines is the lines of a text of whole numbers, without comments; or nil. The first line may end in a mean.
func numberLines(text string) (lines [][]int, mean bool) {
	for line := range strings.Lines(text) {
		var numbers []int
		for word := range strings.FieldsSeq(line) {
			number, err := strconv.Atoi(word)
			if word[0] == '#' {
				break
			} else if _, inexact := strconv.ParseFloat(word, 64); err != nil && (inexact != nil || lines != nil ||
				len(numbers) != 2) {
				return nil, false
			}
			numbers = append(numbers, number)
			mean = mean || err != nil
		}
		if numbers != nil {
			lines = append(lines, numbers)
			if len(lines[0]) < 2 || len(lines[0]) > 3 {
				return nil, false
			}
		}
	}
	return lines, mean
}

// list is a table's JSON, row by row.
type list struct{ strings.Builder }

func (l *list) add(format string, args ...any) {
	if l.Len() <= model.MaxBytes { // the model refuses the rest
		fmt.Fprintf(l, ",{"+format+"}", args...)
	}
}

func (l *list) field(name string) string {
	if l.Len() == 0 {
		return ""
	}
	return `,"` + name + `":[` + l.String()[1:] + "]"
}

const operation = `"job":%d,"step":%d,"machine":"M%d","duration":%d`

// jobShop reads the counts of jobs and machines; a line a job of (machine, duration) pairs, perhaps closed by -1 -1;
// and perhaps a line a job of due date and weight. In a square one, each job visits each machine once.
func jobShop(lines [][]int, asked bool) (body string, square bool) {
	n := lines[0][0]
	m := lines[0][1]
	if n >= len(lines) || len(lines) != 1+n && len(lines) != 1+2*n {
		return "", false
	}
	var operations, jobs list
	longest := 0
	machines := map[int]int{}
	square = true
	for job, line := range lines[1 : 1+n] {
		end := len(line) - 2
		if end > 0 && line[end] == -1 && line[end+1] == -1 {
			line = line[:end]
			asked = true
		}
		if len(line)%2 != 0 {
			return "", false
		}
		for i := 0; i < len(line); i += 2 {
			if line[i] < 0 || line[i] > m {
				return "", false
			}
			square = square && len(line) == 2*m && machines[line[i]] != job+1
			machines[line[i]] = job + 1
			operations.add(operation, job+1, i/2+1, line[i], line[i+1])
		}
		longest = max(longest, len(line))
	}
	for job, line := range lines[1+n:] {
		if len(line) != 2 {
			return "", false
		}
		jobs.add(`"id":%d,"due":%d,"weight":%d`, job+1, line[0], line[1])
	}
	if longest < 4 && !asked || len(machines) > m { // two columns are durations and due dates
		return "", false
	}
	return `{"problem":"shop"` + jobs.field("jobs") + operations.field("operations") + "}", square
}

// flexible reads the counts of jobs and machines; for each job a count of operations; and for each of those a count
// of (machine, duration) pairs.
func flexible(lines [][]int, asked bool) string {
	n := lines[0][0]
	m := lines[0][1]
	numbers := slices.Concat(lines[1:]...)
	if !asked && !slices.ContainsFunc(lines, func(line []int) bool { return len(line) > 3 }) {
		return ""
	}
	take := func() (number int) {
		if len(numbers) == 0 {
			return -1
		}
		number = numbers[0]
		numbers = numbers[1:]
		return number
	}
	var operations list
	for job := range n {
		steps := take()
		for step := range steps {
			choices := take()
			for range choices {
				machine := take()
				duration := take()
				if machine < 0 || machine > m || duration < 0 {
					return ""
				}
				operations.add(operation, job+1, step+1, machine, duration)
			}
			if choices < 1 {
				return ""
			}
		}
		if steps < 1 {
			return ""
		}
	}
	if len(numbers) > 0 {
		return ""
	}
	return `{"problem":"shop"` + operations.field("operations") + "}"
}

// integers is the whole numbers in a text, up to the first other word or else past them.
func integers(text string, stop bool) (numbers []int) {
	for word := range strings.FieldsSeq(text) {
		if number, err := strconv.Atoi(word); err == nil {
			numbers = append(numbers, number)
		} else if stop {
			break
		}
	}
	return numbers
}

// setups reads labelled lists for one machine, and then lines of from, to and setup. From -1 is the first setup.
func setups(text string) (string, error) {
	under := func(label string) []int {
		_, rest, _ := strings.Cut(text, label+":")
		return integers(rest, true)
	}
	durations := under("Process Times")
	weights := under("Weights")
	dues := under("Duedates")
	changes := under("Setup Times")
	n := len(durations)
	if n == 0 || len(weights) != n || len(dues) != n || len(changes) != 3*n*n {
		return "", fmt.Errorf("there are %d process times, %d weights, %d due dates and %d setups, "+
			"where n jobs have n of each and n² setups; the file may be cut short",
			n, len(weights), len(dues), len(changes)/3)
	}
	var jobs, rows list
	for job := range n {
		jobs.add(`"id":%d,"family":"%d","duration":%d,"weight":%d,"due":%d`, job, job, durations[job], weights[job],
			dues[job])
	}
	for change := range slices.Chunk(changes, 3) {
		rows.add(`"from":"%d","to":"%d","duration":%d`, change[0], change[1], change[2])
	}
	return `{"problem":"shop","machines":[{"id":"M","family":"-1"}]` + jobs.field("jobs") + rows.field("setups") +
		"}", nil
}

// unrelated reads n, m, 1 and m; a line a job of (machine, duration) pairs; and then a matrix of setups for each
// machine.
func unrelated(text string) (string, error) {
	numbers := integers(text, false)
	if len(numbers) < 4 || min(numbers[0], numbers[1]) < 1 || max(numbers[0], numbers[1]) > model.MaxMachines ||
		len(numbers) != 4+numbers[0]*numbers[1]*(2+numbers[0]) {
		return "", errors.New("the numbers do not match the counts of jobs and machines in the first line; " +
			"the file may be cut short")
	}
	n := numbers[0]
	m := numbers[1]
	var operations, rows list
	for i := range n * m {
		operations.add(operation+`,"family":"%d"`, i/m, 1, numbers[4+2*i], numbers[5+2*i], i/m)
	}
	for i, duration := range numbers[4+2*n*m:] {
		rows.add(`"machine":"M%d","from":"%d","to":"%d","duration":%d`, i/(n*n), i/n%n, i%n, duration)
	}
	return `{"problem":"shop"` + operations.field("operations") + rows.field("setups") + "}", nil
}
