//go:build unix

package main

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"strconv"
	"time"

	"takt/internal/sample"
)

var measurements = []struct {
	name    string
	measure func(*lab) string
}{
	{"First answer from SQL, 8,000 jobs", (*lab).firstAnswer},
	{"Small solves, one daemon", (*lab).throughput},
	{"A small solve behind long ones", (*lab).fairness},
	{"Recovery after kill -9", (*lab).recovery},
	{"Search rate through a daemon", (*lab).searchRate},
	{"WAL of a solve that has run ten minutes", (*lab).wal},
	{"A proof resumed every 5 s", (*lab).resumedProof},
	{"Memory under a limit of 256 MiB", (*lab).memory},
	{"Reading, with a million history rows", (*lab).largeHistory},
	{"Certified bound, 2,000 hard jobs", func(l *lab) string { return l.certified(l.hard(2000)) }},
	{"Certified bound, a plant of 400 jobs", func(l *lab) string { return l.certified(sample.JSON(sample.Plants(l.seed, 400, 2))) }},
	{"A rush order in a plant of 100 jobs", (*lab).replan},
	{"100,000 jobs", func(l *lab) string { return l.largeInstance(100_000) }},
	{"A million jobs", func(l *lab) string { return l.largeInstance(1_000_000) }},
}

func (l *lab) measureService() error {
	printHead("Measurement", "Result")
	for _, m := range measurements {
		if l.only.MatchString(m.name) {
			l.reset()
			if text := m.measure(l); l.err == nil {
				printRow(m.name, text)
			}
		}
	}
	return l.err
}

func (l *lab) hard(jobs int) []byte { return sample.JSON(sample.Tardiness(l.seed, jobs, 100)) }

func (l *lab) submit(instance []byte, settings string) (id int64) {
	return query[int64](l, "select takt.submit($1::text::jsonb, "+settings+")", string(instance))
}

func (l *lab) awaitEnd(id int64) {
	l.await("select state = 'finished' from takt.solves where id = $1", id)
}

func (l *lab) spent(id int64) time.Duration {
	return seconds(query[float64](l, "select seconds from takt.solves where id = $1", id))
}

func (l *lab) firstAnswer() string {
	l.startDaemon()
	instance := l.hard(8000)
	began := time.Now()
	l.await("select gap is not null from takt.solves where id = $1", l.submit(instance, "'10 s'"))
	l.exec("select * from takt.schedule(1)")
	return brief(time.Since(began)) + " from submit until a schedule and a bound have been read"
}

// throughput submits each solve in a transaction of its own, from one client, while the daemon works.
func (l *lab) throughput() string {
	instances := make([][]byte, 2000)
	for seed := range instances {
		instances[seed] = sample.JSON(sample.Tardiness(uint64(seed), 10, 100))
	}
	l.startDaemon()
	began := time.Now()
	for _, instance := range instances {
		l.submit(instance, "'10 s'")
	}
	submitting := time.Since(began)
	l.await("select not exists (select from takt.solves where state = 'queued') and not exists (select from takt.solves where state = 'running')")
	took := time.Since(began)
	return fmt.Sprintf("%.0f a second, of 10 jobs each, from the first submit to the last proof; submitting took %s of %s",
		query[float64](l, "select count(*) from takt.solves where optimal")/took.Seconds(), brief(submitting), brief(took))
}

// wal makes a solve look ten minutes old, and reads the WAL's growth from one checkpoint to the next. PostgreSQL takes
// a checkpoint of its own in between, after which it logs whole pages again.
func (l *lab) wal() string {
	l.submit(l.hard(10_000), "'1 day', threads => 1")
	l.exec("update takt_private.solves set seconds = 600")
	l.startDaemon()
	l.await("select octet_length(data) > 0 from takt_private.checkpoints")
	next := func() {
		l.await("select saved_at > $1 from takt_private.checkpoints", query[time.Time](l, "select saved_at from takt_private.checkpoints"))
	}
	next()
	began, from := time.Now(), query[string](l, "select pg_current_wal_lsn()::text")
	l.exec("checkpoint")
	next()
	written, took := query[float64](l, "select (pg_current_wal_lsn() - $1::text::pg_lsn)::float8", from), time.Since(began)
	return fmt.Sprintf("%s an hour, with checkpoints of %s, %s apart", megabytes(int64(written/took.Hours())),
		megabytes(query[int64](l, "select octet_length(data) from takt_private.checkpoints")), brief(took))
}

func (l *lab) fairness() string {
	l.startDaemon("--workers", "2")
	for range 6 {
		l.submit(l.hard(20_000), "'1 day'")
	}
	l.await("select bool_and(seconds > 0) from takt.solves")
	var longest time.Duration
	for range 5 {
		began := time.Now()
		l.await("select state <> 'queued' from takt.solves where id = $1", l.submit(l.hard(10), "'10 s'"))
		longest = max(longest, time.Since(began))
	}
	return "starts within " + brief(longest) + ", with six long ones on two workers (worst of five)"
}

func (l *lab) recovery() string {
	l.startDaemon()
	l.submit(l.hard(20_000), "'1 day'")
	l.await("select seconds > 0 from takt.solves")
	l.startDaemon()
	l.await("select seconds > 14 from takt.solves")
	if l.err != nil || !l.ok(l.daemons[0].Process.Kill()) {
		return ""
	}
	killed := time.Now()
	saved := query[float64](l, "select extract(epoch from now() - saved_at)::float8 from takt_private.checkpoints")
	l.await("select count(*) = 2 from takt.history where kind = 'started'")
	return fmt.Sprintf("another daemon goes on after %s, from a checkpoint taken %s before the kill", brief(time.Since(killed)), brief(seconds(saved)))
}

