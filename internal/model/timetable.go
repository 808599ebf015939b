package model

import "takt/internal/plant"

// Schedule writes a shop's timetable down, in the instance's own names. Each operation must be on a machine that can run it.
func (in *Instance) Schedule(t *plant.Timetable) *Schedule {
	schedule := &Schedule{Tick: in.Tick, Lanes: make([]Lane, len(t.Lanes))}
	for machine, operations := range t.Lanes {
		lane := Lane{Machine: in.Machines.ID(machine), Operations: make([]Operation, len(operations))}
		for i, o := range operations {
			mode := in.Shop.Mode(t, o)
			lane.Operations[i] = Operation{
				Job: in.Shop.Operations[o].Job, Stage: in.Shop.Stage(o), Row: int(mode.Row),
				Start: t.Start[o], Finish: t.Finish[o], Wait: mode.Wait,
				Setup: t.Setup[o], SetupStart: t.SetupStart[o], SetupFinish: t.SetupFinish[o],
			}
		}
		schedule.Lanes[machine] = lane
	}
	return schedule
}

// Timetable is the inverse of [Instance.Schedule]. It takes the times as they are, and leaves out what the shop does not
// have, so that [plant.Shop.Check] can judge any schedule, however damaged.
func (in *Instance) Timetable(schedule *Schedule) *plant.Timetable {
	t, machines := in.Shop.NewTimetable(), in.Machines.Index()
	for _, lane := range schedule.Lanes {
		machine, known := machines[lane.Machine]
		for _, scheduled := range lane.Operations {
			if !known || !in.holds(scheduled) {
				continue
			}
			o := in.OperationOf(scheduled)
			t.Lanes[machine] = append(t.Lanes[machine], o)
			t.Machine[o], t.Start[o], t.Finish[o] = machine, scheduled.Start, scheduled.Finish
			t.Setup[o], t.SetupStart[o], t.SetupFinish[o] = scheduled.Setup, scheduled.SetupStart, scheduled.SetupFinish
		}
	}
	return t
}

// holds reports whether the instance has such an operation.
func (in *Instance) holds(scheduled Operation) bool {
	if scheduled.Job >= in.Jobs.Len {
		return false
	}
	_, count := in.Route(scheduled.Job)
	return scheduled.Stage <= count
}
