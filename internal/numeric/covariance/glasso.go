package covariance

import (
	"context"
	"math"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// GraphicalLasso returns the inverse of the Ω that minimises tr(SΩ) - log det Ω + rho Σ|Ω_ij|, diagonal included.
// pairs must hold every |S_ij| >= rho: their components are those of the solution, and are solved apart.
// The outcome is the gravest of theirs.
func GraphicalLasso(
	ctx context.Context, x matrix.Dense, pairs []Pair, rho, tolerance float64,
) (Blocks, descent.Outcome) {
	const maxCycles = 1000
	// A cycle cannot settle more finely than its lassos.
	limits := descent.Limits{Tolerance: 10 * tolerance, Sweeps: maxCycles}
	estimate := Blocks{Diagonal: 1 + rho}
	outcome := descent.Converged
	for _, columns := range components(x.Cols, pairs, rho) {
		part := linalg.Gather(x, columns)
		g := newGlasso(linalg.Cross(part, part, 1/float64(x.Rows)), rho, tolerance)
		outcome = max(outcome, descent.Iterate(ctx, limits, func() float64 { return g.cycle(ctx) }))
		if outcome == descent.Cancelled {
			break
		}
		estimate.Blocks = append(estimate.Blocks, Block{columns, g.w})
	}
	return estimate, outcome
}

// glasso solves one component (Friedman, Hastie and Tibshirani 2008). It starts from W = S + rho I. Off the diagonal,
// column j of W then becomes Wb, where b minimises b'Wb/2 - S_j'b + rho |b|_1 with b_j = 0.
type glasso struct {
	s, w      matrix.Dense
	solutions matrix.Dense // each column's b, from which its next lasso starts
	rho       float64
	lasso     *descent.Quadratic
	limits    descent.Limits // of each lasso
}

func newGlasso(s matrix.Dense, rho, tolerance float64) *glasso {
	const maxSweeps = 10_000
	size := s.Cols
	w := linalg.Transpose(s) // a copy, as S is symmetric
	lasso := descent.NewQuadratic(w, make([]float64, size))
	lasso.SweepsOnly = true // W changes between calls, which a kept factor would not follow
	for j := range size {
		w.Set(j, j, s.At(j, j)+rho)
		lasso.Levels[j] = rho
	}
	return &glasso{
		s:         s,
		w:         w,
		solutions: matrix.New(size, size),
		rho:       rho,
		lasso:     lasso,
		limits:    descent.Limits{Tolerance: tolerance, Sweeps: maxSweeps},
	}
}

// cycle updates each column of W in turn, and returns the largest change.
func (g *glasso) cycle(ctx context.Context) (largest float64) {
	for j := range g.s.Cols {
		// A lasso that stops short is taken up again in the next cycle.
		if g.regress(ctx, j) == descent.Cancelled {
			break
		}
		for i, pull := range g.lasso.Pull {
			if i == j {
				continue
			}
			entry := g.s.At(i, j) - pull // (Wb)_i
			largest = max(largest, math.Abs(entry-g.w.At(i, j)))
			g.w.Set(i, j, entry)
			g.w.Set(j, i, entry)
		}
	}
	return largest
}

// regress solves column j's lasso, and leaves S_j - Wb in its Pull.
func (g *glasso) regress(ctx context.Context, j int) descent.Outcome {
	lasso := g.lasso
	lasso.Beta = g.solutions.Col(j)
	copy(lasso.Pull, g.s.Col(j))
	for k, b := range lasso.Beta {
		if b != 0 {
			kernel.Axpy(-b, g.w.Col(k), lasso.Pull)
		}
	}
	lasso.Levels[j] = math.Inf(1) // holds b_j at zero
	outcome := lasso.Minimize(ctx, g.limits)
	lasso.Levels[j] = g.rho
	return outcome
}
