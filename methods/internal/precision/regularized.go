package precision

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/descent"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

// estimateLevels returns the levels of a covariance estimator, sparsest first.
func estimateLevels(kind string, params param.Values) []float64 {
	var levels []float64
	switch {
	case kind == "at":
		levels = params.Floats("delta")
	case params.Has("precision_lambda"):
		levels = params.Floats("precision_lambda")
	case kind == "glasso":
		levels = []float64{0.7, 0.6, 0.5, 0.4}
	default:
		levels = []float64{0.5, 0.45, 0.4, 0.35, 0.3}
	}
	return slices.SortedFunc(slices.Values(levels), func(a, b float64) int { return cmp.Compare(b, a) })
}

func adaptivePairs(ctx context.Context, p *methods.Problem, delta float64) ([]covariance.Pair, error) {
	return methods.Shared(ctx, p, fmt.Sprint("simbench/adaptive pairs ", delta), func() ([]covariance.Pair, error) {
		return covariance.AdaptivePairs(ctx, p.X, p.Width, delta)
	})
}

// largePairs returns at least the pairs with |S_ij| >= floor. The floor is rounded down, so that estimators share a list.
func largePairs(ctx context.Context, p *methods.Problem, floor float64) ([]covariance.Pair, error) {
	floor = min(math.Floor(floor*20)/20, 0.4)
	return methods.Shared(ctx, p, fmt.Sprint("simbench/large pairs ", floor), func() ([]covariance.Pair, error) {
		pairs, err := covariance.LargePairs(ctx, p.X, floor)
		return append([]covariance.Pair{}, pairs...), err
	})
}

// lassoSolver minimises b'Gb/2 - c'b + level |b|_1 for one G, from the last solution, and writes it to b.
// It reports false if the iteration diverges or stalls, as it does for an indefinite G.
type lassoSolver func(b []float64, level float64) bool

// limits of the iteration for one level.
type limits struct {
	tolerance float64
	sweeps    int
}

// regularizedPaths visits the solution at each level of the penalty, for each level of the estimator.
func regularizedPaths(ctx context.Context, p *methods.Problem, params param.Values, kind string,
	visit func(b []float64, estimate, level, levels int)) (status methods.Status, err error) {
	stop := limits{penalized.PathTolerance * kit.Spread(p), 500}
	if penalized.HasLambda(params) {
		stop = limits{penalized.FixedTolerance * kit.Spread(p), 100_000}
	}
	grid, b := penalized.Grid(p, params, penalized.Top(ctx, p.Whole, nil)), make([]float64, p.X.Cols)
	for e := range estimateLevels(kind, params) {
		solve, estimated, err := newLassoSolver(ctx, p, params, kind, e, stop)
		if err != nil {
			return status, err
		}
		status = max(status, estimated)
		for l, level := range grid {
			if err := ctx.Err(); err != nil {
				return status, err
			}
			if !solve(b, level) {
				status = methods.Indefinite
				break
			}
			visit(b, e, l, len(grid))
		}
	}
	return status, nil
}

// newLassoSolver estimates G at the e-th level of the estimator.
func newLassoSolver(ctx context.Context, p *methods.Problem, params param.Values, kind string, e int, stop limits) (lassoSolver, methods.Status, error) {
	levels, c := estimateLevels(kind, params), kit.Marginals(ctx, p)
	switch kind {
	case "at":
		pairs, err := adaptivePairs(ctx, p, slices.Min(levels))
		return blockSolver(covariance.Thresholded(p.X.Cols, pairs, levels[e]), c, stop), methods.Converged, err
	case "glasso":
		type estimate struct {
			covariance.Blocks
			converged bool
		}
		tolerance := penalized.PathTolerance
		if penalized.HasLambda(params) {
			tolerance = penalized.FixedTolerance
		}
		g, err := methods.Shared(ctx, p, fmt.Sprint("simbench/glasso ", levels[e], tolerance), func() (g estimate, err error) {
			pairs, err := largePairs(ctx, p, levels[e])
			if err == nil {
				g.Blocks, g.converged, err = covariance.GraphicalLasso(ctx, p.X, pairs, levels[e], tolerance)
			}
			return g, err
		})
		return blockSolver(g.Blocks, c, stop), kit.StatusOf(g.converged), err
	}
	clime := covariance.CLIME{Levels: levels, MaxPivots: pivotLimit(p, params)}
	result, err := methods.Shared(ctx, p, fmt.Sprint("simbench/clime ", levels, clime.MaxPivots), func() (result covariance.CLIMEResult, err error) {
		if clime.Pairs, err = largePairs(ctx, p, clime.LoneCut()); err != nil {
			return result, err
		}
		return clime.Solve(ctx, p.X)
	})
	if err != nil {
		return nil, 0, err
	}
	status := methods.Converged
	if result.Limited {
		status = methods.WorkLimit
	}
	return precisionSolver(result.Estimates[e].Symmetrized(), c, stop), status, nil
}

// blockSolver solves each component apart; a lone column is a soft threshold.
func blockSolver(g covariance.Blocks, c []float64, stop limits) lassoSolver {
	parts := make([]*descent.Quadratic, len(g.Blocks))
	for i, block := range g.Blocks {
		parts[i] = descent.NewQuadratic(block.Entries, valuesAt(c, block.Columns))
		parts[i].SweepsOnly = true
	}
	return func(b []float64, level float64) bool {
		for j, pull := range c {
			b[j] = 0
			if excess := math.Abs(pull) - level; excess > 0 {
				b[j] = math.Copysign(excess, pull) / g.Diagonal
			}
		}
		for i, part := range parts {
			for k := range part.Levels {
				part.Levels[k] = level
			}
			if part.Minimize(stop.tolerance, stop.sweeps) != descent.Converged {
				return false
			}
			for k, j := range g.Blocks[i].Columns {
				b[j] = part.Beta[k]
			}
		}
		return true
	}
}

// precisionSolver needs only Ω = G⁻¹: b = Ω(c - u), where u minimises (c - u)'Ω(c - u)/2 subject to |u_j| <= level.
func precisionSolver(omega covariance.Sparse, c []float64, stop limits) lassoSolver {
	u, solution, diagonal := slices.Clone(c), make([]float64, len(c)), make([]float64, len(c))
	for j := range diagonal {
		diagonal[j] = omega.At(j, j)
	}
	return func(b []float64, level float64) bool {
		for sweep := 0; sweep < stop.sweeps && slices.Min(diagonal) > 0; sweep++ {
			largest := 0.0
			for j, column := range omega {
				next := max(-level, min(level, u[j]+solution[j]/diagonal[j]))
				if change := next - u[j]; change != 0 {
					for _, entry := range column {
						solution[entry.Row] -= entry.Value * change
					}
					u[j], largest = next, max(largest, math.Abs(change))
				}
			}
			if largest <= stop.tolerance {
				for j := range b {
					if b[j] = solution[j]; math.Abs(u[j]) < level {
						b[j] = 0
					}
				}
				return true
			}
		}
		return false
	}
}
