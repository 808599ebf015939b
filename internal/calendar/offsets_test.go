package calendar

import (
	"testing"
	"time"
	_ "time/tzdata"
)

func TestRecordedOffsetsGiveTheSameClocks(t *testing.T) {
	years := []int{9999, 1, 1945, 2011, 2027, 2028, 2029, 2040, 2041, 2027}
	for _, name := range []string{"Europe/Berlin", "America/Vancouver", "Australia/Lord_Howe", "Africa/Casablanca",
		"Pacific/Apia", "Asia/Tokyo", "Etc/GMT+5", "America/Santiago"} {
		zone, err := time.LoadLocation(name)
		if err != nil {
			t.Fatal(err)
		}
		offsets := RecordOffsets(zone, years)
		kept, err := offsets.Location()
		if err != nil || kept.String() != name {
			t.Fatal(kept, err)
		}
		for _, year := range years {
			first := time.Date(year, time.January, -1, 0, 0, 0, 0, time.UTC)
			for hour := range 370 * 24 {
				at := first.Add(time.Duration(hour) * time.Hour)
				gotName, got := at.In(kept).Zone()
				wantName, want := at.In(zone).Zone()
				if got != want || gotName != wantName {
					t.Fatalf("%s at %s: %s %d, want %s %d", name, at, gotName, got, wantName, want)
				}
			}
		}
		if !RecordOffsets(kept, years).Equal(offsets) {
			t.Errorf("%s is not recorded again as it was", name)
		}
	}
}

func TestNoOffsetsAreNoZone(t *testing.T) {
	if _, err := (&Offsets{Zone: "Europe/Berlin"}).Location(); err == nil {
		t.Error("there is no error")
	}
}
