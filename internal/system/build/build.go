// Package build identifies the running executable.
package build

import (
	"crypto/rand"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// Release is the number of this release.
const Release = "1.4.0"

// Version describes the release, the commit if it is known, and the platform.
func Version() string {
	version := Release
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				version += fmt.Sprintf("+%.12s", setting.Value)
			}
		}
	}
	return fmt.Sprintf("%s %s %s/%s", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// ID returns the executable's checksum and length. One that cannot be read is like no other.
// It is a variable so that a test can stand for several builds.
var ID = sync.OnceValue(func() string {
	path, _ := os.Executable()
	file, err := os.Open(path)
	if err != nil {
		return rand.Text()
	}
	defer file.Close()
	hash := crc32.NewIEEE()
	size, err := io.Copy(hash, file)
	if err != nil {
		return rand.Text()
	}
	return fmt.Sprintf("%08x%x", hash.Sum32(), size)
})
