package bound

import (
	"math"
	"sort"

	"takt/internal/plant"
)

// falling is the least cost of having done something by each whole tick. It is piecewise linear and never rises.
// Before its first piece the thing cannot be done, and its last piece is level.
type falling []piece

// piece lasts until the next begins.
type piece struct {
	from         int64
	value, slope float64
	choice       int64 // the decision that gives the value at from; on a slope it moves with the time
}

func (p *piece) at(time int64) float64 { return p.value + p.slope*float64(time-p.from) }

// at is the cost by a time, and the decision that gives it.
func (f falling) at(time int64) (value float64, choice int64) {
	i := sort.Search(len(f), func(i int) bool { return f[i].from > time }) - 1
	switch {
	case i < 0:
		return math.Inf(1), 0
	case f[i].slope == 0:
		return f[i].value, f[i].choice
	}
	return f[i].at(time), f[i].choice + time - f[i].from
}

// least is the cost with all the time in the world.
func (f falling) least() float64 { return f[len(f)-1].value }

// until is when a piece ends.
func (f falling) until(i int) int64 {
	if i+1 < len(f) {
		return f[i+1].from
	}
	return plant.Never
}

// drawing makes falling functions, one after another, in memory that is used again.
type drawing struct {
	pieces []piece
	first  int   // of the function in hand
	lowest piece // the level piece that would end it
}

func (d *drawing) begin() {
	d.first, d.lowest = len(d.pieces), piece{from: plant.Never, value: math.Inf(1)}
}

// lower takes in a line of so many ticks, later than all before it, wherever it is the lowest so far.
func (d *drawing) lower(line piece, ticks int64) {
	if line.slope >= 0 {
		ticks = 1
	}
	end := line.value + line.slope*float64(ticks-1)
	if end >= d.lowest.value {
		return
	}
	if line.value > d.lowest.value {
		skip := min(int64((d.lowest.value-line.value)/line.slope)+1, ticks-1)
		line.value, line.from, line.choice, ticks = line.at(line.from+skip), line.from+skip, line.choice+skip, ticks-skip
	}
	if d.lowest.from < line.from {
		d.pieces = append(d.pieces, d.lowest)
	}
	if d.lowest = (piece{from: line.from, value: end, choice: line.choice + ticks - 1}); ticks > 1 {
		d.pieces, d.lowest.from = append(d.pieces, line), line.from+ticks
	}
}

func (d *drawing) end() falling {
	if !math.IsInf(d.lowest.value, 1) {
		d.pieces = append(d.pieces, d.lowest)
	}
	return d.pieces[d.first:]
}

// sum is the cost of having done both. It keeps no decisions. O(pieces).
func (d *drawing) sum(a, b falling) falling {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	first := len(d.pieces)
	for time, i, j := max(a[0].from, b[0].from), 0, 0; time < plant.Never; time = min(a.until(i), b.until(j)) {
		for a.until(i) <= time {
			i++
		}
		for b.until(j) <= time {
			j++
		}
		d.pieces = append(d.pieces, piece{from: time, value: a[i].at(time) + b[j].at(time), slope: a[i].slope + b[j].slope})
	}
	return d.pieces[first:]
}

// cheaper is the cost of having done either. It keeps no decisions. O(pieces).
func (d *drawing) cheaper(a, b falling) falling {
	if len(a) == 0 || len(b) > 0 && b[0].from < a[0].from {
		a, b = b, a
	}
	if len(b) == 0 {
		return a
	}
	first, i, j := len(d.pieces), 0, 0
	var drawn *piece
	draw := func(p *piece, from int64) {
		if p != drawn {
			d.pieces, drawn = append(d.pieces, piece{from: from, value: p.at(from), slope: p.slope}), p
		}
	}
	for ; a.until(i) <= b[0].from; i++ {
		draw(&a[i], a[i].from)
	}
	if a[i].from < b[0].from {
		draw(&a[i], a[i].from)
	}
	for time := b[0].from; time < plant.Never; {
		low, high, untilA, untilB := &a[i], &b[j], a.until(i), b.until(j)
		next, gap := min(untilA, untilB), high.at(time)-low.at(time)
		if gap < 0 {
			low, high, gap = high, low, -gap
		}
		draw(low, time)
		if closing := low.slope - high.slope; closing*float64(next-1-time) > gap {
			draw(high, min(time+int64(gap/closing)+1, next-1))
		}
		time = next
		if untilA == next {
			i++
		}
		if untilB == next {
			j++
		}
	}
	return d.pieces[first:]
}
