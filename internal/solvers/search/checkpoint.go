package search

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"time"

	"takt/internal/model"
)

// MaxCheckpoint caps a checkpoint's size. A solver keeps its own state to half of it, and the memo takes the rest.
const MaxCheckpoint = 32 << 20

// checkpointFormat is the version of the envelope: a CRC-32 of the rest, then gobs of a header and the solver's
// state, then the memo's journal.
const checkpointFormat = 1

type header struct {
	Format, Version int
	Improved        time.Duration
	Random          []byte
}

type saver struct {
	random  *rand.PCG
	version int
	state   any
	memo    *Memo
	pending []byte // the checkpoint to resume from, until the solver asks for it
}

// Resume gives the run the solve's checkpoint, if any, and the work done before. Version is the problem's.
func (r *Run) Resume(version int, checkpoint []byte, work int64) {
	r.saver.version, r.saver.pending = version, checkpoint
	r.work.Store(work)
}

// Keep names what a checkpoint holds: state, a pointer to a struct with exported fields, and memo, which may be nil.
// If the run resumes from a checkpoint, it fills both from that, and returns true. State must be zero on entry.
func (r *Run) Keep(state any, memo *Memo) (resumed bool) {
	checkpoint := r.saver.pending
	r.saver.state, r.saver.memo, r.saver.pending = state, memo, nil
	if checkpoint == nil {
		return false
	}
	err := r.restore(checkpoint)
	if err != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.record(Event{Kind: model.EventRestarted, Method: r.Algorithm, Detail: map[string]any{
			"message": "the search restarts from the stored schedule and bound: " + err.Error()}})
	}
	return err == nil
}

func (r *Run) restore(checkpoint []byte) error {
	if len(checkpoint) < 4 || binary.BigEndian.Uint32(checkpoint) != crc32.ChecksumIEEE(checkpoint[4:]) {
		return errors.New("the checkpoint is unreadable")
	}
	rest := bytes.NewBuffer(checkpoint[4:])
	decoder := gob.NewDecoder(rest)
	var head header
	if err := decoder.Decode(&head); err != nil || head.Format != checkpointFormat || head.Version != r.saver.version {
		return errors.New("the checkpoint is from another version of takt")
	}
	if err := errors.Join(r.saver.random.UnmarshalBinary(head.Random), decoder.Decode(r.saver.state)); err != nil {
		return fmt.Errorf("the checkpoint is unreadable: %w", err)
	}
	r.mu.Lock()
	r.improved = min(r.improved, head.Improved)
	r.mu.Unlock()
	if r.saver.memo != nil {
		r.saver.memo.load(rest.Bytes())
	}
	return nil
}

// Checkpoint pauses the search and copies its state. It is nil where there is nothing new to save.
// It holds no schedule and no bound, so store the events first: the state may rest on them.
func (r *Run) Checkpoint() ([]byte, error) {
	r.world.Lock()
	defer r.world.Unlock()
	if r.saver.state == nil {
		return nil, nil
	}
	r.mu.Lock()
	head := header{Format: checkpointFormat, Version: r.saver.version, Improved: r.improved}
	r.mu.Unlock()
	head.Random, _ = r.saver.random.MarshalBinary() // it cannot fail
	buffer := bytes.NewBuffer(make([]byte, 4))
	encoder := gob.NewEncoder(buffer)
	if err := errors.Join(encoder.Encode(head), encoder.Encode(r.saver.state)); err != nil {
		return nil, fmt.Errorf("encoding a checkpoint: %w", err)
	}
	checkpoint := buffer.Bytes()
	if r.saver.memo != nil {
		// While the search runs, checkpoints are frequent and seldom used. The last one is sure to be, if any is.
		room := max(MaxCheckpoint/7-len(checkpoint), MaxCheckpoint/32)
		if r.halted.Load() {
			room = MaxCheckpoint - len(checkpoint)
		}
		checkpoint = r.saver.memo.dump(checkpoint, room)
	}
	if len(checkpoint) > MaxCheckpoint {
		return nil, fmt.Errorf("a checkpoint of %d bytes is over the cap of %d", len(checkpoint), MaxCheckpoint)
	}
	binary.BigEndian.PutUint32(checkpoint, crc32.ChecksumIEEE(checkpoint[4:]))
	return checkpoint, nil
}
