package jobs

import (
	"strings"
	"testing"

	"takt/internal/audit"
	"takt/internal/decimal"
	"takt/internal/sample"
)

func TestVerifyCertifiesBounds(t *testing.T) {
	t.Parallel()
	db := serve(t)
	verify := func(id int64) *audit.Report {
		t.Helper()
		report, err := audit.Verify(t.Context(), db.Store, id)
		if err != nil {
			t.Fatal(err)
		}
		return report
	}
	solve(db, sample.Tardiness(1, 300, 100), ", work_limit => 3000000")
	solve(db, sample.Plant(1, 60), ", work_limit => 60000000")
	for id := range int64(2) {
		if a := verify(id + 1); !a.OK || a.CertifiedBound.Float() <= 0 || a.CertifiedBound.Float() < 0.8*a.Bound.Float() {
			t.Errorf("%+v", a)
		}
	}
	early := verify(1).CertifiedBound
	db.Query("select takt.resume(1, '1 hour')")
	db.Query("call takt.wait(1)")
	if a := verify(1); a.CertifiedBound.Cmp(early) <= 0 || a.CertifiedBound.Float() < 0.99*a.Bound.Float() {
		t.Errorf("from %s, a resumed solve came to %+v", early, a)
	}

	for _, c := range []struct{ doctoring, finding string }{
		{"update takt_private.certificates set body = jsonb_set(body::jsonb, '{curves,0,prices,0}', '7')::json where solve_id = 1", "altered"},
		{"update takt_private.certificates set body = (select body from takt_private.certificates where solve_id = 2) where solve_id = 1", "another instance"},
		{"update takt_private.certificates set body = '[]' where solve_id = 1", "unreadable"},
		{"delete from takt_private.certificates where solve_id = 1", ""},
	} {
		db.Run(c.doctoring)
		if a := verify(1); a.CertifiedBound != decimal.None || a.OK != (c.finding == "") || !a.OK && !strings.Contains(a.Findings[0].Finding, c.finding) {
			t.Errorf("after %q: %+v", c.doctoring, a)
		}
	}
}