// searchRate gives --no-db the work that a daemon did in 30 s.
func (l *lab) searchRate() string {
	address, instance := l.freeAddress(), l.hard(10_000)
	l.startDaemon("--http-addr", address)
	id := l.submit(instance, "'30 s', threads => 2")
	l.awaitEnd(id)
	work, metric := query[string](l, "select work::text from takt.solves"), l.metrics(address)
	alone := l.takt("solve", l.write(instance), "--no-db", "--json", "--threads", "2", "--work-limit", work)
	return fmt.Sprintf("%.0f%% of `--no-db` over %s; checkpoints of %s took %.1f%% of that time to take and store",
		100*alone.searched().Seconds()/l.spent(id).Seconds(), brief(l.spent(id)),
		megabytes(int64(metric("takt_checkpoint_bytes_sum")/metric("takt_checkpoint_bytes_count"))), 100*metric("takt_checkpoint_seconds_sum")/l.spent(id).Seconds())
}

func (l *lab) freeAddress() string {
	listener, err := new(net.ListenConfig).Listen(l.ctx, "tcp", "127.0.0.1:0")
	if !l.ok(err) {
		return ""
	}
	defer listener.Close()
	return listener.Addr().String()
}

func (l *lab) metrics(address string) (value func(name string) float64) {
	var page []byte
	if request, err := http.NewRequestWithContext(l.ctx, http.MethodGet, "http://"+address+"/metrics", nil); l.ok(err) {
		if response, err := http.DefaultClient.Do(request); l.ok(err) {
			page, err = io.ReadAll(response.Body)
			l.ok(err)
			l.ok(response.Body.Close())
		}
	}
	return func(name string) float64 {
		line := regexp.MustCompile(`(?m)^` + name + ` \S+`).Find(page)
		value, err := strconv.ParseFloat(string(line[min(len(name)+1, len(line)):]), 64)
		l.ok(err)
		return value
	}
}

func (l *lab) resumedProof() string {
	const jobs = 8000
	l.startDaemon()
	whole := l.submit(l.hard(jobs), "null")
	l.awaitEnd(whole)
	pieces := l.submit(l.hard(jobs), "'5 s'")
	for l.awaitEnd(pieces); l.err == nil && !query[bool](l, "select optimal from takt.solves where id = $1", pieces); l.awaitEnd(pieces) {
		if l.spent(pieces) > 5*l.spent(whole) {
			return "not done in five times the " + brief(l.spent(whole)) + " that it takes undisturbed"
		}
		l.exec("select takt.resume($1, '5 s')", pieces)
	}
	return fmt.Sprintf("%s, against %s undisturbed (%d jobs)", brief(l.spent(pieces)), brief(l.spent(whole)), jobs)
}

func (l *lab) memory() string {
	alone := l.takt("solve", l.write(l.hard(8000)), "--no-db", "--json", "--time-limit", "30s", "--memory-limit", "256MiB")
	l.startDaemon("--workers", "2", "--memory-limit", "256MiB")
	l.submit(l.hard(8000), "'30 s'")
	l.submit(sample.JSON(sample.Weighted(l.seed, 60, 3, 0.3)), "'30 s'")
	if l.await("select bool_and(state = 'finished') from takt.solves"); l.err != nil {
		return ""
	}
	daemon := l.daemons[0]
	l.clear()
	return fmt.Sprintf("%s for one solve; %s for a daemon with two", megabytes(alone.peak), megabytes(peakOf(daemon)))
}

// largeHistory copies one event, behind the schema's back, until 1,000 solves have 1,000 each.
func (l *lab) largeHistory() string {
	l.startDaemon()
	for range 1000 {
		l.submit(l.hard(100), "'10 s', gap => 1")
	}
	l.await("select bool_and(state = 'finished') from takt.solves")
	l.exec(`set local session_replication_role = replica;
		insert into takt_private.history select solve_id, more, at, seconds, kind, objective, bound, algorithm, worker, actor, detail, seal
		from takt_private.history, generate_series(101, 1100) more where kind = 'finished'; analyze`)
	return fmt.Sprintf("%s for 1,000 rows of `takt.solves`, %s for `takt.schedule` as of a time, %s for one solve's history",
		brief(l.exec("select * from takt.solves")), brief(l.exec("select * from takt.schedule(500, as_of => now())")),
		brief(l.exec("select * from takt.history where solve_id = 500")))
}

func (l *lab) largeInstance(jobs int) string {
	l.startDaemon()
	submit := l.takt("submit", l.write(l.hard(jobs)), "--time-limit", "10s")
	first := l.await("select gap is not null from takt.solves")
	l.awaitEnd(1)
	best := l.takt("best", "1", "--json")
	daemons := l.daemons
	if l.clear(); l.err != nil {
		return ""
	}
	return fmt.Sprintf("`submit` %s and %s; first answer %s after it began, daemon %s; `best` %s and %s",
		brief(submit.wall), megabytes(submit.peak), brief(submit.wall+first), megabytes(peakOf(daemons[0])), brief(best.wall), megabytes(best.peak))
}
