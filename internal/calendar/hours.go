package calendar

// Duties numbers the different calendars on which people work, so that [Hours] can be narrowed by one in a few
// instructions. The zero value is ready for use, by one thread.
type Duties struct {
	joint     Joint
	calendars []*Calendar
	numbers   map[*Calendar]int
	hours     map[*Calendar]*Hours
}

// Always is the number of the duty that has no end.
const Always = -1

// Hours is working time, with what is left of it during each duty that has been asked about.
type Hours struct {
	*Calendar
	during []*Hours
	last   Stretch
}

// Number is that of a duty. All must be numbered before any hours are narrowed.
func (d *Duties) Number(duty *Calendar) int {
	if d.numbers == nil {
		d.numbers = map[*Calendar]int{nil: Always}
	}
	if _, known := d.numbers[duty]; !known {
		d.numbers[duty] = len(d.calendars)
		d.calendars = append(d.calendars, duty)
	}
	return d.numbers[duty]
}

// Hours is a calendar, ready to be narrowed.
func (d *Duties) Hours(open *Calendar) *Hours {
	if d.hours == nil {
		d.hours = make(map[*Calendar]*Hours)
	}
	if d.hours[open] == nil {
		d.hours[open] = &Hours{Calendar: open, last: open.Around(0)}
	}
	return d.hours[open]
}

// During is the part of some hours that lies within a duty.
func (d *Duties) During(h *Hours, duty int) *Hours {
	if duty == Always {
		return h
	}
	if duty < len(h.during) && h.during[duty] != nil {
		return h.during[duty]
	}
	return d.narrow(h, duty)
}

func (d *Duties) narrow(h *Hours, duty int) *Hours {
	if h.during == nil {
		h.during = make([]*Hours, len(d.calendars))
	}
	h.during[duty] = d.Hours(d.joint.Of(h.Calendar, d.calendars[duty]))
	return h.during[duty]
}

// Place is [Calendar.Place]. It is quickest for work that lies in the stretch in which the last began.
func (h *Hours) Place(t, work int64, pause bool) (start, finish int64) {
	if t >= h.last.From && t+work <= h.last.To {
		return t, t + work
	}
	return h.place(t, work, pause)
}

func (h *Hours) place(t, work int64, pause bool) (start, finish int64) {
	c := h.Calendar
	if c == nil || work == 0 {
		return min(t, Never), min(t+work, Never)
	}
	k := c.index(t)
	h.last = c.stretches[k]
	return c.placeIn(k, t, work, pause)
}

// Advance is [Calendar.Advance].
func (h *Hours) Advance(t, work int64) int64 {
	if work > 0 {
		_, t = h.Place(t, work, true)
	}
	return min(t, Never)
}
