// Package linalg holds the factorisations that are updated a column at a time, which gonum does not offer.
package linalg

import (
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Inverse returns that of a symmetric matrix, and reports whether it is positive definite.
func Inverse(a matrix.Dense) (inverse matrix.Dense, definite bool) {
	var factor Cholesky
	defer factor.Release()
	factor.Rebuild(a.Cols, 0, func(j int, dst []float64) { copy(dst, a.Col(j)[j:]) })
	if factor.Size() < a.Cols {
		return inverse, false
	}
	root := Identity(a.Cols) // L⁻¹, so that A⁻¹ = root'root
	for j := range a.Cols {
		factor.Forward(root.Col(j))
	}
	return Cross(root, root, 1), true
}

// Cholesky is the lower factor L of a symmetric matrix that gains and loses rows. The zero value is empty.
type Cholesky struct {
	l        matrix.Dense
	inverses []float64 // of the diagonal
}

// Size is the order of the matrix.
func (c *Cholesky) Size() int { return len(c.inverses) }

// Release recycles the memory and leaves the factor empty.
func (c *Cholesky) Release() {
	buffers.Put(c.l.Data)
	*c = Cholesky{}
}

// Truncate keeps the first size rows.
func (c *Cholesky) Truncate(size int) { c.inverses = c.inverses[:size] }

// Rebuild factors anew the matrix of which fill(j, dst) gives column j from the diagonal down.
// It keeps the leading rows whose pivots are above floor.
func (c *Cholesky) Rebuild(size int, floor float64, fill func(j int, dst []float64)) {
	c.l = Enlarged(c.l, size)
	c.inverses = slices.Grow(c.inverses[:0], size)
	for j := range size {
		fill(j, c.l.Col(j)[j:size])
	}
	work := c.inverses[:size] // free until the loop below fills it
	completed := kernel.Factor(c.l, size, size, floor, work)
	for j := range completed {
		c.inverses = append(c.inverses, 1/c.l.At(j, j))
	}
}

// Append adds a row to L. For a new matrix column b with diagonal d, row is b after Forward and
// diagonal is sqrt(d - row'row).
func (c *Cholesky) Append(row []float64, diagonal float64) {
	size := c.Size()
	c.l = Enlarged(c.l, size+1)
	for k, v := range row[:size] {
		c.l.Set(size, k, v)
	}
	c.l.Set(size, size, diagonal)
	c.inverses = append(c.inverses, 1/diagonal)
}

// Remove deletes row and column i of the matrix. If rotated is not nil, it is told of the rotation applied to each
// pair of columns (k, k+1) of L.
func (c *Cholesky) Remove(i int, rotated func(k int, cos, sin float64)) {
	last := c.Size() - 1
	// Closing the gap of row i leaves one entry above the diagonal in each later column.
	for j := range last + 1 {
		column := c.l.Col(j)[max(i, j-1) : last+1]
		copy(column, column[1:])
	}
	// A Givens rotation of each pair of columns clears that entry, and keeps L L'.
	for k := i; k < last; k++ {
		left, right := c.l.Col(k)[k:last], c.l.Col(k + 1)[k:last]
		inverse := 1 / math.Sqrt(left[0]*left[0]+right[0]*right[0])
		cos, sin := left[0]*inverse, right[0]*inverse
		kernel.Rotate(left, right, cos, sin)
		c.inverses[k] = inverse
		if rotated != nil {
			rotated(k, cos, sin)
		}
	}
	c.Truncate(last)
}

// solveBlock is the number of columns that a triangular solve handles in scalar code between two kernel calls.
const solveBlock = 8

// columnFrom returns L's memory from entry (i, j) on.
func (c *Cholesky) columnFrom(i, j int) []float64 { return c.l.Data[j*c.l.Rows+i:] }

// Forward overwrites b with the solution of L x = b, for the leading len(b) rows.
func (c *Cholesky) Forward(b []float64) {
	var negated [solveBlock]float64
	for first := 0; first < len(b); first += solveBlock {
		end := min(first+solveBlock, len(b))
		part := b[first:end]
		for j := range part {
			column := c.columnFrom(first, first+j)[:len(part)]
			x := part[j] * c.inverses[first+j]
			part[j] = x
			negated[j] = -x
			for i := j + 1; i < len(part); i++ {
				part[i] -= x * column[i]
			}
		}
		if end < len(b) { // take the block's solution out of all the rows below
			kernel.MulAdd(b[end:], Corner(c.l, end, first), negated[:])
		}
	}
}

// Backward overwrites b with the solution of L'x = b, for the leading len(b) rows.
func (c *Cholesky) Backward(b []float64) {
	var known [solveBlock]float64 // what the solved rows below contribute to each row of the block
	lastBlock := (len(b) - 1) / solveBlock * solveBlock
	for first := lastBlock; first >= 0; first -= solveBlock {
		end := min(first+solveBlock, len(b))
		if end < len(b) {
			kernel.MulT(known[:], Corner(c.l, end, first), b[end:])
		}
		part := b[first:end]
		for j := len(part) - 1; j >= 0; j-- {
			column := c.columnFrom(first, first+j)[:len(part)]
			x := part[j] - known[j]
			for i := len(part) - 1; i > j; i-- {
				x -= part[i] * column[i]
			}
			part[j] = x * c.inverses[first+j]
		}
	}
}

// Solve overwrites b with the solution of L L'x = b.
func (c *Cholesky) Solve(b []float64) {
	c.Forward(b)
	c.Backward(b)
}
