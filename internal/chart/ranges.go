package chart

import (
	"fmt"
	"slices"

	"takt/internal/decimal"
	"takt/internal/model"
	"takt/internal/result"
)

// Ranges draws each job's range of durations, and the segment in which the order stays optimal.
// It is nil for a problem that has none.
func Ranges(r *result.Result) *Figure {
	figure := func(name string) []decimal.Decimal {
		at := slices.IndexFunc(r.Schedule.Columns, func(c model.Column) bool { return c.Name == name })
		if at >= 0 {
			return r.Schedule.Columns[at].Values
		}
		return nil
	}
	jobs, tick := &r.Instance.Jobs, r.Instance.Tick.Of(1).Float()
	from, to := figure("segment_min"), figure("segment_max")
	low, high := jobs.Ticks("min_duration"), jobs.Ticks("max_duration")
	if from == nil || to == nil || low == nil {
		return nil
	}
	f := &Figure{Title: "Ranges and segments"}
	f.Caption = "The order stays optimal while a job's duration is within its segment."
	shown := slices.Clone(r.Schedule.Lanes[0].Operations)
	if len(shown) > cascadeUpTo {
		shown = slices.DeleteFunc(shown, func(o model.Operation) bool { return from[o.Job] == to[o.Job] })
		f.Caption += fmt.Sprintf(" Of the jobs with a range, %d have a segment; this shows the first %d.",
			len(shown), min(len(shown), cascadeUpTo/2))
		shown = shown[:min(len(shown), cascadeUpTo/2)]
	}
	duration := axis{end: right - 130}
	for _, o := range shown {
		duration.start = max(duration.start, min(textWidth(jobs.ID(o.Job)), 150)+20)
		duration.to = max(duration.to, float64(high[o.Job])*tick)
	}
	f.Height = chartTop + float64(len(shown))*rowHeight + 6
	f.grid(duration, duration.ticks(8), chartTop-4, f.Height, chartTop-14)
	f.key(f.key(duration.start, "range of durations", f.swatch("range")), "segment", f.swatch("bar"))
	for i, o := range shown {
		y, span := chartTop+float64(i)*rowHeight, "none"
		least, most := duration.at(float64(low[o.Job])*tick), duration.at(float64(high[o.Job])*tick)
		f.text("end", duration.start-12, y+rowHeight/2, shorten(jobs.ID(o.Job), 150))
		f.rect("range", least, y+7, max(most-least, 2), rowHeight-14, "")
		if from[o.Job] != decimal.None {
			begin, end := duration.at(from[o.Job].Float()), duration.at(to[o.Job].Float())
			f.rect("bar", begin, y+4, max(end-begin, 2), rowHeight-8, "")
			span = fmt.Sprintf("%.4g to %.4g", from[o.Job].Float(), to[o.Job].Float())
			if low[o.Job] == high[o.Job] {
				span = "fixed"
			}
		}
		f.text("muted end", right, y+rowHeight/2, span)
	}
	return f
}
