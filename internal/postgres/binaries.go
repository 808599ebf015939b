package postgres

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
)

// oldest is the first major version that has all that the schema uses, and is tested.
const oldest = 15

// usualPlaces are where Debian, Red Hat, Alpine, Homebrew and Postgres.app keep the server's binaries.
var usualPlaces = []string{
	"/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin", "/usr/libexec/postgresql*", "/usr/local/pgsql/bin",
	"/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin", "/Applications/Postgres.app/Contents/Versions/*/bin",
}

var pinned = map[string]embedded.PostgresVersion{"": embedded.V17, "15": embedded.V15, "16": embedded.V16, "17": embedded.V17, "18": embedded.V18}

var versionLine = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// Installed is the directory of the installed server of that major version, or of the newest for "". It is "" if there is none.
func Installed(ctx context.Context, major string) string {
	var places []string
	for _, pattern := range usualPlaces {
		matches, _ := filepath.Glob(pattern) // the patterns are well formed
		places = append(places, matches...)
	}
	if path, err := exec.LookPath("postgres"); err == nil {
		places = append(places, filepath.Dir(path))
	}
	return pick(ctx, places, major)
}

func pick(ctx context.Context, places []string, major string) (best string) {
	newest := oldest - 1
	for _, place := range places {
		output, _ := exec.CommandContext(ctx, filepath.Join(place, "postgres"), "--version").Output()
		if found := versionLine.FindStringSubmatch(string(output)); found != nil && (major == "" || major == found[1]) {
			if version, _ := strconv.Atoi(found[1]); version > newest {
				best, newest = place, version
			}
		}
	}
	return best
}

// binaries finds a server for data of a major version ("" for new data): an installed one, or else a pinned download.
func (s *Server) binaries(ctx context.Context, major string) (string, error) {
	wanted := "PostgreSQL " + major + ", which made the data in " + s.Dir
	if major == "" {
		wanted = fmt.Sprintf("PostgreSQL %d or later", oldest)
	}
	if s.Binaries != "" {
		if place := pick(ctx, []string{s.Binaries}, major); place != "" {
			return filepath.Abs(place)
		}
		return "", fmt.Errorf("TAKT_POSTGRES_BIN is %s, but that does not hold %s", s.Binaries, wanted)
	}
	if place := Installed(ctx, major); place != "" {
		return place, nil
	}
	place, err := s.fetch(ctx, major)
	if err != nil {
		return "", fmt.Errorf("takt needs %s. It is not installed, and fetching it failed: %w\n"+
			"Install it (%s, or brew install %s), or set TAKT_DATABASE_URL", wanted, err,
			strings.TrimSuffix("apt install postgresql-"+major, "-"), strings.TrimSuffix("postgresql@"+major, "@"))
	}
	return place, nil
}

func (s *Server) fetch(ctx context.Context, major string) (string, error) {
	version, known := pinned[major]
	if !known {
		return "", fmt.Errorf("no download of version %s is pinned", major)
	}
	provider := s.Download
	if provider.CacheDir == "" && os.Geteuid() == 0 {
		provider.CacheDir = "/var/cache/takt" // root's home is closed to the server's user
	}
	s.Say("PostgreSQL is not installed; using a download of version " + string(version))
	installation, err := provider.Acquire(ctx, embedded.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH})
	if err != nil {
		return "", err
	}
	if installation.Release != nil {
		err = installation.Release() // the lease only guards against pruning the cache, which takt never does
	}
	if err == nil && os.Geteuid() == 0 {
		err = openToAll(provider.CacheDir)
	}
	return filepath.Join(installation.Dir, "bin"), err
}

// openToAll lets the server's user read and run what root has downloaded. The library keeps its cache to its owner.
func openToAll(cache string) error {
	root, err := os.OpenRoot(cache)
	if err != nil {
		return err
	}
	defer root.Close()
	return fs.WalkDir(root.FS(), ".", func(path string, entry fs.DirEntry, err error) error {
		// Others have no use for the locks, and could hold them.
		if err != nil || entry.Type() == fs.ModeSymlink || !entry.IsDir() && !strings.Contains(path, "/") {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		owners := info.Mode().Perm() & 0o500
		return root.Chmod(path, info.Mode().Perm()|owners>>3|owners>>6)
	})
}

// Client is the path of a client program such as psql: the one on PATH, or else one beside a server's binaries.
func Client(ctx context.Context, name string, server *Server) (string, error) {
	if path, err := exec.LookPath(name); err == nil {
		return path, nil
	}
	place := Installed(ctx, "")
	if server != nil {
		place, _ = server.binaries(ctx, "") // a failure shows below
	}
	if path, err := exec.LookPath(filepath.Join(place, name)); err == nil && place != "" {
		return path, nil
	}
	return "", fmt.Errorf("%s is not installed; try apt install postgresql-client, or brew install libpq", name)
}
