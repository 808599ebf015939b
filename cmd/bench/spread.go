//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"takt/internal/model"
	"takt/internal/sample"
	"takt/internal/solvers"
	"takt/internal/solvers/search"
)

const (
	workPerSecond = 150_000_000
	tradeWork     = workPerSecond / 4 // daemons trade four times a second
	memberRoom    = 12_500            // and may send so many bytes of members each time
	manyDaemons   = 8
)

var spreadCases = []benchCase{
	{"a plant with 400 jobs", 0, func(seed uint64) sample.Row { return sample.Plants(seed, 400, 2) }},
	{"another with 400", 0, func(seed uint64) sample.Row { return sample.Plants(seed+100, 400, 2) }},
	{"a plant with 100 jobs", 0, func(seed uint64) sample.Row { return sample.Plant(seed, 100) }},
	{"a job shop, 20 × 20", 0, func(seed uint64) sample.Row { return sample.JobShop(seed, 20, 20, 99) }},
	{"a job shop, 30 × 20", 0, func(seed uint64) sample.Row { return sample.JobShop(seed, 30, 20, 99) }},
	{"a job shop, 40 × 30", 0, func(seed uint64) sample.Row { return sample.JobShop(seed, 40, 30, 99) }},
}

// measureSpread simulates daemons as sessions in this process. Each thread gets the same counted work, in turns on
// whatever cores there are, and postings go from hand to hand with no database.
func (l *lab) measureSpread() {
	work := int64(cmp.Or(l.limit, 2*time.Second).Seconds() * workPerSecond)
	printHead(fmt.Sprintf("Simulated, %d million steps a thread", work/1_000_000),
		"1 daemon, mean of 8 seeds", "1 daemon, 2 threads", "2 daemons", "Best of 8 seeds", "8 daemons")
	excesses := make([][]float64, 5)
	l.forEachCase(spreadCases, func(name, path string, _ time.Duration) {
		body, err := os.ReadFile(path)
		in, parseErr := solvers.Parse(body)
		if !l.ok(errors.Join(err, parseErr)) {
			return
		}
		task := solvers.Load(in)
		var alone []float64
		for seed := range int64(manyDaemons) {
			alone = append(alone, l.simulate(task, 1, 1, work, seed))
		}
		objectives := []float64{mean(alone), l.simulate(task, 1, 2, work, 0), l.simulate(task, 2, 1, work, 0),
			slices.Min(alone), l.simulate(task, manyDaemons, 1, work, 0)}
		cells := []string{name}
		for i, objective := range objectives {
			cells = append(cells, fmt.Sprintf("%.0f", objective))
			excesses[i] = append(excesses[i], (objective-objectives[0])/max(objectives[0], 1))
		}
		printRow(cells...)
	})
	printRow(append([]string{"Mean, against the first column"},
		search.Column(excesses, func(column []float64) string { return signed(mean(column)) })...)...)
}

// simulate gives the objective at which a solve's leader ends.
func (l *lab) simulate(task *solvers.Task, daemons, threads int, work, seed int64) float64 {
	var sessions []*solvers.Session
	for seat := range daemons {
		session, err := task.Start(l.ctx, solvers.Start{
			Settings: model.Settings{Algorithm: search.Auto, Seed: int64(l.seed)*1000 + seed + int64(seat),
				Threads: threads, WorkLimit: work * int64(threads)},
			Memory: 256 << 20, Seat: seat, Partners: slices.Delete(search.Identity(daemons), seat, seat+1),
		})
		if !l.ok(err) {
			return 0
		}
		sessions = append(sessions, session)
	}
	for traded := int64(0); slices.ContainsFunc(sessions, running); time.Sleep(2 * time.Millisecond) {
		var done int64
		for _, session := range sessions {
			done += session.Work()
		}
		if done-traded >= tradeWork*int64(daemons) {
			traded = done
			l.trade(sessions)
		}
	}
	l.trade(sessions)
	if reason, message := sessions[0].Outcome(); reason == model.StopError {
		l.ok(errors.New(message))
	}
	objective, _ := sessions[0].Score()
	return objective.Float()
}

func running(session *solvers.Session) bool {
	select {
	case <-session.Done():
		return false
	default:
		return true
	}
}

func (l *lab) trade(sessions []*solvers.Session) {
	for seat, sender := range sessions {
		for _, posting := range sender.Postings(true, memberRoom) {
			posting.Worker = fmt.Sprint("seat ", seat)
			for _, receiver := range sessions {
				if receiver != sender {
					l.ok(receiver.Receive(posting))
				}
			}
		}
	}
}

// measureDaemons runs real daemons by the clock, so it needs two free cores.
func (l *lab) measureDaemons() {
	limit := cmp.Or(l.limit, 10*time.Second)
	printHead("Real daemons, "+brief(limit), "1 daemon, 1 thread", "1 daemon, 2 threads", "2 daemons, 1 thread each")
	l.reset()
	l.startDaemon()
	l.startDaemon()
	l.forEachCase(spreadCases, func(name, path string, _ time.Duration) {
		solve := func(daemons, threads string) string {
			return l.takt("solve", path, "--json", "--time-limit", limit.String(), "--seed", fmt.Sprint(l.seed),
				"--daemons", daemons, "--threads", threads).Get("objective").Raw
		}
		printRow(name, solve("1", "1"), solve("1", "2"), solve("2", "1"))
	})
}
