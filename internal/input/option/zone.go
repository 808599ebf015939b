package option

import (
	"os"
	"slices"
	"strings"

	"takt/internal/model"
)

// LocalZone is the name of this machine's time zone, or UTC.
func LocalZone() string {
	link, _ := os.Readlink("/etc/localtime")
	variable, set := os.LookupEnv("TZ")
	if set {
		link = strings.TrimPrefix(variable, ":")
	}
	if _, name, found := strings.Cut(link, "zoneinfo/"); found {
		link = name
	}
	if _, ok := model.ParseZone(link); !ok || slices.Contains([]string{"Etc/UTC", "Etc/GMT"}, link) {
		return "UTC"
	}
	return link
}
