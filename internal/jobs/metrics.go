package jobs

import (
	"context"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"takt/internal/model"
	"takt/internal/store"
)

// Metrics are one process's, apart from the queue's, which come from the database.
type Metrics struct {
	Registry *prometheus.Registry

	running        prometheus.Gauge
	helping        prometheus.Gauge
	refusals       prometheus.Counter
	traded         *prometheus.CounterVec
	recoveries     prometheus.Counter
	improvements   *prometheus.CounterVec
	runs           *prometheus.CounterVec
	questions      *prometheus.CounterVec
	wait           prometheus.Histogram
	checkpointTime prometheus.Histogram
	checkpointSize prometheus.Histogram
}

func newMetrics(db *store.Store) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	registry.MustRegister(queue{db}, plansInForce{db})
	add := promauto.With(registry)
	histogram := func(name, help string, least float64) prometheus.Histogram {
		buckets := prometheus.ExponentialBuckets(least, 4, 10)
		return add.NewHistogram(prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets})
	}
	// Each series is there from the start, or a rate would miss its first event.
	counters := func(name, help, label, values string) *prometheus.CounterVec {
		vector := add.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label})
		for value := range strings.FieldsSeq(values) {
			vector.WithLabelValues(value)
		}
		return vector
	}
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "takt_stalls", Help: "Steps that are stalled in this daemon."},
		func() float64 { return float64(len(db.Failures.Stalls())) })
	return &Metrics{
		Registry: registry,
		running: add.NewGauge(prometheus.GaugeOpts{Name: "takt_running_solves",
			Help: "Solves that this daemon is running."}),
		helping: add.NewGauge(prometheus.GaugeOpts{Name: "takt_helped_solves",
			Help: "Solves that this daemon is helping another with."}),
		refusals: add.NewCounter(prometheus.CounterOpts{Name: "takt_refused_postings_total",
			Help: "Schedules and bounds of other daemons that did not check out."}),
		traded: counters("takt_traded_bytes_total", "Plans traded with other daemons.", "direction", "sent fetched"),
		recoveries: add.NewCounter(prometheus.CounterOpts{Name: "takt_recoveries_total",
			Help: "Solves of dead workers that this daemon queued again."}),
		improvements: counters("takt_improvements_total", "Better schedules and bounds stored.", "kind", "schedule bound"),
		runs: counters("takt_runs_total", "Runs ended, by stop reason or yield.", "outcome",
			"optimal gap time_limit stall work_limit exhausted infeasible cancelled error yield"),
		questions:      counters("takt_questions_total", "Questions from SQL replied to.", "outcome", "answer error"),
		wait:           histogram("takt_queue_wait_seconds", "How long runs waited in the queue.", 0.004),
		checkpointTime: histogram("takt_checkpoint_seconds", "How long checkpoints took to take and store.", 0.001),
		checkpointSize: histogram("takt_checkpoint_bytes", "The size of checkpoints.", 256),
	}
}

func (m *Metrics) countReply(reply store.Reply) {
	if reply.Error == "" {
		m.questions.WithLabelValues("answer").Inc()
	} else {
		m.questions.WithLabelValues("error").Inc()
	}
}

func (m *Metrics) countTrade(direction string, postings []model.Posting) {
	for _, posting := range postings {
		m.traded.WithLabelValues(direction).Add(float64(len(posting.Body)))
	}
}

func (m *Metrics) count(report store.Report) {
	for _, update := range report.Updates {
		if update.Kind == model.EventSchedule || update.Kind == model.EventBound {
			m.improvements.WithLabelValues(string(update.Kind)).Inc()
		}
	}
	if report.StopReason != "" {
		m.runs.WithLabelValues(string(report.StopReason)).Inc()
	} else if report.Yield != "" {
		m.runs.WithLabelValues("yield").Inc()
	}
}

// queue reads the queue at each scrape. While the database is away, its two series are absent.
type queue struct{ db *store.Store }

var (
	queueDepth  = prometheus.NewDesc("takt_queue_depth", "Solves that wait for a worker, in the whole database.", nil, nil)
	queueOldest = prometheus.NewDesc("takt_queue_longest_wait_seconds", "How long the oldest of them has waited.", nil, nil)
)

func (queue) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- queueDepth
	descriptions <- queueOldest
}

func (q queue) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	if load, err := q.db.Load(ctx); err == nil {
		metrics <- prometheus.MustNewConstMetric(queueDepth, prometheus.GaugeValue, float64(load.Queued))
		metrics <- prometheus.MustNewConstMetric(queueOldest, prometheus.GaugeValue, load.LongestWait)
	}
}
