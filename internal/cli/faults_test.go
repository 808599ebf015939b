//go:build unix

package cli_test

import (
	"errors"
	"flag"
	"math/rand/v2"
	"os"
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
	"takt/internal/store"
)

var (
	faultSeed   = flag.Uint64("fault-seed", 1, "the seed of TestFaultRun")
	faultCount  = flag.Int("faults", 7, "how many faults TestFaultRun causes")
	faultSolves = flag.Int("solves", 16, "how many solves TestFaultRun submits")
	smallDisk   = flag.String("small-disk", "", "an empty file system of at most 2 GiB, on which TestFaultRun keeps its server, and which it fills")
)

// faultRun is three daemons, each with a network of its own to one server.
type faultRun struct {
	t        *testing.T
	db       *pgtest.Database
	random   *rand.Rand
	daemons  [3]*process
	networks [3]*pgtest.Network
	thaw     [3]time.Time
	solves   []faultSolve
}

type faultSolve struct {
	instance sample.Row
	limited  bool // it runs until its time is up, and so through checkpoints; the others end in a proof
}

// faults each strike daemon i, or everything.
var faults = []func(r *faultRun, i int){
	func(r *faultRun, i int) {
		r.daemons[i].signal(r.t, syscall.SIGKILL)
		r.daemons[i], r.thaw[i] = start(r.t, r.networks[i].URL, "takt-daemon"), time.Time{}
	},
	func(r *faultRun, i int) {
		r.daemons[i].signal(r.t, syscall.SIGSTOP)
		r.thaw[i] = time.Now().Add(time.Duration(4+r.random.IntN(16)) * time.Second)
	},
	func(r *faultRun, _ int) { dropConnections(r.db) },
	func(r *faultRun, i int) {
		cut := [][]*pgtest.Network{r.networks[:], r.networks[i : i+1]}[r.random.IntN(2)]
		for _, network := range cut {
			network.Cut()
			defer network.Restore()
		}
		r.last(13 * time.Second)
	},
	func(r *faultRun, _ int) {
		crash(r.t, r.db.Server)
		r.db.Pool.Reset()
	},
	func(r *faultRun, _ int) {
		r.db.ReadOnly(true)
		r.last(4 * time.Second)
		r.db.ReadOnly(false)
	},
	func(r *faultRun, _ int) { r.fillDisk() },
}

// TestFaultRun submits solves while it causes each kind of fault in turn. By default it is a short run.
// docs/guarantees.md has the full one.
func TestFaultRun(t *testing.T) {
	t.Parallel()
	server, err := pgtest.StartIn(t.Context(), *smallDisk)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Remove() })
	r := &faultRun{t: t, db: server.Database(t, true), random: rand.New(rand.NewPCG(*faultSeed, 0))}
	for i := range r.daemons {
		r.networks[i] = r.db.Network()
		r.daemons[i] = start(t, r.networks[i].URL, "takt-daemon")
	}
	r.spareFromPurges()
	hits := 0
	for fault := range *faultCount {
		for len(r.solves)+1 < *faultSolves*(fault+1) / *faultCount {
			r.add(faultSolve{instance: provable(r.random, len(r.solves))})
		}
		target := faultSolve{instance: sample.Tardiness(r.random.Uint64(), 600+r.random.IntN(300), 100)}
		if fault%15 == 0 {
			target = faultSolve{sample.Plant(r.random.Uint64(), 40), true}
		}
		key := r.add(target)
		i := r.awaitStart(key)
		// Every other solve is spread, and every other of those has a helper struck in place of its leader.
		if fault%2 == 0 {
			r.spread(key)
		}
		if fault%4 == 2 {
			i = r.helperOf(key, i)
		}
		if r.last(50 * time.Millisecond); target.limited {
			r.last(5 * time.Second)
		}
		if state, _ := r.db.Try("select state from takt.solves where key = $1", key); state == "running" {
			hits++
		}
		rivals := r.replan(fault)
		faults[fault%len(faults)](r, i)
		rivals.Wait()
		if (fault+1)%25 == 0 {
			t.Log(fault+1, "faults so far")
		}
	}
	r.wake(time.Now().Add(time.Hour))
	r.check()
	r.checkPlan()
	t.Log(*faultCount, "faults,", hits, "with their solve running;",
		r.db.Query(`select count(*) from takt.history h where kind in ('schedule', 'bound') and worker not in
			(select worker from takt.history where solve_id = h.solve_id and kind = 'started')`), "finds by helpers;",
		r.db.Query("select string_agg(n || ' ' || kind, ', ') from (select kind, count(*) n from takt.history group by 1 order by 1) k"))
}

// last sleeps for up to so long.
func (r *faultRun) last(most time.Duration) { time.Sleep(time.Duration(r.random.Int64N(int64(most)))) }

func (r *faultRun) wake(now time.Time) {
	for i, at := range r.thaw {
		if !at.IsZero() && now.After(at) {
			r.daemons[i].signal(r.t, syscall.SIGCONT)
			r.thaw[i] = time.Time{}
		}
	}
}

