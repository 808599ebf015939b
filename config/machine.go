package config

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

var sizeForm = regexp.MustCompile(`^(\d{1,15}(?:\.\d+)?) ?(?:([kmgt])(i?))?b?$`)

// parseSize reads "512MiB" or "4GB" as bytes; it is 0 for anything else.
func parseSize(text string) int64 {
	parts := sizeForm.FindStringSubmatch(strings.ToLower(text))
	if parts == nil {
		return 0
	}
	size, _ := strconv.ParseFloat(parts[1], 64)
	step := map[string]float64{"": 1000, "i": 1024}[parts[3]]
	for range map[string]int{"k": 1, "m": 2, "g": 3, "t": 4}[parts[2]] {
		size *= step
	}
	return int64(min(size, 1<<48))
}

func defaultMemory(workers int) int64 {
	limit := uint64(2 << 30)
	for _, source := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if total, err := source(); err == nil && total > 0 {
			limit = min(limit, total/10*6/uint64(workers))
		}
	}
	return int64(max(limit, 16<<20))
}

func defaultDataDir() string {
	if base := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(base) {
		return filepath.Join(base, "takt")
	}
	home, err := os.UserHomeDir()
	if err != nil || os.Geteuid() == 0 {
		return "/var/lib/takt"
	}
	return filepath.Join(home, ".local", "share", "takt")
}
