package option

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"takt/internal/model"
)

func TestTheLocalZoneIsFoundHoweverItIsGiven(t *testing.T) {
	// A zone's file, as a container has it in /etc/localtime: version 1, with one offset of nine hours and no name.
	header := slices.Concat([]byte("TZif"), make([]byte, 16+4*4), []byte{0, 0, 0, 1, 0, 0, 0, 4})
	file := filepath.Join(t.TempDir(), "localtime")
	if err := os.WriteFile(file, slices.Concat(header, []byte{0, 0, 0x7e, 0x90, 0, 0}, []byte("JST\x00")),
		0o600); err != nil {
		t.Fatal(err)
	}
	winter := time.Date(2027, time.January, 15, 12, 0, 0, 0, time.UTC)
	for setting, hours := range map[string]int{
		"Japan": 9, ":Asia/Tokyo": 9, "JST-9": 9, "CET": 1, "EST5EDT": -5, "": 0, "UTC0": 0, file: 9, ":" + file: 9,
	} {
		t.Setenv("TZ", setting)
		name, known := LocalZone()
		zone, ok := model.ParseZone(name)
		if !known || !ok {
			t.Fatalf("TZ=%s gave %q, %v", setting, name, known)
		}
		if _, offset := winter.In(zone).Zone(); offset != hours*3600 {
			t.Errorf("TZ=%s gave %s", setting, name)
		}
	}
	t.Setenv("TZ", "Nowhere/Town")
	if name, known := LocalZone(); known {
		t.Errorf("an unknown zone passed for %s", name)
	}
}
