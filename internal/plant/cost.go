package plant

// Objective is what a shop's plan minimises.
type Objective string

// The objectives.
const (
	WeightedTardiness Objective = "weighted-tardiness"
	Makespan          Objective = "makespan"
	LateJobs          Objective = "late-jobs"
	MaxLateness       Objective = "max-lateness"
	FlowTime          Objective = "flow-time"
)

// Sums reports whether the objective adds up the jobs' costs. If not, it is the greatest of them.
func (o Objective) Sums() bool { return o != Makespan && o != MaxLateness }

// Curve is what a job costs, by when it is finished: a piecewise-linear function that never falls.
// Methods read a job's curve, and not the objective's name.
type Curve struct {
	Due   int64 // where the cost is 0; Never if the job does not count
	Slope int64 // for each tick after Due
	Jump  int64 // once, for a finish after Due
	// Straight says that the slope holds before Due too, where the cost is then negative. If not, it is 0 there.
	Straight bool
}

// At is the cost of a finish. A straight curve that is never due gives -Never, which loses to any other.
func (c Curve) At(finished int64) int64 {
	switch {
	case c.Straight && c.Due == Never:
		return -Never
	case c.Straight:
		return c.Slope * (finished - c.Due)
	case finished > c.Due:
		return c.Jump + c.Slope*(finished-c.Due)
	default:
		return 0
	}
}

// Curve is a job's part of the objective. This is the one place that says what each objective means.
func (s *Shop) Curve(job int) Curve { return s.Objective.Curve(&s.Jobs[job]) }

// Curve is a job's part of the objective.
func (o Objective) Curve(job *Job) Curve {
	switch o {
	case Makespan:
		return Curve{Slope: 1, Straight: true}
	case MaxLateness:
		return Curve{Due: job.Due, Slope: 1, Straight: true}
	case FlowTime:
		return Curve{Due: job.Release, Slope: job.Weight, Straight: true}
	case LateJobs:
		return Curve{Due: job.Due, Jump: job.Weight}
	default:
		return Curve{Due: job.Due, Slope: job.Weight}
	}
}

// Cost is what a job costs if it is finished at that time.
func (s *Shop) Cost(job int, finished int64) int64 { return s.Curve(job).At(finished) }

// Total is the sum or the greatest of the jobs' costs, given when each is finished.
func (s *Shop) Total(finished []int64) (total int64) {
	sums := s.Objective.Sums()
	for job, at := range finished {
		cost := s.Cost(job, at)
		if sums {
			total += cost
		} else if job == 0 || cost > total {
			total = cost
		}
	}
	return total
}
