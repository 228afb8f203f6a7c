// Package buffers recycles large slices, so that replicate after replicate reuses the same memory.
package buffers

import (
	"math/bits"
	"sync"

	"simbench/matrix"
)

// steps is the number of size classes between two powers of two; it bounds the waste at an eighth.
const steps = 8

var pools [64 * steps]sync.Pool

// class returns the pool for n values and the capacity of its slices.
func class(n int) (index, capacity int) {
	n = max(n, 2*steps)
	shift := bits.Len(uint(n-1)) - 4
	units := (n-1)>>shift + 1
	return shift*steps + units - steps, units << shift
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
	if index, capacity := class(cap(values)); capacity == cap(values) {
		pools[index].Put(&values)
	}
}
