package option

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"takt/internal/model"
)

// LocalZone is the name of this machine's time zone, such as Asia/Tokyo. If that cannot be told, it is UTC, and not ok.
func LocalZone() (name string, ok bool) {
	setting, set := os.LookupEnv("TZ")
	if !set {
		return systemZone()
	}
	return zoneNamed(strings.TrimPrefix(setting, ":"))
}

var systemZone = sync.OnceValues(func() (string, bool) {
	if _, err := os.Stat("/etc/localtime"); err != nil {
		return zoneLike(time.Local) // on Windows, this is all that there is
	}
	return zoneNamed("/etc/localtime")
})

// oldNames are the names without a region that the tz database still links, and those with rules of their own.
var oldNames = map[string]string{
	"Cuba": "America/Havana", "Egypt": "Africa/Cairo", "Eire": "Europe/Dublin", "GB": "Europe/London",
	"Hongkong": "Asia/Hong_Kong", "Iceland": "Atlantic/Reykjavik", "Iran": "Asia/Tehran", "Israel": "Asia/Jerusalem",
	"Jamaica": "America/Jamaica", "Japan": "Asia/Tokyo", "Libya": "Africa/Tripoli", "NZ": "Pacific/Auckland",
	"Poland": "Europe/Warsaw", "Portugal": "Europe/Lisbon", "PRC": "Asia/Shanghai", "ROC": "Asia/Taipei",
	"ROK": "Asia/Seoul", "Singapore": "Asia/Singapore", "Turkey": "Europe/Istanbul", "W-SU": "Europe/Moscow",
	"CET": "Europe/Brussels", "EET": "Europe/Athens", "WET": "Europe/Lisbon", "US/Eastern": "America/New_York",
	"EST5EDT": "America/New_York", "CST6CDT": "America/Chicago", "MST7MDT": "America/Denver",
	"PST8PDT": "America/Los_Angeles", "US/Central": "America/Chicago", "US/Mountain": "America/Denver",
	"US/Pacific": "America/Los_Angeles", "": "UTC", "Etc/UTC": "UTC", "Etc/GMT": "UTC",
}

// fixedOffset is a POSIX zone without summer time, such as JST-9. Its sign is that of the Etc/GMT zones.
var fixedOffset = regexp.MustCompile(`^(?:[A-Za-z]{3,}|<[^>]+>)(?:\+|(-))?0?(\d\d?)(?::00)?$`)

// zoneNamed reads what TZ may hold: a name, the path of a zone's file, or an offset.
func zoneNamed(setting string) (name string, ok bool) {
	name = setting
	if target, err := os.Readlink(setting); err == nil && filepath.IsAbs(setting) {
		name = target
	}
	if _, inDatabase, found := strings.Cut(name, "zoneinfo/"); found {
		name = strings.TrimPrefix(inDatabase, "posix/")
	}
	name = cmp.Or(oldNames[name], name)
	offset := fixedOffset.FindStringSubmatch(name)
	if offset != nil && offset[2] == "0" {
		return "UTC", true
	} else if offset != nil {
		name = "Etc/GMT" + cmp.Or(offset[1], "+") + offset[2]
	}
	if _, ok := model.ParseZone(name); ok {
		return name, true
	}
	zone, err := time.LoadLocation(name)
	if filepath.IsAbs(setting) {
		data, _ := os.ReadFile(setting) // without it, there is no zone either
		zone, err = time.LoadLocationFromTZData("", data)
	}
	if err != nil {
		return "UTC", false
	}
	return zoneLike(zone)
}

// zoneLike finds a name for a zone that has none: one whose clocks agree with it from last year to five years ahead,
// and of those the one that has agreed for longest.
func zoneLike(zone *time.Location) (name string, ok bool) {
	const ahead, least, most = 5 * 365, 6 * 365, 60 * 365 // days
	end := time.Now().AddDate(0, 0, ahead).Unix()
	name, longest := "UTC", least
	for _, candidate := range zoneNames() {
		other, known := model.ParseZone(candidate)
		days := 0
		for ; known && days < most; days++ {
			at := time.Unix(end-int64(days)*86400, 0)
			_, offset := at.In(zone).Zone()
			if _, otherOffset := at.In(other).Zone(); otherOffset != offset {
				break
			}
		}
		if days > longest {
			name, longest = candidate, days
		}
		if days == most {
			break
		}
	}
	return name, longest > least
}

// zoneNames lists the zones to try: the one that Debian notes, those that the system lists, and the commonest.
func zoneNames() []string {
	noted, _ := os.ReadFile("/etc/timezone") // either file may be absent
	listed, _ := os.ReadFile("/usr/share/zoneinfo/zone1970.tab")
	names := []string{"UTC", strings.TrimSpace(string(noted))}
	for line := range strings.Lines(string(listed)) {
		fields := strings.Fields(line)
		if len(fields) > 2 && line[0] != '#' {
			names = append(names, fields[2])
		}
	}
	names = append(names, "Europe/Berlin", "Asia/Kolkata", "America/Sao_Paulo", "America/Mexico_City",
		"Australia/Sydney")
	return append(names, slices.Sorted(maps.Values(oldNames))...)
}
