package kernel

// The processor waits for few loads at a time, but can have many more requests under way that it need not wait for.
// These are hints, which change no result.

// Prefetch asks for x to be brought into the second-level cache.
func Prefetch(x []float64) {
	if formFor(len(x)) >= avx2 {
		prefetch(&x[0], len(x))
	}
}

// PrefetchAt is Prefetch for some entries.
func PrefetchAt(x []float64, places []int) {
	if formFor(len(places)) >= avx2 {
		prefetchAt(&x[0], &places[0], len(places))
	}
}
