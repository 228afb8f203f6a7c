// Package buffers recycles large slices, so that replicate after replicate reuses the same memory.
package buffers

import (
	"math/bits"
	"sync"

	"simbench/matrix"
)

// steps is the number of size classes between two powers of two; it bounds the waste at an eighth.
const (
	stepBits = 3
	steps    = 1 << stepBits
)

var pools [64 * steps]sync.Pool

// class returns the pool for n values and the capacity of its slices.
func class(n int) (index, capacity int) {
	n = max(n, 2*steps)
	// Round n up to units * 2^shift, with steps < units <= 2 steps.
	shift := bits.Len(uint(n-1)) - (stepBits + 1)
	units := (n-1)>>shift + 1
	index = shift*steps + units - steps
	return index, units << shift
}

// Get returns n values with arbitrary content.
func Get(n int) []float64 {
	index, capacity := class(n)
	if held, ok := pools[index].Get().(*[]float64); ok {
		return (*held)[:n]
	}
	return make([]float64, n, capacity)
}

// Matrix returns a matrix with arbitrary content. Put takes its Data back.
func Matrix(rows, cols int) matrix.Dense {
	return matrix.Dense{Rows: rows, Cols: cols, Data: Get(rows * cols)}
}

// Put takes back a slice that nothing uses any more.
func Put(values []float64) {
	index, capacity := class(cap(values))
	if capacity == cap(values) { // a slice of any other capacity did not come from Get
		pools[index].Put(&values)
	}
}