func (r *faultRun) add(solve faultSolve) (key string) {
	r.solves, key = append(r.solves, solve), strconv.Itoa(len(r.solves)+1)
	r.db.Await("select takt.submit($1::text::jsonb, time_limit => case when $3 then interval '7 s' end, key => $2) > 0",
		string(sample.JSON(solve.instance)), key, solve.limited)
	return key
}

// awaitStart returns the daemon that takes up a solve.
func (r *faultRun) awaitStart(key string) int {
	for began := time.Now(); time.Since(began) < 5*time.Minute; time.Sleep(min(10*time.Millisecond+time.Since(began)/10, 100*time.Millisecond)) {
		r.wake(time.Now())
		worker, _ := r.db.Try("select worker from takt.history where kind = 'started' and solve_id = (select id from takt.solves where key = $1)", key)
		if i := r.daemonNamed(worker); i >= 0 {
			return i
		}
	}
	r.t.Fatal("no daemon took up solve", key)
	return -1
}

// spread lets all daemons work on a solve, and gives them a moment to come.
func (r *faultRun) spread(key string) {
	r.db.Await("select takt.spread(id, 3) is not null from takt.solves where key = $1", key)
	for began := time.Now(); time.Since(began) < time.Second && r.helperOf(key, -1) < 0; {
		time.Sleep(20 * time.Millisecond)
	}
}

// helperOf is a daemon that is helping with a solve, or else the other.
func (r *faultRun) helperOf(key string, other int) int {
	worker, _ := r.db.Try("select h.worker from takt.helpers h join takt.solves s on s.id = h.solve_id where key = $1", key)
	if i := r.daemonNamed(worker); i >= 0 {
		return i
	}
	return other
}

func (r *faultRun) daemonNamed(worker string) int {
	return slices.IndexFunc(r.daemons[:], func(p *process) bool {
		return strings.Contains(worker, strings.Trim(p.worker(), "%"))
	})
}

// fillDisk fills the small disk for a while. Without one, a trigger refuses the history's rows as a full disk would.
func (r *faultRun) fillDisk() {
	if *smallDisk == "" {
		r.db.Run(`create function full_disk() returns trigger language plpgsql as $$ begin raise 'No space left on device' using errcode = 'disk_full'; end $$;
			create trigger full_disk before insert on takt_private.history execute function full_disk()`)
		r.last(4 * time.Second)
		r.db.Query("drop function full_disk cascade")
		return
	}
	var disk syscall.Statfs_t
	if err := syscall.Statfs(*smallDisk, &disk); err != nil || float64(disk.Blocks)*float64(disk.Bsize) > 2<<30 {
		r.t.Fatal(*smallDisk, "is not a file system of at most 2 GiB", err)
	}
	ballast, err := os.CreateTemp(*smallDisk, "ballast")
	for block := make([]byte, 1<<20); err == nil; {
		_, err = ballast.Write(block)
	}
	if !errors.Is(err, syscall.ENOSPC) {
		r.t.Fatal(err)
	}
	// Pages with room in them may hide the fault from the daemons, but not from this.
	if _, err := r.db.Try("create temporary table proof as select generate_series(1, 1000000)"); !store.Passing(err) {
		r.t.Fatal("the server does not find its disk full:", err)
	}
	r.last(4 * time.Second)
	// The server stops if it cannot write its WAL.
	if err := errors.Join(ballast.Close(), os.Remove(ballast.Name()), r.db.Server.Ensure(r.t.Context())); err != nil {
		r.t.Fatal(err)
	}
}

// check waits for every solve. Each must have ended once, with a sound history and the optimum or its time used.
func (r *faultRun) check() {
	for i, solve := range r.solves {
		key := strconv.Itoa(i + 1)
		r.db.Await("select stop_reason is not null from takt.solves where key = $1", key)
		id, _ := strconv.ParseInt(r.db.Query("select id from takt.solves where key = $1", key), 10, 64)
		r.db.Expect("finished", "select string_agg(kind, ' ') from takt.history where solve_id = $1 and kind in ('finished', 'failed', 'cancelled')", id)
		if solve.limited {
			r.db.Expect("t", "select objective is not null and (optimal or seconds >= 7) from takt.solves where id = $1", id)
		} else {
			r.db.Expect("optimal "+optimum(r.t, solve.instance), "select concat_ws(' ', stop_reason, objective, error) from takt.solves where id = $1", id)
		}
		verify(r.t, r.db, id)
	}
	r.db.Expect("t", "select count(*) > 0 from takt.history where kind = 'recovered'")
}

// provable instances take from a millisecond to a second.
func provable(random *rand.Rand, number int) sample.Row {
	seed := random.Uint64()
	return []func() sample.Row{
		func() sample.Row { return sample.Plant(seed, 3) },
		func() sample.Row { return sample.Lateness(seed, 500, 2) },
		func() sample.Row { return sample.CommonDue(seed, 14, 4, 1, 1000) },
		func() sample.Row { return sample.Tardiness(seed, 100+random.IntN(300), 100) },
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
