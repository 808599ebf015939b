package jobs

import (
	"strings"
	"testing"
	"time"

	"takt/internal/audit"
	"takt/internal/calendar"
	"takt/internal/decimal"
	"takt/internal/pgtest"
	"takt/internal/solvers"
)

// The clocks of Berlin go forward on the Sunday between this job's two shifts.
const overTheChange = `{"problem": "shop", "start": "2027-03-26 06:00", "timezone": "Europe/Berlin", "unit": "hour",
	"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}], "jobs": [{"duration": 12, "due": "2027-03-29 09:00"}]}`

func TestASolveIsReadByTheOffsetsThatItKept(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query("select takt.submit($1::text::jsonb)", overTheChange)
	db.Query("select takt.submit($1::text::jsonb)", overTheChange)
	// The second solve's first worker had rules by which Berlin keeps summer time all year.
	summer := calendar.Offsets{Zone: "Europe/Berlin", Changes: []calendar.Change{{Offset: 7200, Name: "CEST"}}}
	db.Query("insert into takt_private.zone_offsets values (2, '2027-03-26 04:00Z', $1)", summer)
	startDaemon(t, db.URL)
	db.Await("select count(*) = 2 from takt.solves where optimal")
	db.Expect("2", "select count(*) from takt_private.zone_offsets")

	for id, want := range map[int64]string{1: "75", 2: "76"} {
		db.Expect(want+" true", "select trim_scale(finish) || ' ' || (finish_at = '2027-03-29 08:00Z') from takt.schedule($1)", id)
		verify(t, db, id)
		in, err := db.Instance(t.Context(), id, solvers.Specs())
		if err != nil {
			t.Fatal(err)
		}
		if got := in.Clock.At(decimal.Decimal(want)).Format(time.RFC3339); got != "2027-03-29T10:00:00+02:00" {
			t.Errorf("solve %d ends at %s", id, got)
		}
	}

	// Earlier releases kept none.
	db.Query("delete from takt_private.zone_offsets")
	verify(t, db, 1)
	report, err := audit.Verify(t.Context(), db.Store, 2)
	if err != nil || report.OK {
		t.Fatal(report, err)
	}
	if last := report.Findings[len(report.Findings)-1].Finding; !strings.Contains(last, `time zone "Europe/Berlin" have changed`) {
		t.Error(last)
	}
}

func TestASolveWithResultsTakesNoOffsets(t *testing.T) {
	t.Parallel()
	db := pgtest.New(t)
	db.Query("select takt.submit($1::text::jsonb)", overTheChange)
	db.Query("update takt_private.solves set state = 'running', objective = 1")
	in, err := db.Instance(t.Context(), 1, solvers.Specs())
	if err != nil || in.Offsets == nil {
		t.Fatal(in, err)
	}
	if kept, err := db.KeepOffsets(t.Context(), 1, in); kept != nil || err != nil {
		t.Error(kept, err)
	}
}
