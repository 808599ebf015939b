package store

import (
	"context"
	"encoding/json"
	"fmt"

	"takt/internal/calendar"
	"takt/internal/model"
	"takt/internal/model/parse"
)

// Instance reads a solve's instance, by the rules and the time zone's offsets that the solve has kept.
func (s *Store) Instance(ctx context.Context, id int64, specs []*model.Spec) (*model.Instance, error) {
	stored, err := s.StoredInstance(ctx, id)
	if err != nil {
		return nil, err
	}
	return stored.Parse(ctx, specs)
}

// StoredInstance is a solve's instance, not yet parsed.
type StoredInstance struct {
	Body []byte
	parse.Meaning
}

// StoredInstance fetches a solve's instance.
func (s *Store) StoredInstance(ctx context.Context, id int64) (StoredInstance, error) {
	return ofSolve[StoredInstance](ctx, s.Pool, `select i.body::text, m.rules, m.offsets
		from takt.solves s join takt.instances i on i.id = s.instance_id, takt_private.meaning($1) m where s.id = $1`, id)
}

// Parse stops when ctx ends.
func (stored StoredInstance) Parse(ctx context.Context, specs []*model.Spec) (*model.Instance, error) {
	in, err := parse.Stored(ctx, stored.Body, specs, stored.Meaning)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, fmt.Errorf("its instance %w: %s", ErrUnreadable, err.Error())
	}
	return in, nil
}

// KeepOffsets stores the offsets by which a running solve's instance was read, unless it has some, or has results
// without any. It returns those that the solve then has.
func (s *Store) KeepOffsets(ctx context.Context, id int64, in *model.Instance) (kept *calendar.Offsets, err error) {
	encoded, err := json.Marshal(in.Offsets)
	if err != nil {
		return nil, err
	}
	err = s.Pool.QueryRow(ctx, "select takt_private.keep_offsets($1, $2, $3::text::jsonb)",
		id, in.Clock.Origin, string(encoded)).Scan(&kept)
	return kept, err
}

// Offsets is those that a solve has kept, or nil.
func (s *Store) Offsets(ctx context.Context, id int64) (kept *calendar.Offsets, err error) {
	err = s.Pool.QueryRow(ctx, "select offsets from takt_private.meaning($1)", id).Scan(&kept)
	return kept, err
}
