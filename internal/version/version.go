// Package version says which build of takt this is.
package version

import (
	"runtime/debug"
	"sync"
)

// release is set by the linker in release archives.
var release string

// String is the release, or else the module version that Go stamped from the checkout, or "dev".
func String() string { return found() }

var found = sync.OnceValue(find) // every run records it, and the build's information is slow to read

func find() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "dev"
}
