package config

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func load(t *testing.T, file string, args ...string) (*Config, error) {
	path, flags := filepath.Join(t.TempDir(), "takt.yaml"), pflag.NewFlagSet("takt", pflag.PanicOnError)
	if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	AddFlags(flags, true)
	_ = flags.Parse(append(args, "--config", path)) // it panics instead
	return Load(flags)
}

func TestAFlagBeatsAVariableBeatsTheFile(t *testing.T) {
	t.Setenv("TAKT_WORKERS", "2")
	t.Setenv("TAKT_MEMORY_LIMIT", "1.5GiB")
	t.Setenv("TAKT_WORKER", "9")
	c, err := load(t, "workers: 1\nmemory_limit: 1MiB\nhttp_addr: off", "--workers", "3")
	if err != nil || c.Workers != 3 || c.MemoryLimit != 3<<29 || c.HTTPAddr != "off" || !strings.Contains(strings.Join(c.Warnings, ""), "TAKT_WORKER is not a setting") {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestABadSettingIsNamedAndAPasswordIsNot(t *testing.T) {
	for file, want := range map[string]string{
		"wrokers: 2":                     `"wrokers" is not a setting`,
		"workers: -1":                    `workers (TAKT_WORKERS) is "-1"`,
		"memory_limit: 512":              "at least 1MiB",
		"log_format: xml":                "text or json",
		"postgres://takt:secret@db/takt": "is not YAML",
	} {
		if _, err := load(t, file); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: %v", file, err)
		}
	}
}

func TestTheExampleShowsEveryDefault(t *testing.T) {
	example, err := os.ReadFile("takt.example.yaml")
	for _, s := range settings {
		if !strings.Contains(string(example), "\n"+s.name+": ") {
			t.Error("it lacks", s.name, err)
		}
	}
	shown, _ := load(t, string(example))
	if defaults, err := load(t, ""); err != nil || !reflect.DeepEqual(shown, defaults) {
		t.Errorf("%+v, not %+v (%v)", shown, defaults, err)
	}
}

func TestAFileNamedTaktStopsNothing(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	if err := os.WriteFile("takt", []byte("a program"), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("HOME", "")
	for _, home := range []string{"", dir} {
		t.Setenv("XDG_CONFIG_HOME", home)
		if _, err := Load(pflag.NewFlagSet("", pflag.ContinueOnError)); err != nil {
			t.Errorf("%q: %v", home, err)
		}
	}
}
