package penalized

import (
	"context"
	"math"

	"simbench/internal/numeric/descent"
	"simbench/methods"
)

// linearized repeats the lasso whose levels are the penalty's slopes at the last fit, until those settle
// (Zou and Li 2008).
func (c Curve) linearized(ctx context.Context, solver *descent.Solver, penalty descent.Penalty, fit methods.Candidate) (methods.Candidate, error) {
	const maxRounds = 1000
	reliefs := map[int]float64{} // by column, how far its level is lowered
	for range maxRounds {
		factors, next, change := make([]float64, len(fit.Columns)), make(map[int]float64, len(fit.Columns)), 0.0
		for i, j := range fit.Columns {
			level := penalty.Level
			if c.Weights != nil {
				level *= c.Weights[j]
			}
			if level > 0 {
				slope := penalty.Slope(math.Abs(fit.Coefficients[i]), level)
				factors[i], next[j] = slope/level, level-slope
				change = max(change, math.Abs(next[j]-reliefs[j]))
			}
		}
		for j, relief := range reliefs {
			change = max(change, math.Abs(next[j]-relief))
		}
		if reliefs = next; change <= 100*solver.Tolerance {
			return fit, nil
		}
		solver.Reweight(fit.Columns, factors)
		var err error
		if fit, err = solution(ctx, solver, descent.Penalty{Level: penalty.Level, Ridge: penalty.Ridge}); err != nil {
			return fit, err
		}
	}
	fit.Status = methods.IterationLimit
	return fit, nil
}
