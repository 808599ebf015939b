package plant_test

import (
	"slices"
	"strings"
	"testing"

	"takt/internal/calendar"
	"takt/internal/plant"
)

const never = plant.Never

// sawAndMill has two jobs. The mill rests from 8 to 12, and takes 2 to change from steel to brass.
//
//	A: saw 3, wait 1, mill 6 (steel, setup 1); due at 12, weight 2
//	B: mill 2 (brass, setup 5); released at 1, due at 20, to be finished by 30
func sawAndMill() *plant.Shop {
	const steel, brass = 0, 1
	mode := func(machine, family int32, work, setup, wait int64) []plant.Mode {
		return []plant.Mode{{Machine: machine, Family: family, Work: work, Setup: setup, Wait: wait, Pinned: never, Pause: true}}
	}
	changeovers := plant.NewChangeovers(2, []plant.Changeover{{From: steel, To: brass, Duration: 2}})
	return &plant.Shop{
		Objective: plant.WeightedTardiness,
		Families:  []string{"steel", "brass"},
		Machines: []plant.Machine{{Family: plant.NoFamily}, {Family: plant.NoFamily, Changeovers: []*plant.Changeovers{changeovers},
			Calendar: calendar.New([]calendar.Stretch{{From: 0, To: 8}, {From: 12, To: never}})}},
		Jobs: []plant.Job{
			{First: 0, Last: 1, Due: 12, Deadline: never, Weight: 2},
			{First: 2, Last: 2, Release: 1, Due: 20, Deadline: 30, Weight: 1},
		},
		Operations: []plant.Operation{
			{Job: 0, Modes: mode(0, plant.NoFamily, 3, 0, 1)},
			{Job: 0, Modes: mode(1, steel, 6, 1, 0)},
			{Job: 1, Modes: mode(1, brass, 2, 5, 0)},
		},
	}
}

func decode(t *testing.T, shop *plant.Shop, order ...int) *plant.Decoded {
	t.Helper()
	decoded, err := shop.Decode(order, []int{0, 1, 1})
	if err != nil {
		t.Fatal(err)
	}
	return decoded
}

func TestDecodeStartsEverythingAsEarlyAsItCan(t *testing.T) {
	shop := sawAndMill()
	for _, c := range []struct {
		order                     []int
		setupStart, start, finish []int64
	}{
		// A is milled from 4 to 8 and from 12 to 14. The change to brass then takes until 16.
		{[]int{0, 1, 2}, []int64{0, 3, 14}, []int64{0, 4, 16}, []int64{3, 14, 18}},
		// B's own setup takes until 5. A's setup fills the last hour before the break, and A starts after it.
		{[]int{0, 2, 1}, []int64{0, 7, 0}, []int64{0, 12, 5}, []int64{3, 18, 7}},
	} {
		got := decode(t, shop, c.order...)
		if !slices.Equal(got.SetupStart, c.setupStart) || !slices.Equal(got.Start, c.start) || !slices.Equal(got.Finish, c.finish) {
			t.Errorf("%v: %+v", c.order, got.Timetable)
		}
		if err := shop.Check(got.Timetable); err != nil {
			t.Errorf("%v: %v", c.order, err)
		}
	}
}

func TestEachObjective(t *testing.T) {
	shop := sawAndMill()
	for objective, want := range map[plant.Objective]int64{
		plant.WeightedTardiness: 2 * 2,
		plant.Makespan:          18,
		plant.LateJobs:          2,
		plant.MaxLateness:       2,
		plant.FlowTime:          2*14 + 17,
	} {
		shop.Objective = objective
		if got := shop.Total([]int64{14, 18}); got != want {
			t.Errorf("%s is %d, not %d", objective, got, want)
		}
	}
}

func TestCheckTakesTheTimesAsTheyAre(t *testing.T) {
	move := func(operation int, start, finish int64) func(*plant.Shop, *plant.Timetable) {
		return func(_ *plant.Shop, t *plant.Timetable) { t.Start[operation], t.Finish[operation] = start, finish }
	}
	for want, spoil := range map[string]func(*plant.Shop, *plant.Timetable){
		"":                        move(2, 25, 27), // later than it need be, which is no fault
		"misses its job":          move(2, 29, 31),
		"wrong working time":      move(1, 4, 10),
		"before its job is ready": move(0, 1, 4),
		"setup at the wrong time": move(2, 15, 17),
		"no time for its setup": func(_ *plant.Shop, t *plant.Timetable) {
			t.SetupStart[2], t.SetupFinish[2], t.Start[2], t.Finish[2] = 0, 0, 15, 17
		},
		"machine is free":   func(s *plant.Shop, _ *plant.Timetable) { s.Machines[0].Start = 1 },
		"job's release":     func(s *plant.Shop, _ *plant.Timetable) { s.Jobs[1].Release = 17 },
		"comes after":       func(s *plant.Shop, _ *plant.Timetable) { s.Jobs[0].After = []int{1} },
		"may not":           func(s *plant.Shop, _ *plant.Timetable) { s.Operations[1].Modes[0].Pause = false },
		"when it is pinned": func(s *plant.Shop, _ *plant.Timetable) { s.Operations[2].Modes[0].Pinned = 17 },
		"frozen work":       func(s *plant.Shop, _ *plant.Timetable) { s.Machines[1].Frozen = []int{2} },
		"the wrong setup":   func(_ *plant.Shop, t *plant.Timetable) { t.Setup[2] = 5 },
		"exactly once":      func(_ *plant.Shop, t *plant.Timetable) { t.Lanes[0] = nil },
	} {
		shop := sawAndMill()
		times := decode(t, shop, 0, 1, 2).Timetable
		spoil(shop, times)
		if err := shop.Check(times); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", want, err)
		}
	}
}

func TestFeaturesAreThoseInUse(t *testing.T) {
	want := plant.MinimiseTardiness | plant.Routes | plant.Calendars | plant.Setups | plant.Deadlines
	if got := sawAndMill().Features(); got != want {
		t.Errorf("%s, not %s", got, want)
	}
}
