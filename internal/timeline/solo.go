package timeline

import (
	"slices"
	"sync"

	"takt/internal/plant"
	"takt/internal/plant/serial"
)

// emptyShop times one job at a time under the rules of the floor, in a shop that has no other work.
type emptyShop struct {
	mutex   sync.Mutex // readers share a timeline
	builder *serial.Builder
	choices []serial.Choice
}

func (e *emptyShop) prepare(shop *plant.Shop) {
	empty := *shop
	empty.Jobs, empty.Machines = slices.Clone(shop.Jobs), slices.Clone(shop.Machines)
	for i := range empty.Jobs {
		empty.Jobs[i].After, empty.Jobs[i].Deadline = nil, plant.Never
	}
	for i := range empty.Machines {
		empty.Machines[i].Frozen = nil
	}
	e.builder = serial.New(&empty)
	e.choices = slices.Repeat([]serial.Choice{serial.Free}, len(shop.Operations))
}

// finish is when a job is finished if each step takes the machine and the people that finish it first. It is
// [plant.Never] if that breaks a rule, as it does where the job needs what another makes.
func (e *emptyShop) finish(shop *plant.Shop, number int) int64 {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.builder == nil {
		e.prepare(shop)
	}
	defer e.builder.Rewind(0)
	job, list := &shop.Jobs[number], serial.List{Choices: e.choices}
	for operation := job.First; operation <= job.Last; operation++ {
		list.Order = append(list.Order, operation)
	}
	for position := range list.Order {
		e.builder.Place(list, position)
	}
	if e.builder.Breaches > 0 {
		return plant.Never
	}
	_, finish := e.builder.Times(job.Last)
	return finish + e.builder.Mode(job.Last).Wait
}
