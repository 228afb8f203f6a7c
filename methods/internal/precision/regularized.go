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
	// Solution writes every coefficient to dst. It may not be called after divergence.
	Solution(dst []float64)
}

// regularizedFit is the lasso's solution for one estimate at one level.
type regularizedFit struct {
	b []float64 // valid until the next fit
	// like has the level, the status and the limits of the candidates that are made from it.
	like     methods.Candidate
	settings methods.Settings
	estimate int // the place among the estimator's levels
	number   int // the place among all pairs of an estimate and a level
}

// eachRegularizedFit visits the solution at each level of the penalty, for each level of the estimator; visit adds
// candidates to the path. An estimate's part ends where the descent diverges, since no solution lies beyond. That is
// a limit of the last fit before it and, if every estimate ends so, of the whole path.
func eachRegularizedFit(
	ctx context.Context, p *methods.Problem, params param.Values, e estimator, path *methods.Path,
	visit func(regularizedFit),
) error {
	limits := descent.Limits{Tolerance: penalized.PathTolerance * kit.Spread(p), Sweeps: 10_000}
	if penalized.HasLambda(params) {
		limits = descent.Limits{Tolerance: penalized.FixedTolerance * kit.Spread(p), Sweeps: 100_000}
	}
	grid := penalized.LassoGrid(ctx, p.Whole, params)
	b, diverged := make([]float64, p.X.Cols), 0
	for estimate, sparsity := range e.levels() {
		solver, ofEstimate, err := e.lasso(ctx, p, estimate)
		if err != nil {
			return err
		}
		path.Limits = append(path.Limits, ofEstimate...)
		latest := len(path.Candidates) // the first that came from the last fit
		for l, level := range grid {
			outcome := solver.Solve(ctx, level, limits)
			if err := ctx.Err(); err != nil {
				return err
			}
			if outcome == descent.Diverged {
				diverged++
				for i := latest; i < len(path.Candidates); i++ {
					path.Candidates[i].Limits = []methods.Limit{indefinite(e)}
				}
				break
			}
			latest = len(path.Candidates)
			solver.Solution(b)
			visit(regularizedFit{
				b: b, like: methods.Candidate{Level: level, Status: kit.StatusOf(outcome)},
				settings: methods.Settings{"lambda": kit.Spell(level), e.key(): kit.Spell(sparsity)},
				estimate: estimate, number: estimate*len(grid) + l,
			})
		}
	}
	if diverged == len(e.levels()) {
		path.Limits = append(path.Limits, indefinite(e))
	}
	return nil
}

func indefinite(e estimator) methods.Limit {
	return methods.Limit{
		Status: methods.Indefinite,
		Cause:  "a covariance estimate is singular or indefinite, which ends its part of the path",
		Remedy: "raise " + e.key(),
	}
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

// Solve stops at the first block that diverges.
func (s *blockLasso) Solve(ctx context.Context, level float64, limits descent.Limits) (gravest descent.Outcome) {
	s.level = level
	for _, part := range s.parts {
		for k := range part.Levels {
			part.Levels[k] = level
		}
		gravest = max(gravest, minimizeBlock(ctx, part, limits))
		if gravest >= descent.Diverged {
			break
		}
	}
	return gravest
}

// minimizeBlock starts with plain sweeps, which suit most blocks and soon show one to be indefinite. A block that
// is merely slow gets Newton steps from then on.
func minimizeBlock(ctx context.Context, q *descent.Quadratic, limits descent.Limits) descent.Outcome {
	const plainSweeps = 500
	if q.SweepsOnly {
		outcome := q.Minimize(ctx, descent.Limits{Tolerance: limits.Tolerance, Sweeps: plainSweeps})
		if outcome != descent.OutOfSweeps {
			return outcome
		}
		q.SweepsOnly = false
	}
	return q.Minimize(ctx, limits)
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
	path.Candidates, path.Settings = []methods.Candidate{{}}, nil
	return path, nil
}
