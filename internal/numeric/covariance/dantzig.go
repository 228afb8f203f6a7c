package covariance

import (
	"context"

	"simbench/matrix"
)

// Dantzig minimises |b|_1 subject to max |c - Sb| <= level, for one falling level after another.
type Dantzig struct {
	homotopy *homotopy
	top      float64
}

// NewDantzig starts at b = 0, and will take at most so many pivots.
func NewDantzig(x matrix.Dense, c []float64, maxPivots int) Dantzig {
	h := newHomotopy(x, maxPivots)
	h.start(c)
	return Dantzig{h, h.level}
}

// Release recycles the memory.
func (d Dantzig) Release() { d.homotopy.gram.Release() }

// Solve returns the solution for a level. If the pivots stop short of it, it returns that of the lowest level reached.
func (d Dantzig) Solve(ctx context.Context, level float64) (solution []Entry, reached bool) {
	h := d.homotopy
	if level < h.level {
		h.lowerTo(ctx, level)
	}
	const rounding = 1e-10 // near 0 every row becomes tight at once
	return h.solution(), h.level <= level+rounding*d.top
}
