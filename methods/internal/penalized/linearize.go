package penalized

import (
	"context"
	"math"

	"simbench/internal/numeric/descent"
	"simbench/methods"
)

// linearizer solves a concave penalty by local linear approximation (Zou and Li 2008). From the lasso, it repeats
// the weighted lasso whose levels are the penalty's slopes at the last fit, until those settle.
type linearizer struct {
	// There are two solvers so that each starts near its next solution.
	plain, reweighted *descent.Solver
	steps             int // after which it stops; 0 goes on until the levels settle
}

// reliefs says how far the level of each column is lowered. Columns that are absent keep theirs.
type reliefs map[int]float64

// solution returns the fit for a penalty, which means nothing if the context has ended.
func (l linearizer) solution(ctx context.Context, concave descent.Penalty) methods.Candidate {
	const maxRounds = 1000
	// No relief is above the level, so at a low level the bound must be lower still.
	settled := max(min(100*l.reweighted.Tolerance, concave.Level/10), l.reweighted.Tolerance)
	lasso := descent.Penalty{Level: concave.Level, Ridge: concave.Ridge}
	fit := solution(ctx, l.plain, lasso)
	var previous reliefs
	for round := range max(maxRounds, l.steps+1) {
		factors, next := l.tangent(concave, fit)
		if next.distance(previous) <= settled || round == l.steps && l.steps > 0 || ctx.Err() != nil {
			return fit
		}
		previous = next
		l.reweighted.Reweight(fit.Columns, factors)
		fit = solution(ctx, l.reweighted, lasso)
	}
	fit.Status = methods.IterationLimit
	return fit
}

// tangent returns the penalty's slopes at a fit in two forms: as factors of its columns' levels, and as reliefs.
func (l linearizer) tangent(concave descent.Penalty, fit methods.Candidate) ([]float64, reliefs) {
	factors := make([]float64, len(fit.Columns))
	lowered := make(reliefs, len(fit.Columns))
	for i, j := range fit.Columns {
		level := concave.Level
		if l.plain.Weights != nil {
			level *= l.plain.Weights[j]
		}
		if level > 0 {
			slope := concave.Slope(math.Abs(fit.Coefficients[i]), level)
			factors[i] = slope / level
			lowered[j] = level - slope
		}
	}
	return factors, lowered
}

// distance is the largest difference in any column.
func (r reliefs) distance(other reliefs) (largest float64) {
	for j, relief := range r {
		largest = max(largest, math.Abs(relief-other[j]))
	}
	for j, relief := range other {
		largest = max(largest, math.Abs(r[j]-relief))
	}
	return largest
}
