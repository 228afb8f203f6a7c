package limits

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestTheLeastLimitOfTheOwnGroupAndItsParentsHolds(t *testing.T) {
	const v1, v2 = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		groups string
		files  map[string]string
		want   float64
	}{
		"none":      {"0::/job\n", map[string]string{v2 + "job/memory.max": "max\n"}, math.Inf(1)},
		"container": {"", map[string]string{v2 + "memory.max": "9\n"}, 9},
		"own": {"0::/slurm/job\n", map[string]string{
			v2 + "slurm/job/memory.max": "5\n", v2 + "slurm/memory.max": "7\n", v2 + "other/memory.max": "1\n",
		}, 5},
		"parent": {"0::/slurm/job\n", map[string]string{
			v2 + "slurm/job/memory.max": "max\n", v2 + "slurm/memory.max": "7\n",
		}, 7},
		"version 1": {"5:cpu:/other\n4:hugetlb,memory:/slurm/job\n", map[string]string{
			v1 + "slurm/memory.limit_in_bytes": "3\n", v1 + "other/memory.limit_in_bytes": "1\n",
		}, 3},
	} {
		root := t.TempDir()
		c.files["proc/self/cgroup"] = c.groups
		for file, content := range c.files {
			path := filepath.Join(root, file)
			err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600))
			if err != nil {
				t.Fatal(err)
			}
		}
		if got := cgroupMemory(root); got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}
