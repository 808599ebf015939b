// Package config reads the settings: from flags, then TAKT_* variables, then a YAML file.
// takt.example.yaml explains each one.
package config

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

// Config is the settings, checked, with defaults filled in.
type Config struct {
	DatabaseURL string
	DataDir     string
	PostgresBin string
	PgBouncer   bool
	Workers     int
	MemoryLimit int64 // bytes, for each solve
	HTTPAddr    string
	HTTPToken   string
	LogLevel    slog.Level
	LogJSON     bool

	Warnings []string
}

// Error is a setting that cannot be used.
type Error struct{ error }

type setting struct {
	name, fallback, help string
	daemonOnly           bool
}

var settings = []setting{
	{"database_url", "", "the PostgreSQL `URL` (default: a private server in the data directory)", false},
	{"data_dir", "", "the private server's `directory`", false},
	{"postgres_bin", "", "the `directory` that holds initdb and postgres", false},
	{"pgbouncer", "false", "the URL leads through PgBouncer in transaction mode", false},
	{"memory_limit", "", "the `size` that one solve's search may hold, such as 512MiB", false},
	{"workers", "0", "the `number` of solves to run at once; 0 is one for each core", true},
	{"http_addr", "127.0.0.1:8377", "the `address` of the page and metrics, or off", true},
	{"http_token", "", "the `token` that visitors must show; prefer TAKT_HTTP_TOKEN", true},
	{"log_level", "info", "the least `level` to log: debug, info, warn or error", true},
	{"log_format", "text", "the log's `format`: text or json", true},
}

func (s setting) flag() string     { return strings.ReplaceAll(s.name, "_", "-") }
func (s setting) variable() string { return "TAKT_" + strings.ToUpper(s.name) }

// AddFlags defines the flags that [Load] reads.
func AddFlags(flags *pflag.FlagSet, daemon bool) {
	flags.String("config", "", "a YAML `file` of settings")
	for _, s := range settings {
		if s.fallback == "false" {
			flags.Bool(s.flag(), false, s.help)
		} else if daemon || !s.daemonOnly {
			flags.String(s.flag(), s.fallback, s.help)
		}
	}
}

// Load reads and checks the settings. Its error is an [Error].
func Load(flags *pflag.FlagSet) (*Config, error) {
	v := viper.New()
	v.SetEnvPrefix("takt")
	v.AutomaticEnv()
	var names []string
	for _, s := range settings {
		names = append(names, s.name)
		v.SetDefault(s.name, s.fallback)
	}
	flags.VisitAll(func(flag *pflag.Flag) {
		if name := strings.ReplaceAll(flag.Name, "-", "_"); name == "config" || slices.Contains(names, name) {
			_ = v.BindPFlag(name, flag) // it fails only for a nil flag
		}
	})
	if err := readFile(v, names); err != nil {
		return nil, Error{err}
	}
	c, err := parse(v)
	if err != nil {
		return nil, Error{err}
	}
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if strings.HasPrefix(name, "TAKT_") && name != "TAKT_CONFIG" && !slices.ContainsFunc(settings, func(s setting) bool { return s.variable() == name }) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("the variable %s is not a setting, and is ignored; the settings are TAKT_ and %s",
				name, strings.ToUpper(strings.Join(names, ", "))))
		}
	}
	return c, nil
}

func readFile(v *viper.Viper, names []string) error {
	path, named := v.GetString("config"), true
	if path == "" {
		home, err := os.UserConfigDir()
		if err != nil || !filepath.IsAbs(home) {
			return nil //nolint:nilerr // with no home there is no file, and none in the working directory is meant
		}
		path, named = filepath.Join(home, "takt", "takt.yaml"), false
	}
	v.SetConfigFile(path)
	v.SetConfigType("yaml")
	if err := v.ReadInConfig(); err != nil && (named || !absent(err)) {
		if _, unparsed := errors.AsType[viper.ConfigParseError](err); unparsed {
			// The parser's message may quote the file, and the file may hold a password.
			where, _, _ := strings.Cut(err.Error(), "`")
			return fmt.Errorf("%s is not YAML with a \"name: value\" on each line: %s", path, where)
		}
		return fmt.Errorf("reading the settings: %w", err)
	}
	for _, key := range v.AllKeys() {
		if key != "config" && !slices.Contains(names, key) {
			return fmt.Errorf("%s: %q is not a setting; the settings are %s", path, key, strings.Join(names, ", "))
		}
	}
	return nil
}

// absent reports whether a file is not there for this user. A program named takt may stand where its directory would.
func absent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOTDIR)
}

func parse(v *viper.Viper) (*Config, error) {
	c := &Config{DatabaseURL: v.GetString("database_url"), DataDir: v.GetString("data_dir"), PostgresBin: v.GetString("postgres_bin"),
		HTTPAddr: v.GetString("http_addr"), HTTPToken: v.GetString("http_token"), LogJSON: v.GetString("log_format") == "json"}
	var faults []error
	check := func(name string, ok bool, want string) {
		if !ok {
			faults = append(faults, fmt.Errorf("the setting %s (%s) is %q; it must be %s", name, setting{name: name}.variable(), v.GetString(name), want))
		}
	}
	var err error
	c.PgBouncer, err = strconv.ParseBool(v.GetString("pgbouncer"))
	check("pgbouncer", err == nil, "true or false")
	c.Workers, err = strconv.Atoi(v.GetString("workers"))
	check("workers", err == nil && c.Workers >= 0 && c.Workers <= 1000, "a number from 0 to 1000")
	check("log_level", c.LogLevel.UnmarshalText([]byte(v.GetString("log_level"))) == nil, "debug, info, warn or error")
	check("log_format", c.LogJSON || v.GetString("log_format") == "text", "text or json")
	if c.Workers <= 0 {
		c.Workers = runtime.GOMAXPROCS(0)
	}
	c.MemoryLimit = defaultMemory(c.Workers)
	if v.GetString("memory_limit") != "" {
		c.MemoryLimit = parseSize(v.GetString("memory_limit"))
		check("memory_limit", c.MemoryLimit >= 1<<20, "a size of at least 1MiB, such as 512MiB or 4GiB")
	}
	if c.DataDir == "" {
		c.DataDir = defaultDataDir()
	}
	return c, errors.Join(faults...)
}

// Logger writes structured logs as the settings ask.
func (c *Config) Logger(to io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: c.LogLevel}
	if c.LogJSON {
		return slog.New(slog.NewJSONHandler(to, options))
	}
	return slog.New(slog.NewTextHandler(to, options))
}
