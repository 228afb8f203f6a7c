package limits

import (
	"math"
	"os"
	"path"
	"slices"
	"strings"
)

// cgroupMemory is the least memory limit of the process's own control group and of those above it, in either version
// of cgroups. root is the file system's, which a test replaces.
func cgroupMemory(root string) float64 {
	least := math.Inf(1)
	memberships, _ := os.ReadFile(root + "/proc/self/cgroup")
	// Without that file, a container still sees its own group at the top.
	for line := range strings.Lines(string(memberships) + "\n0::/\n1:memory:/") {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // hierarchy, controllers, group
		var mount, file string
		switch {
		case len(fields) < 3:
			continue
		case fields[1] == "":
			mount, file = "/sys/fs/cgroup", "memory.max"
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			mount, file = "/sys/fs/cgroup/memory", "memory.limit_in_bytes"
		default:
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			least = min(least, numberIn(root+path.Join(mount, group, file), ""))
			if group == "/" {
				break
			}
		}
	}
	return least
}
