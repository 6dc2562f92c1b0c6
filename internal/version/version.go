// Package version names the build, for --version and for the metadata of stored files.
package version

import "runtime/debug"

// release is set by the linker in a release build.
var release string

// String returns the release, or else the version that the Go toolchain recorded.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
