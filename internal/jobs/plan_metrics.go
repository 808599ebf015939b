package jobs

import (
	"context"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"takt/internal/store"
)

// plansInForce reads the plans at each scrape. A plan has its series once something is published for it.
type plansInForce struct{ db *store.Store }

var (
	planAge  = planSeries("takt_plan_age_seconds", "How long ago the schedule in force was published.")
	planJobs = planSeries("takt_plan_jobs", "Jobs in the schedule in force.")
	planLate = planSeries("takt_plan_late_jobs", "Those of them that it finishes after their due dates.")
)

func planSeries(name, help string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, []string{"plan"}, nil)
}

func (plansInForce) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- planAge
	descriptions <- planJobs
	descriptions <- planLate
}

func (p plansInForce) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	plans, err := p.db.Plans(ctx)
	if err != nil {
		return // the series are absent while the database is away
	}
	for _, plan := range plans {
		if plan.PublishedAt == nil {
			continue
		}
		label := strings.ToValidUTF8(plan.Plan, "\ufffd")
		gauge := func(series *prometheus.Desc, value float64) {
			metrics <- prometheus.MustNewConstMetric(series, prometheus.GaugeValue, value, label)
		}
		gauge(planAge, max(time.Since(*plan.PublishedAt).Seconds(), 0))
		gauge(planJobs, float64(*plan.Jobs))
		if plan.Late != nil {
			gauge(planLate, float64(*plan.Late))
		}
	}
}
