package result

// moment words a time or a length.
func (r *Result) moment(k kind, ticks int64) string { return r.show(k, string(r.tick().Of(ticks)), "") }

// when is [Result.moment] with its preposition.
func (r *Result) when(k kind, ticks int64) string {
	return either(r.Instance.Clock.Dated, "on ", "at ") + r.moment(k, ticks)
}

// lasting words a length of time, with its unit.
func (r *Result) lasting(k kind, ticks int64) string {
	if !r.Instance.Clock.Dated {
		return inUnit(r.tick().Of(ticks), r.Instance.Clock.Unit)
	}
	return r.moment(k, ticks)
}

// Moment words a time of the schedule as a shop writes it: "Mon 01 Mar 06:00", or a number where there are no dates.
func (r *Result) Moment(ticks int64) string { return r.moment(instant, ticks) }

// DueMoment is [Result.Moment] for a due date, which at midnight ends the day before.
func (r *Result) DueMoment(ticks int64) string { return r.moment(dueDate, ticks) }

// WorkingTime words a length of work, such as "26h 30m".
func (r *Result) WorkingTime(ticks int64) string { return r.lasting(hours, ticks) }
