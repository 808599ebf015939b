package parse_test

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"takt/internal/model"
	"takt/internal/solvers"
)

// The rules for instances are tested in package migrations, against their twins in SQL.

func TestTicksDoNotDependOnTheUnit(t *testing.T) {
	for body, tick := range map[string]string{
		`{"problem": "total-tardiness", "jobs": [{"duration": 0.25, "due": -1}, {"duration": 0.5, "due": 0}]}`:      "0.25",
		`{"problem": "total-tardiness", "jobs": [{"duration": 3600, "due": -14400}, {"duration": 7200, "due": 0}]}`: "3600",
	} {
		in, err := solvers.Parse([]byte(body))
		if err != nil || string(in.Tick.Of(1)) != tick || !slices.Equal(in.Jobs.Ticks("duration"), []int64{1, 2}) || in.Jobs.Ticks("due")[0] != -4 {
			t.Errorf("%s: %v", body, err)
		}
	}
}

func TestWarningsAndWhatSQLCannotSee(t *testing.T) {
	in, err := solvers.Parse([]byte(`{"problem": "total-tardiness", "jobs": [{"duration": 0.1234567, "due": 1, "note": 1}, {"duration": 1, "due": 1, "note": 2}]}`))
	if err != nil || !slices.Equal(in.Warnings, []string{`kept, but not used in solving: "note"`, "numbers rounded to six decimals: 1"}) {
		t.Error(in, err)
	}
	for body, want := range map[string]string{
		`{"problem": "total-tardiness", "jobs": [{"duration": 1, "duration": 2, "due": 1}]}`: "is given twice",
		`{"problem": "total-tardiness", "jobs": [{"duration": 1, "due": 1}], "jobs": []}`:    "is given twice",
		"{\n \"problem\": oops}": "line 2, column 13: this is not JSON",
		`{"name": "\u0000"}`:     "NUL",
	} {
		if _, err := solvers.Parse([]byte(body)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", body, err)
		}
	}
}

func TestTimestampsRunAcrossAClockChange(t *testing.T) {
	zone, _ := model.ParseZone("Europe/Berlin")
	clock := model.Clock{Unit: model.Hour, Dated: true, Origin: time.Date(2027, 3, 28, 1, 0, 0, 0, zone)}
	if got := clock.At("1.5").Format(time.RFC3339) + " " + clock.At("-0.25").Format(time.RFC3339); got != "2027-03-28T03:30:00+02:00 2027-03-28T00:45:00+01:00" {
		t.Error(got)
	}
}

// FuzzParse checks that whatever is taken can be solved without a false claim or a panic, however extreme its numbers.
func FuzzParse(f *testing.F) {
	cases, err := os.ReadFile("../../../migrations/testdata/instances.txt")
	if err != nil {
		f.Fatal(err)
	}
	for line := range strings.Lines(string(cases)) {
		_, body, _ := strings.Cut(line, " | ")
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		in, err := solvers.Parse([]byte(body))
		if err != nil {
			return
		}
		session, err := solvers.Load(in).Start(context.Background(), solvers.Start{Settings: model.Settings{Algorithm: "auto", WorkLimit: 300_000}, Memory: 1 << 20})
		if err != nil {
			t.Fatal(err)
		}
		<-session.Done()
		session.Updates()
		if reason, message := session.Outcome(); reason == model.StopError {
			t.Fatal(message)
		}
	})
}

// FuzzTimes compares with package time, wherever both take the text.
func FuzzTimes(f *testing.F) {
	f.Add("1h30m")
	f.Add("2027-03-01T14:30:00.5+01:00")
	f.Fuzz(func(t *testing.T, text string) {
		micros, ok := model.ParseSpan(text)
		if want, err := time.ParseDuration(text); ok && err == nil && (time.Duration(micros)*time.Microsecond-want).Abs() > time.Microsecond {
			t.Fatal(text, micros)
		}
		at, stampErr := model.ParseStamp(text, model.Moment, time.UTC)
		if want, err := time.Parse(time.RFC3339, text); stampErr == nil && err == nil && at.UnixMicro() != want.UnixMicro() {
			t.Fatal(text, at)
		}
	})
}
