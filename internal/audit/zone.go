package audit

import (
	"context"
	"fmt"

	"github.com/tidwall/gjson"

	"takt/internal/model"
	"takt/internal/store"
)

// blameZone names the likely cause where a solve's history is intact, and yet does not fit its instance: the solve did
// not keep the rules of its time zone, and this machine's are of another age.
func (a *Report) blameZone(ctx context.Context, db *store.Store) error {
	stored, err := db.StoredInstance(ctx, a.Solve)
	if err != nil {
		return err
	}
	zone := gjson.GetBytes(stored.Body, "timezone").Str
	if stored.Offsets != nil || zone == "" || zone == "UTC" {
		return nil
	}
	cause := fmt.Sprintf("the likely cause is that the rules of the time zone %s have changed: the history is intact, "+
		"but the version that made this solve did not store them, and this machine's tzdata may be older or newer than "+
		"its worker's was; verify it with that tzdata (set ZONEINFO), or solve the instance again", model.Quote(zone))
	a.Findings = append(a.Findings, store.Finding{Seq: int64(a.Events), Finding: cause})
	return nil
}
