package covariance

import (
	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// columnCache computes columns of S on demand and keeps them.
type columnCache struct {
	x     matrix.Dense
	held  matrix.Dense
	slots []int // by column, its place in held plus one
}

// newColumns holds none yet.
func newColumns(x matrix.Dense) *columnCache {
	return &columnCache{x: x, held: matrix.Dense{Rows: x.Cols}, slots: make([]int, x.Cols)}
}

// mostHeldWhole is the largest order of an S that is worth its memory, 32 MB, to a caller who needs most of it.
const mostHeldWhole = 2000

// fill computes every column, if they fit. That takes about as long as a tenth of them do one by one.
func (c *columnCache) fill() {
	p := c.x.Cols
	if p > mostHeldWhole {
		return
	}
	c.Release()
	c.held = buffers.Matrix(p, p)
	kernel.Product(c.held, c.x, c.x)
	kernel.Scale(1/float64(c.x.Rows), c.held.Data)
	for j := range c.slots {
		c.slots[j] = j + 1
	}
}

// Release recycles the memory; the columns must not be used again.
func (c *columnCache) Release() { buffers.Put(c.held.Data) }

// slot returns the place of column j in held.
func (c *columnCache) slot(j int) int {
	if c.slots[j] == 0 {
		column := c.extend()
		kernel.MulT(column, c.x, c.x.Col(j))
		kernel.Scale(1/float64(c.x.Rows), column)
		c.slots[j] = c.held.Cols
	}
	return c.slots[j] - 1
}

// extend adds a column of arbitrary values to held, and returns it.
func (c *columnCache) extend() []float64 {
	const firstRoom = 64 // columns
	p := c.held.Rows
	size := len(c.held.Data) + p
	if size > cap(c.held.Data) {
		room := min(max(2*size, firstRoom*p), p*p)
		larger := append(buffers.Get(room)[:0], c.held.Data...)
		buffers.Put(c.held.Data)
		c.held.Data = larger
	}
	c.held.Data = c.held.Data[:size]
	c.held.Cols++
	return c.held.Col(c.held.Cols - 1)
}

// trim forgets every column once they fill some megabytes, unless all are there.
func (c *columnCache) trim() {
	const mostValues = 1 << 20
	if len(c.held.Data) > mostValues && c.held.Cols < c.x.Cols {
		c.held.Data = c.held.Data[:0]
		c.held.Cols = 0
		clear(c.slots)
	}
}
