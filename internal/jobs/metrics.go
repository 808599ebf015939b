package jobs

import (
	"context"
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

	running                              prometheus.Gauge
	recoveries                           prometheus.Counter
	improvements, runs                   *prometheus.CounterVec
	wait, checkpointTime, checkpointSize prometheus.Histogram
}

func newMetrics(db *store.Store) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), queue{db})
	add := promauto.With(registry)
	histogram := func(name, help string, least float64) prometheus.Histogram {
		return add.NewHistogram(prometheus.HistogramOpts{Name: name, Help: help, Buckets: prometheus.ExponentialBuckets(least, 4, 10)})
	}
	m := &Metrics{
		Registry:       registry,
		running:        add.NewGauge(prometheus.GaugeOpts{Name: "takt_running_solves", Help: "Solves that this daemon is running."}),
		recoveries:     add.NewCounter(prometheus.CounterOpts{Name: "takt_recoveries_total", Help: "Solves of dead workers that this daemon queued again."}),
		improvements:   add.NewCounterVec(prometheus.CounterOpts{Name: "takt_improvements_total", Help: "Better schedules and bounds stored."}, []string{"kind"}),
		runs:           add.NewCounterVec(prometheus.CounterOpts{Name: "takt_runs_total", Help: "Runs ended, by stop reason or yield."}, []string{"outcome"}),
		wait:           histogram("takt_queue_wait_seconds", "How long runs waited in the queue.", 0.004),
		checkpointTime: histogram("takt_checkpoint_seconds", "How long checkpoints took to take and store.", 0.001),
		checkpointSize: histogram("takt_checkpoint_bytes", "The size of checkpoints.", 256),
	}
	m.improvements.WithLabelValues(string(model.EventSchedule))
	m.improvements.WithLabelValues(string(model.EventBound))
	return m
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
