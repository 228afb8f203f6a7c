// Package limits holds the bounds on what simbench attempts, and finds what the machine allows.
package limits

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"regexp"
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

// Bytes is a size. It is also a flag's value, written like 512M or 4GB.
type Bytes float64

const prefixes = "KMGTPE"

var sizePattern = regexp.MustCompile(`^([0-9.]+(?:E\+?[0-9]+)?) *([KMGTPE]?)I?B?$`)

func (b Bytes) String() string {
	value, unit := float64(b), "B"
	for i := 0; value >= 1000 && i < len(prefixes); i++ {
		value, unit = value/1024, prefixes[i:i+1]+"B"
	}
	return fmt.Sprintf("%.3g %s", value, unit)
}

// Set parses a size.
func (b *Bytes) Set(text string) error {
	if parts := sizePattern.FindStringSubmatch(strings.ToUpper(text)); parts != nil {
		if value, err := strconv.ParseFloat(parts[1], 64); err == nil && value > 0 {
			if parts[2] != "" {
				value *= math.Pow(1024, float64(1+strings.Index(prefixes, parts[2])))
			}
			*b = Bytes(value)
			return nil
		}
	}
	return fmt.Errorf("%q is not a size; write it like 512MB or 4GB", text)
}

// Type names the flag's value in the help.
func (*Bytes) Type() string { return "size" }

func environmentNumber(name string) int {
	number, _ := strconv.Atoi(os.Getenv(name))
	return max(number, 0)
}

// Processors is the number that this process may use: its affinity, its cgroup's share and its Slurm allocation.
func Processors() int {
	return min(runtime.GOMAXPROCS(0), cmp.Or(environmentNumber("SLURM_CPUS_PER_TASK"), environmentNumber("SLURM_CPUS_ON_NODE"), math.MaxInt))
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
		numberIn("/sys/fs/cgroup/memory.max", ""),
		numberIn("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
		numberIn("/proc/self/limits", "Max data size"),
	)
	if space := numberIn("/proc/self/limits", "Max address space"); !math.IsInf(space, 1) {
		least = min(least, max(space-1024*numberIn("/proc/self/status", "VmSize:"), space/16))
	}
	if megabytes := cmp.Or(environmentNumber("SLURM_MEM_PER_NODE"), environmentNumber("SLURM_MEM_PER_CPU")*Processors()); megabytes > 0 {
		least = min(least, float64(megabytes)*(1<<20))
	}
	if math.IsInf(least, 1) {
		return unknownMachine
	}
	return Bytes(least)
}
