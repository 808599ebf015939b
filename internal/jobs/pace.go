package jobs

import (
	"math"
	"time"

	"takt/internal/store"
)

// What a solve writes goes through the WAL of its host's database, to every replica and archive. So from the age of
// ten minutes it keeps to these rates, in bytes a second. The WAL may take twice as much: to delete a large value
// writes its pages once more.
const (
	settledAge     = 10 * time.Minute
	checkpointRate = 20_000
	scheduleRate   = 8_000
)

// pauseAfter is how long a solve of that age waits after writing so many bytes. A young one hardly waits, since most of
// its progress comes early: at one minute it may write a thousand times as fast.
func pauseAfter(bytes, rate int, age time.Duration) time.Duration {
	share := math.Pow(min(age.Seconds()/settledAge.Seconds(), 1), 3)
	return time.Duration(share * float64(bytes) / float64(rate) * float64(time.Second))
}

// stateBytes is the size of a report's checkpoint and certificate.
func stateBytes(report store.Report) int {
	if report.Certificate == nil {
		return len(report.Checkpoint)
	}
	return len(report.Checkpoint) + len(report.Certificate.Body)
}

// newsBytes is about what a report's updates take in the WAL.
func newsBytes(report store.Report) (bytes int) {
	const eventBytes, operationBytes = 1000, 24
	for _, update := range report.Updates {
		bytes += eventBytes
		if update.Schedule != nil {
			for _, lane := range update.Schedule.Lanes {
				bytes += operationBytes * len(lane.Operations)
			}
		}
	}
	return bytes
}
