package descent

import (
	"context"
	"math"
	"slices"
)

// Entry is a non-zero of a sparse column.
type Entry struct {
	Row   int
	Value float64
}

// Dual solves the lasso b'Gb/2 - c'b + level |b|_1 from Ω = G⁻¹ alone, for one level after another.
// The solution is b = Ω(c - u), where u minimises (c - u)'Ω(c - u)/2 subject to every |u_j| <= level.
type Dual struct {
	omega    [][]Entry
	diagonal []float64
	u        []float64
	b        []float64 // Ω(c - u), kept up to date
	level    float64
}

// NewDual starts at b = 0. omega is symmetric, and given as the non-zeros of each column.
func NewDual(omega [][]Entry, c []float64) *Dual {
	diagonal := make([]float64, len(c))
	for j, column := range omega {
		for _, entry := range column {
			if entry.Row == j {
				diagonal[j] = entry.Value
			}
		}
	}
	return &Dual{omega: omega, diagonal: diagonal, u: slices.Clone(c), b: make([]float64, len(c))}
}

// Solve moves to the solution for a level. An Ω whose diagonal is not positive gives Diverged at once.
func (d *Dual) Solve(ctx context.Context, level float64, limits Limits) Outcome {
	if !(slices.Min(d.diagonal) > 0) {
		return Diverged
	}
	d.level = level
	return Iterate(ctx, limits, d.sweep)
}

// sweep minimises over each u_j in turn, within its bounds, and returns the largest change.
func (d *Dual) sweep() (largest float64) {
	u, b, level := d.u, d.b, d.level
	for j, column := range d.omega {
		next := max(-level, min(level, u[j]+b[j]/d.diagonal[j]))
		change := next - u[j]
		if change == 0 {
			continue
		}
		for _, entry := range column {
			b[entry.Row] -= entry.Value * change
		}
		u[j] = next
		largest = max(largest, math.Abs(change))
	}
	return largest
}

// Solution writes the coefficients to dst. One whose u_j is within its bounds is exactly zero.
func (d *Dual) Solution(dst []float64) {
	for j, u := range d.u {
		if math.Abs(u) < d.level {
			dst[j] = 0
		} else {
			dst[j] = d.b[j]
		}
	}
}
