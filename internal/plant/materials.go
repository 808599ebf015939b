package plant

import "takt/internal/decimal"

// Material is something that operations take from stock.
type Material struct {
	Name     string
	Scale    decimal.Scale // the worth of one unit of its amounts
	Receipts []Receipt     // by time
}

// Receipt is stock that is there, or arrives, whatever the plan.
type Receipt struct {
	At, Amount int64 // where the instance says "as much as is needed", the amount is all that is ever taken
	Row        int   // of the instance's stock
}

// Portion is an amount of a material.
type Portion struct {
	Material int32
	Amount   int64
}

// Shortage is a material of which there can never be enough.
type Shortage struct {
	Material  int
	Shortfall int64
	Jobs      []int // that take it
}

// Shortages lists the materials of which more is taken than ever arrives or is made. O(n).
func (s *Shop) Shortages() (shortages []Shortage) {
	all := make([]Shortage, len(s.Materials))
	for material := range all {
		all[material].Material = material
		for _, receipt := range s.Materials[material].Receipts {
			all[material].Shortfall -= receipt.Amount
		}
	}
	for _, job := range s.Jobs {
		if job.Makes != nil {
			all[job.Makes.Material].Shortfall -= job.Makes.Amount
		}
	}
	for _, operation := range s.Operations {
		for _, taken := range operation.Takes {
			short := &all[taken.Material]
			short.Shortfall += taken.Amount
			if n := len(short.Jobs); n == 0 || short.Jobs[n-1] != operation.Job {
				short.Jobs = append(short.Jobs, operation.Job)
			}
		}
	}
	for _, short := range all {
		if short.Shortfall > 0 {
			shortages = append(shortages, short)
		}
	}
	return shortages
}
