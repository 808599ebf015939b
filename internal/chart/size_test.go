package chart_test

import (
	"fmt"
	"strings"
	"testing"

	"takt/internal/sample"
)

// Each of these shops is small, and once made a report of gigabytes.
func TestAReportDoesNotMultiplyItsInstance(t *testing.T) {
	long := strings.Repeat("x", 50_000)
	var halfHours, ownStarts, ownDowntime, oneEach, slow, shared []sample.Row
	for hour := range 24 {
		halfHours = append(halfHours,
			sample.Row{"days": "mon-sun", "from": fmt.Sprintf("%02d:00", hour), "to": fmt.Sprintf("%02d:30", hour)})
	}
	for k := range 1000 {
		machine := fmt.Sprint(k + 1)
		ownStarts = append(ownStarts, sample.Row{"start": fmt.Sprintf("2027-03-01T%02d:%02d", 6+k/60, k%60)})
		ownDowntime = append(ownDowntime, sample.Row{"machine": machine, "from": fmt.Sprintf("2028-01-%02d", 1+k%28)})
		oneEach = append(oneEach, sample.Row{"duration": 5, "machine": machine})
		slow = append(slow, sample.Row{"duration": 400_000, "setup": 400_000, "machine": machine})
		shared = append(shared, sample.Row{"item": "A"})
	}
	far := sample.Row{"duration": 5, "machine": "1", "release": "2035-06-01"}
	for name, shop := range map[string]sample.Row{
		"a start for each machine":    {"shifts": halfHours, "machines": ownStarts, "jobs": append(oneEach[:1000:1000], far)},
		"a calendar for each machine": {"shifts": halfHours, "machines": 8, "downtime": ownDowntime[:8], "jobs": append(oneEach[:8:8], far)},
		"work that pauses for years":  {"shifts": halfHours, "machines": 100, "jobs": slow[:100]},
		"long names":                  {"jobs": shared, "operations": []sample.Row{{"item": "A", "step": long, "machine": long, "duration": 1}}},
	} {
		shop["problem"], shop["start"], shop["unit"] = "shop", "2027-03-01T06:00", "minute"
		page, picture := draw(t, shop)
		if len(page) > 8<<20 || len(picture) > 4<<20 {
			t.Errorf("%s: the page has %d bytes, and the picture %d", name, len(page), len(picture))
		}
	}
}
