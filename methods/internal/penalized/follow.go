package penalized

import (
	"context"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/methods"
	"simbench/methods/internal/kit"
)

// Follower solves a convex problem for one level after another, each from the last solution.
type Follower interface {
	Solve(ctx context.Context, level float64, limits descent.Limits) descent.Outcome
	Solution() (columns []int, coefficients []float64)
}

// Follow returns a follower's solutions at some levels. A single level is reached from the top, as a path would reach
// it, and solved to FixedTolerance.
func Follow(
	ctx context.Context, p *methods.Problem, levels []float64, top float64, solver Follower,
) (path methods.Path, err error) {
	limits := descent.Limits{Tolerance: PathTolerance * kit.Spread(p), Sweeps: 10_000}
	var approach []float64
	if len(levels) == 1 {
		approach = stepsDown(top, top, levels[0])
	}
	for i, level := range slices.Concat(approach, levels) {
		if len(levels) == 1 && i == len(approach) {
			limits = descent.Limits{Tolerance: FixedTolerance * kit.Spread(p), Sweeps: 100_000}
		}
		outcome := solver.Solve(ctx, level, limits)
		if outcome == descent.Cancelled {
			return path, ctx.Err()
		}
		fit := methods.Candidate{Status: kit.StatusOf(outcome), Level: level}
		fit.Columns, fit.Coefficients = solver.Solution()
		path.Candidates = append(path.Candidates, fit)
	}
	path.Candidates = path.Candidates[len(approach):]
	kit.Describe(&path, kit.ByLevel)
	return path, nil
}

// ForLevels returns the problem to solve at some levels. A path that falls far comes to use most columns, and then
// repays their compression.
func ForLevels(ctx context.Context, p *methods.Problem, levels []float64) *methods.Problem {
	if levels[len(levels)-1] < levels[0]/50 {
		return kit.Compressed(ctx, p)
	}
	return p
}

// approachStep is the ratio of successive levels on the way to a single one.
const approachStep = 0.85

// stepsDown returns the levels from one down to just above a target, but none far below the top of the path.
func stepsDown(top, from, target float64) (levels []float64) {
	const furthest = 1e-5
	for level := from; level > max(target, furthest*top); level *= approachStep {
		levels = append(levels, level)
	}
	return levels
}
