// Package limits holds the bounds on what simbench attempts, and finds what the machine allows.
package limits

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"
)

// Limits are the bounds in force. Each has a flag that lifts it.
type Limits struct {
	Cells    int
	Fits     int
	Memory   Bytes
	FileSize Bytes
}

// Default returns bounds well above real use.
func Default() Limits {
	return Limits{Cells: 100_000, Fits: 100_000_000, Memory: availableMemory(), FileSize: 1 << 30}
}

// CheckMemory refuses a need beyond the limit.
func (l Limits) CheckMemory(what string, need float64) error {
	if need > float64(l.Memory) {
		return fmt.Errorf("%s needs about %s of memory, and the limit is %s; make it smaller, or raise --max-memory",
			what, Bytes(need), l.Memory)
	}
	return nil
}

// environmentNumber is a variable's positive whole value, or else zero.
func environmentNumber(name string) int {
	number, _ := strconv.Atoi(os.Getenv(name))
	return max(number, 0)
}

// Processors is the number that this process may use: its affinity, its cgroup's share and its Slurm allocation.
func Processors() int {
	allocated := cmp.Or(environmentNumber("SLURM_CPUS_PER_TASK"), environmentNumber("SLURM_CPUS_ON_NODE"), math.MaxInt)
	return min(runtime.GOMAXPROCS(0), allocated)
}

// slurmMemory is the job's allocation in bytes, or infinity if there is none.
func slurmMemory() float64 {
	megabytes := cmp.Or(environmentNumber("SLURM_MEM_PER_NODE"), environmentNumber("SLURM_MEM_PER_CPU")*Processors())
	if megabytes > 0 {
		return float64(megabytes) * (1 << 20)
	}
	return math.Inf(1)
}

// addressSpaceLeft is what ulimit -v leaves to be mapped, but at least a sixteenth of it; or infinity if it is unset.
func addressSpaceLeft() float64 {
	space := numberIn("/proc/self/limits", "Max address space")
	if math.IsInf(space, 1) {
		return space
	}
	mapped := 1024 * numberIn("/proc/self/status", "VmSize:")
	return max(space-mapped, space/16)
}

// numberIn returns the number that follows a label in a file, or infinity if there is none.
func numberIn(path, label string) float64 {
	content, _ := os.ReadFile(path)
	if _, rest, found := strings.Cut(string(content), label); found {
		var number float64
		if _, err := fmt.Sscan(rest, &number); err == nil {
			return number
		}
	}
	return math.Inf(1)
}

// availableMemory is the least of the machine's memory, the cgroup's, the process's own limits and Slurm's.
func availableMemory() Bytes {
	const unknownMachine = 8 << 30
	least := min(
		1024*numberIn("/proc/meminfo", "MemTotal:"),
		cgroupMemory(""),
		numberIn("/proc/self/limits", "Max data size"),
		addressSpaceLeft(),
		slurmMemory(),
	)
	if math.IsInf(least, 1) {
		return unknownMachine
	}
	return Bytes(least)
}
