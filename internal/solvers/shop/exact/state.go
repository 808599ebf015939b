package exact

import (
	"bytes"
	"encoding/gob"

	"takt/internal/solvers/tools/lcg"
)

// State is the search's part of a checkpoint: under 8 MiB as a gob. Its zero value starts afresh.
// It reads the live engine when it is encoded, which may be at any call of Meter.Spend, or between turns.
// Clauses name variables by number, so a change to how a network numbers them must raise the problem's Version.
type State struct {
	progress progress
	engine   *engine
	nogoods  *lcg.Nogoods // of a checkpoint, until there is an engine to take them
}

type progress struct {
	Stage   stage
	Spent   int64 // work on the question in hand
	Ceiling int64 // the nogoods hold for plans that cost no more
	Probe   probe
	Sets    int64 // the work of the dynamic program

	// The run of jobs that is being screened or, once there is a clash, that it is being tried without.
	At, Width int
	Clash     []int // jobs that cannot all be planned
	Patience  int64 // the work left for narrowing it down
}

type saved struct {
	Progress progress
	Lessons  *lcg.Nogoods // stored checkpoints know it by this name
}

// GobEncode implements [gob.GobEncoder].
func (s *State) GobEncode() ([]byte, error) {
	copied := saved{s.progress, s.nogoods}
	if e := s.engine; e != nil {
		copied.Lessons, copied.Progress.Ceiling = e.Nogoods(), -e.Root(e.objective^1)
	}
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(copied)
	return buffer.Bytes(), err
}

// GobDecode implements [gob.GobDecoder].
func (s *State) GobDecode(data []byte) error {
	var copied saved
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&copied); err != nil {
		return err
	}
	*s = State{progress: copied.Progress, nogoods: copied.Lessons}
	return nil
}
