package covariance

import (
	"context"
	"math"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// Blocks is a symmetric matrix that is block diagonal up to the order of its columns.
type Blocks struct {
	Diagonal float64 // of every column outside the blocks
	Blocks   []Block
}

// Block is one connected component.
type Block struct {
	Columns []int
	Entries matrix.Dense
}

// Thresholded returns the estimate with a unit diagonal and the pairs of at least the given strength.
func Thresholded(p int, pairs []Pair, strength float64) Blocks {
	estimate := Blocks{Diagonal: 1}
	blockOf, placeOf := make([]int, p), make([]int, p)
	for b, columns := range components(p, pairs, strength) {
		entries := matrix.New(len(columns), len(columns))
		for place, j := range columns {
			blockOf[j], placeOf[j] = b, place
			entries.Set(place, place, 1)
		}
		estimate.Blocks = append(estimate.Blocks, Block{columns, entries})
	}
	for _, pair := range pairs {
		if pair.Strength >= strength {
			entries := estimate.Blocks[blockOf[pair.I]].Entries
			entries.Set(placeOf[pair.I], placeOf[pair.J], pair.Value)
			entries.Set(placeOf[pair.J], placeOf[pair.I], pair.Value)
		}
	}
	return estimate
}

// GraphicalLasso returns the inverse of the Ω that minimises tr(SΩ) - log det Ω + rho Σ|Ω_ij|, diagonal included.
// pairs must hold every |S_ij| >= rho: their components are those of the solution, and are solved apart.
func GraphicalLasso(ctx context.Context, x matrix.Dense, pairs []Pair, rho, tolerance float64) (estimate Blocks, converged bool, err error) {
	estimate, converged = Blocks{Diagonal: 1 + rho}, true
	for _, columns := range components(x.Cols, pairs, rho) {
		part := linalg.Gather(x, columns)
		entries, ok := glassoBlock(ctx, linalg.Cross(part, part, 1/float64(x.Rows)), rho, tolerance)
		estimate.Blocks, converged = append(estimate.Blocks, Block{columns, entries}), converged && ok
	}
	return estimate, converged, ctx.Err()
}

// glassoBlock cycles over the columns of W = S + rho I, each a lasso on the others (Friedman, Hastie and Tibshirani 2008).
func glassoBlock(ctx context.Context, s matrix.Dense, rho, tolerance float64) (w matrix.Dense, converged bool) {
	const maxCycles = 1000
	size := s.Cols
	w, solutions := linalg.Transpose(s), matrix.New(size, size)
	lasso := descent.NewQuadratic(w, make([]float64, size))
	lasso.SweepsOnly = true // W changes between calls, which a kept factor would not follow
	for j := range size {
		w.Set(j, j, s.At(j, j)+rho)
		lasso.Levels[j] = rho
	}
	for range maxCycles {
		change := 0.0
		for j := 0; j < size && ctx.Err() == nil; j++ {
			lasso.Beta, lasso.Levels[j] = solutions.Col(j), math.Inf(1)
			copy(lasso.Pull, s.Col(j))
			for k, b := range lasso.Beta {
				if b != 0 {
					kernel.Axpy(-b, w.Col(k), lasso.Pull)
				}
			}
			lasso.Minimize(tolerance, 10_000)
			lasso.Levels[j] = rho
			for i, pull := range lasso.Pull {
				if entry := s.At(i, j) - pull; i != j {
					change = max(change, math.Abs(entry-w.At(i, j)))
					w.Set(i, j, entry)
					w.Set(j, i, entry)
				}
			}
		}
		if change <= 10*tolerance {
			return w, true
		}
	}
	return w, false
}
