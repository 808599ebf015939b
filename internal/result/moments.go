package result

// Moment words a time of the schedule as a shop writes it: "Mon 01 Mar 06:00", or a number where there are no dates.
func (r *Result) Moment(ticks int64) string { return r.show(instant, string(r.tick().Of(ticks)), "") }

// DueMoment is [Result.Moment] for a due date, which at midnight ends the day before.
func (r *Result) DueMoment(ticks int64) string { return r.show(dueDate, string(r.tick().Of(ticks)), "") }

// WorkingTime words a length of work, such as "26h 30m".
func (r *Result) WorkingTime(ticks int64) string { return r.lasting(hours, ticks) }
