package precision

import (
	"context"
	"errors"
	"math"

	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

// A lassoSolver minimises b'Gb/2 - c'b + level |b|_1 for one estimate G and c = X'y/n, each level from the last.
type lassoSolver interface {
	Solve(ctx context.Context, level float64, limits descent.Limits) descent.Outcome
	// Solution writes every coefficient to dst. It may be called only after convergence.
	Solution(dst []float64)
}

// regularizedFit is the lasso's solution for one estimate at one level.
type regularizedFit struct {
	b        []float64 // valid until the next fit
	level    float64
	estimate int // the place among the estimator's levels
	number   int // the place among all pairs of an estimate and a level
}

// eachRegularizedFit visits the solution at each level of the penalty, for each level of the estimator.
// An estimate's path ends at the first level that does not converge. The status gives the gravest reason for such an
// end or, if no path ended early, the gravest status of the estimates.
func eachRegularizedFit(
	ctx context.Context, p *methods.Problem, params param.Values, e estimator, visit func(regularizedFit),
) (methods.Status, error) {
	limits := descent.Limits{Tolerance: penalized.PathTolerance * kit.Spread(p), Sweeps: 500}
	if penalized.HasLambda(params) {
		limits = descent.Limits{Tolerance: penalized.FixedTolerance * kit.Spread(p), Sweeps: 100_000}
	}
	grid := penalized.LassoGrid(ctx, p.Whole, params)
	b := make([]float64, p.X.Cols)
	ofEstimates, ofPaths := methods.Converged, descent.Converged
	for estimate := range e.levels() {
		solver, status, err := e.lasso(ctx, p, estimate)
		if err != nil {
			return status, err
		}
		ofEstimates = max(ofEstimates, status)
		for l, level := range grid {
			outcome := solver.Solve(ctx, level, limits)
			if err := ctx.Err(); err != nil {
				return status, err
			}
			if outcome != descent.Converged {
				ofPaths = max(ofPaths, outcome)
				break
			}
			solver.Solution(b)
			visit(regularizedFit{b: b, level: level, estimate: estimate, number: estimate*len(grid) + l})
		}
	}
	if ofPaths != descent.Converged {
		return kit.StatusOf(ofPaths), nil
	}
	return ofEstimates, nil
}

// blockLasso is the lassoSolver for a block diagonal G. It solves each block apart.
type blockLasso struct {
	g     covariance.Blocks
	c     []float64
	parts []*descent.Quadratic // one for each block
	level float64
}

func newBlockLasso(g covariance.Blocks, c []float64) *blockLasso {
	parts := make([]*descent.Quadratic, len(g.Blocks))
	for i, block := range g.Blocks {
		parts[i] = descent.NewQuadratic(block.Entries, valuesAt(c, block.Columns))
		parts[i].SweepsOnly = true
	}
	return &blockLasso{g: g, c: c, parts: parts}
}

// Solve stops at the first block that does not converge.
func (s *blockLasso) Solve(ctx context.Context, level float64, limits descent.Limits) descent.Outcome {
	s.level = level
	for _, part := range s.parts {
		for k := range part.Levels {
			part.Levels[k] = level
		}
		outcome := part.Minimize(ctx, limits)
		if outcome != descent.Converged {
			return outcome
		}
	}
	return descent.Converged
}

func (s *blockLasso) Solution(dst []float64) {
	// A column outside the blocks is a soft threshold.
	clear(dst)
	for j, pull := range s.c {
		if excess := math.Abs(pull) - s.level; excess > 0 {
			dst[j] = math.Copysign(excess, pull) / s.g.Diagonal
		}
	}
	for i, block := range s.g.Blocks {
		for k, j := range block.Columns {
			dst[j] = s.parts[i].Beta[k]
		}
	}
}

func valuesAt(b []float64, columns []int) []float64 {
	return linalg.Pick(make([]float64, len(columns)), b, columns)
}

var errNoSolution = errors.New(
	"the covariance estimate is singular or indefinite, so there is no solution; raise delta or precision_lambda")

// neverEmpty supplies the empty model to a path on which every estimate failed. If the parameter that fixes the fit
// is given, the user has asked for one that does not exist, which is an error.
func neverEmpty(path methods.Path, params param.Values, fixing string) (methods.Path, error) {
	if len(path.Candidates) > 0 {
		return path, nil
	}
	if params.Has(fixing) {
		return path, errNoSolution
	}
	path.Candidates = []methods.Candidate{{}}
	return path, nil
}
