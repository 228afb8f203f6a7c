// Package covariance estimates sparse covariance and precision matrices from standardised columns, with S = X'X/n.
// None of its estimators holds all of S unless its answer is as large.
package covariance

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Columns computes columns of S on demand and keeps them.
type Columns struct {
	x     matrix.Dense
	Held  matrix.Dense
	slots []int // by column, its place in Held plus one
}

// NewColumns holds none yet.
func NewColumns(x matrix.Dense) *Columns {
	return &Columns{x: x, Held: matrix.Dense{Rows: x.Cols}, slots: make([]int, x.Cols)}
}

// Slot returns the place of column j in Held.
func (c *Columns) Slot(j int) int {
	if c.slots[j] == 0 {
		size := len(c.Held.Data) + c.Held.Rows
		if size > cap(c.Held.Data) {
			larger := append(buffers.Get(min(max(2*size, 64*c.Held.Rows), c.Held.Rows*c.Held.Rows))[:0], c.Held.Data...)
			c.Release()
			c.Held.Data = larger
		}
		c.Held.Data, c.Held.Cols = c.Held.Data[:size], c.Held.Cols+1
		c.slots[j] = c.Held.Cols
		column := c.Held.Col(c.Held.Cols - 1)
		kernel.MulT(column, c.x, c.x.Col(j))
		kernel.Scale(1/float64(c.x.Rows), column)
	}
	return c.slots[j] - 1
}

// Release recycles the memory; the columns must not be used again.
func (c *Columns) Release() { buffers.Put(c.Held.Data) }

// trim forgets every column once they fill some megabytes.
func (c *Columns) trim() {
	if len(c.Held.Data) > 1<<20 {
		c.Held.Data, c.Held.Cols = c.Held.Data[:0], 0
		clear(c.slots)
	}
}

// Pair is an entry of S below the diagonal.
type Pair struct {
	I, J  int32
	Value float64
	// Strength is compared with an estimator's level to decide whether the pair is kept.
	Strength float64
}

// eachBlock passes X'X in tiles that cover its lower triangle, for each of several matrices of one shape at once.
// visit receives the part of column j that starts at row i, all of it below the diagonal.
func eachBlock(ctx context.Context, xs []matrix.Dense, visit func(i, j int, entries [][]float64)) error {
	const rows, cols = 256, 256
	n, p := xs[0].Rows, xs[0].Cols
	part := func(x matrix.Dense, first, most int) matrix.Dense {
		return matrix.Dense{Rows: n, Cols: min(most, p-first), Data: x.Data[first*n:]}
	}
	tiles, entries := make([]matrix.Dense, len(xs)), make([][]float64, len(xs))
	for k := range tiles {
		tiles[k] = buffers.Matrix(rows+8, cols)
		defer buffers.Put(tiles[k].Data)
	}
	for top := 0; top < p && ctx.Err() == nil; top += rows {
		height := min(rows, p-top)
		for left := 0; left <= top; left += cols {
			for k, x := range xs {
				kernel.Product(tiles[k], part(x, top, rows), part(x, left, cols))
			}
			for j := left; j < min(left+cols, p); j++ {
				skip := max(0, j+1-top)
				for k, tile := range tiles {
					entries[k] = tile.Col(j - left)[skip:height]
				}
				visit(top+skip, j, entries)
			}
		}
	}
	return ctx.Err()
}

// LargePairs lists the entries with |S_ij| >= floor. Their strength is |S_ij|.
func LargePairs(ctx context.Context, x matrix.Dense, floor float64) (pairs []Pair, err error) {
	n := float64(x.Rows)
	var hits []int
	err = eachBlock(ctx, []matrix.Dense{x}, func(i, j int, entries [][]float64) {
		hits = kernel.Above(hits, entries[0], floor*n)
		for _, k := range hits {
			value := entries[0][k] / n
			pairs = append(pairs, Pair{int32(i + k), int32(j), value, math.Abs(value)})
		}
	})
	return pairs, err
}

// AdaptivePairs lists the entries that adaptive thresholding keeps at the given delta (Cai and Liu 2011).
// Their strength is the largest delta with |S_ij| >= delta sqrt(θ_ij log(p)/n), for θ_ij = mean(x_i² x_j²) - S_ij².
func AdaptivePairs(ctx context.Context, x matrix.Dense, width int, delta float64) (pairs []Pair, err error) {
	squares := buffers.Matrix(x.Rows, x.Cols)
	defer buffers.Put(squares.Data)
	copy(squares.Data, x.Data)
	kernel.Multiply(squares.Data, x.Data)
	n := float64(x.Rows)
	rate := math.Log(float64(width)) / n
	// In sums rather than means, the test is s² >= factor Σ x_i² x_j².
	factor := n * delta * delta * rate / (1 + delta*delta*rate) * (1 - 1e-12)
	err = eachBlock(ctx, []matrix.Dense{x, squares}, func(i, j int, entries [][]float64) {
		fourths := entries[1][:len(entries[0])]
		for k, sum := range entries[0] {
			if sum*sum > factor*fourths[k] {
				value := sum / n
				theta := max(fourths[k]/n-value*value, 0)
				pairs = append(pairs, Pair{int32(i + k), int32(j), value, math.Abs(value) / math.Sqrt(theta*rate)})
			}
		}
	})
	return pairs, err
}

// components groups the columns that pairs of at least the given strength connect. Lone columns are left out.
func components(p int, pairs []Pair, strength float64) [][]int {
	parents := make([]int32, p)
	for j := range parents {
		parents[j] = int32(j)
	}
	root := func(j int32) int32 {
		for parents[j] != j {
			parents[j], j = parents[parents[j]], parents[parents[j]]
		}
		return j
	}
	for _, pair := range pairs {
		if pair.Strength >= strength {
			a, b := root(pair.I), root(pair.J)
			parents[max(a, b)] = min(a, b)
		}
	}
	groups := make([][]int, p)
	for j := range parents {
		if r := root(int32(j)); int(r) != j {
			if groups[r] == nil {
				groups[r] = []int{int(r)}
			}
			groups[r] = append(groups[r], j)
		}
	}
	return slices.DeleteFunc(groups, func(group []int) bool { return group == nil })
}
