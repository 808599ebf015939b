//go:build unix

package cli_test

import (
	"flag"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"takt/internal/model"
	"takt/internal/pgtest"
	"takt/internal/sample"
	"takt/internal/solvers"
)

var (
	faultSeed   = flag.Uint64("fault-seed", 1, "the seed of TestFaultRun")
	faultCount  = flag.Int("faults", 4, "how many faults TestFaultRun causes")
	faultSolves = flag.Int("solves", 16, "how many solves TestFaultRun submits")
)

// TestFaultRun submits solves to three daemons while it kills and freezes them, drops their connections, and crashes
// the server. By default it is a short run. The full one is -faults 60 -solves 200.
func TestFaultRun(t *testing.T) {
	t.Parallel()
	server, err := pgtest.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Remove() })
	db, random := server.Database(t, true), rand.New(rand.NewPCG(*faultSeed, 0))
	var daemons [3]*process
	var thaw [3]time.Time
	for i := range daemons {
		daemons[i] = start(t, db.URL, "takt-daemon")
	}
	wake := func(now time.Time) {
		for i, at := range thaw {
			if !at.IsZero() && now.After(at) {
				daemons[i].signal(t, syscall.SIGCONT)
				thaw[i] = time.Time{}
			}
		}
	}
	var instances []sample.Row
	add := func(instance sample.Row) (key string) {
		instances, key = append(instances, instance), strconv.Itoa(len(instances)+1)
		db.Await("select takt.submit($1::text::jsonb, time_limit => null, key => $2) > 0", string(sample.JSON(instance)), key)
		return key
	}
	for fault := range *faultCount {
		for len(instances)+1 < *faultSolves*(fault+1) / *faultCount {
			add(provable(random, len(instances)))
		}
		// Each fault strikes a daemon in the middle of a proof that takes a few seconds.
		key, i := add(sample.Tardiness(random.Uint64(), 1800+random.IntN(800), 100)), -1
		for ; i < 0; time.Sleep(25 * time.Millisecond) {
			wake(time.Now())
			worker, _ := db.Try("select worker from takt.history where kind = 'started' and solve_id = (select id from takt.solves where key = $1)", key)
			i = slices.IndexFunc(daemons[:], func(p *process) bool { return strings.Contains(worker, strings.Trim(p.worker(), "%")) })
		}
		time.Sleep(time.Duration(random.IntN(800)) * time.Millisecond)
		switch fault % 4 {
		case 0:
			daemons[i].signal(t, syscall.SIGKILL)
			daemons[i], thaw[i] = start(t, db.URL, "takt-daemon"), time.Time{}
		case 1:
			daemons[i].signal(t, syscall.SIGSTOP)
			thaw[i] = time.Now().Add(time.Duration(4+random.IntN(16)) * time.Second)
		case 2:
			dropConnections(db)
		default:
			crash(t, server)
			db.Pool.Reset()
		}
		// Let the reaper have its turn now and then: it waits 8 s after each restart of the server.
		if fault%8 == 5 {
			time.Sleep(10 * time.Second)
		}
	}
	wake(time.Now().Add(time.Hour))
	for i := range instances {
		db.Await("select stop_reason is not null from takt.solves where key = $1", strconv.Itoa(i+1))
	}
	for i, instance := range instances {
		id, _ := strconv.ParseInt(db.Query("select id from takt.solves where key = $1", strconv.Itoa(i+1)), 10, 64)
		db.Expect("optimal 1 "+optimum(t, instance), `select concat_ws(' ', stop_reason,
			(select count(*) from takt.history where solve_id = id and kind in ('finished', 'failed', 'cancelled')), objective) from takt.solves where id = $1`, id)
		verify(t, db, id)
	}
	db.Expect("t", "select count(*) > 0 from takt.history where kind = 'recovered'")
	t.Log(*faultCount, "faults;", db.Query("select string_agg(n || ' ' || kind, ', ') from (select kind, count(*) n from takt.history group by 1 order by 1) k"))
}

// provable instances take from a millisecond to a second.
func provable(random *rand.Rand, number int) sample.Row {
	seed := random.Uint64()
	return []func() sample.Row{
		func() sample.Row { return sample.Tardiness(seed, 600+random.IntN(900), 100) },
		func() sample.Row { return sample.Lateness(seed, 500, 2) },
		func() sample.Row { return sample.CommonDue(seed, 14, 4, 1, 1000) },
		func() sample.Row { return sample.Tardiness(seed, 300+random.IntN(500), 100) },
		func() sample.Row { return sample.ThreeStage(seed, 30, 40) },
		func() sample.Row { return sample.Intervals(seed, 150, 3) },
		func() sample.Row { return sample.Weighted(seed, 13, 2, 0.3) },
	}[number%7]()
}

// optimum is what an undisturbed solve proves.
func optimum(t *testing.T, instance sample.Row) (objective string) {
	t.Helper()
	in, err := solvers.Parse(sample.JSON(instance))
	if err != nil {
		t.Fatal(err)
	}
	session, err := solvers.Load(in).Start(t.Context(), solvers.Start{Settings: model.Settings{Algorithm: "auto", Seed: 2}, Memory: 256 << 20})
	if err != nil {
		t.Fatal(err)
	}
	<-session.Done()
	for _, update := range session.Updates() {
		if update.Kind == model.EventBound {
			objective = string(update.Value)
		}
	}
	return objective
}
