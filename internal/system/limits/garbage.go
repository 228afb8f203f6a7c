package limits

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// WithGarbage is the factor by which a run multiplies its estimate of memory, as the collector needs room too.
const WithGarbage = 1.5

// BoundGarbage has the collector run sooner on a heap of large matrices, for the rest of the process. Go lets a heap
// double between collections, because their cost is that of following its pointers. Matrices have none.
func BoundGarbage() {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(samples)
	debug.SetGCPercent(garbagePercent(Bytes(samples[0].Value.Uint64()), Bytes(samples[1].Value.Uint64())))
	// The next collection finds this object unused. It is too large to share its memory with another.
	runtime.AddCleanup(new([64]byte), func(struct{}) { BoundGarbage() }, struct{}{})
}

// garbagePercent is the growth to allow a heap with so many live bytes, of which some may be pointers.
func garbagePercent(live, pointers Bytes) int {
	const always, leastPercent = 64 << 20, 15
	percent := 100 * max(always, pointers) / max(live, 1)
	return int(min(max(percent, leastPercent), 100))
}
