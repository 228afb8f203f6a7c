package precision

import (
	"cmp"
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/descent"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

var (
	deltaParam = param.Spec{
		Name: "delta", Kind: param.Floats, Default: "2,2.5,3,3.5,4", Range: "[0, inf)",
		Help: "levels of adaptive thresholding; several values are tuned over",
	}
	precisionLevelParam = param.Spec{
		Name: "precision_lambda", Kind: param.Floats, Range: "(0, 1)",
		Help: "levels of the graphical lasso (0.4 to 0.7 if absent) or of CLIME (0.3 to 0.5); " +
			"several values are tuned over",
	}
	pivotsParam = param.Spec{
		Name: "max_pivots", Kind: param.Int, Range: "[1, inf)",
		Help: "limit on CLIME's pivots per column, as fastclime has; exact if absent",
	}
)

// denseMemory is the Memory function of a method whose estimate is at worst one dense component.
func denseMemory(_, p int) float64 { return 8 * float64(p) * float64(p) }

// graphicalHeadroom is what the graphical lasso needs beside its estimate, if that is one dense component: S, each
// column's lasso, and the last level's estimate.
func graphicalHeadroom(_ param.Values, s methods.Shape) float64 {
	return 3 * denseMemory(s.Rows, s.Screened)
}

// An estimator gives a sparse estimate G of the covariance matrix at each of its levels.
type estimator interface {
	// levels returns them, the sparsest estimate's first.
	levels() []float64
	// key is the parameter that gives them.
	key() string
	// lasso returns the solver for the i-th estimate, and the limits of that estimate itself.
	lasso(ctx context.Context, p *methods.Problem, i int) (lassoSolver, []methods.Limit, error)
}

// falling returns the levels that a parameter gives, or else the usual ones, largest first.
func falling(params param.Values, name string, usual ...float64) []float64 {
	if !params.Has(name) {
		return usual
	}
	levels := slices.Clone(params.Floats(name))
	slices.Sort(levels)
	slices.Reverse(levels)
	return levels
}

// thresholding is adaptive thresholding (Cai and Liu 2011). Its estimates can be indefinite.
type thresholding struct{ deltas []float64 }

func newThresholding(params param.Values) thresholding {
	return thresholding{deltas: falling(params, "delta")}
}

func (t thresholding) levels() []float64 { return t.deltas }
func (thresholding) key() string         { return "delta" }

type adaptivePairsKey struct{ delta float64 }

func (t thresholding) estimate(ctx context.Context, p *methods.Problem, i int) (covariance.Blocks, error) {
	key := adaptivePairsKey{delta: slices.Min(t.deltas)} // its pairs include those of every other delta
	pairs, err := kit.Shared(ctx, p, key, func() ([]covariance.Pair, error) {
		return covariance.AdaptivePairs(ctx, p.X, p.Width, key.delta)
	})
	if err != nil {
		return covariance.Blocks{}, err
	}
	return covariance.Thresholded(p.X.Cols, pairs, t.deltas[i]), nil
}

func (t thresholding) lasso(ctx context.Context, p *methods.Problem, i int) (lassoSolver, []methods.Limit, error) {
	g, err := t.estimate(ctx, p, i)
	return newBlockLasso(g, kit.Marginals(ctx, p)), nil, err
}

// graphical is the graphical lasso (Friedman, Hastie and Tibshirani 2008).
type graphical struct {
	rhos      []float64
	tolerance float64
}

func newGraphical(params param.Values) graphical {
	g := graphical{rhos: falling(params, "precision_lambda", 0.7, 0.6, 0.5, 0.4), tolerance: penalized.PathTolerance}
	if penalized.HasLambda(params) {
		g.tolerance = penalized.FixedTolerance
	}
	return g
}

func (g graphical) levels() []float64 { return g.rhos }
func (graphical) key() string         { return "precision_lambda" }

type glassoKey struct{ rho, tolerance float64 }

type glassoResult struct {
	blocks  covariance.Blocks
	outcome descent.Outcome
}

func (g graphical) lasso(ctx context.Context, p *methods.Problem, i int) (lassoSolver, []methods.Limit, error) {
	key := glassoKey{rho: g.rhos[i], tolerance: g.tolerance}
	result, err := kit.Shared(ctx, p, key, func() (glassoResult, error) {
		pairs, err := largePairs(ctx, p, key.rho)
		if err != nil {
			return glassoResult{}, err
		}
		blocks, outcome := covariance.GraphicalLasso(ctx, p.X, pairs, key.rho, key.tolerance)
		return glassoResult{blocks, outcome}, ctx.Err()
	})
	limits := kit.Within("the graphical lasso", methods.Candidate{Status: kit.StatusOf(result.outcome)})
	return newBlockLasso(result.blocks, kit.Marginals(ctx, p)), limits, err
}

// inverseCLIME takes for G the inverse of CLIME's symmetrised estimate (Cai, Liu and Luo 2011), which it never forms.
type inverseCLIME struct{ params param.Values }

func (c inverseCLIME) levels() []float64 {
	return falling(c.params, "precision_lambda", 0.5, 0.45, 0.4, 0.35, 0.3)
}

func (inverseCLIME) key() string { return "precision_lambda" }

type climeKey struct {
	levels    string // the parameter in its canonical spelling, as a key cannot hold a list
	maxPivots int
}

func (c inverseCLIME) lasso(ctx context.Context, p *methods.Problem, i int) (lassoSolver, []methods.Limit, error) {
	key := climeKey{levels: c.params.Text("precision_lambda"), maxPivots: pivotLimit(p, c.params)}
	result, err := kit.Shared(ctx, p, key, func() (covariance.CLIMEResult, error) {
		clime := covariance.CLIME{Levels: c.levels(), MaxPivots: key.maxPivots}
		pairs, err := largePairs(ctx, p, clime.LoneCut())
		if err != nil {
			return covariance.CLIMEResult{}, err
		}
		clime.Pairs = pairs
		return clime.Solve(ctx, p.X)
	})
	if err != nil {
		return nil, nil, err
	}
	return descent.NewDual(result.Estimates[i].Symmetrized(), kit.Marginals(ctx, p)), climeLimits(result), nil
}

var pivotsSpent = methods.Limit{Status: methods.WorkLimit, Cause: "CLIME ran out of pivots", Remedy: "raise max_pivots"}

func climeLimits(result covariance.CLIMEResult) []methods.Limit {
	if !result.Limited {
		return nil
	}
	return []methods.Limit{pivotsSpent}
}

// pivotLimit is max_pivots or, without it, a number that only a cycling column reaches.
func pivotLimit(p *methods.Problem, params param.Values) int {
	return cmp.Or(params.Int("max_pivots"), 100*min(p.X.Rows, p.X.Cols))
}

type largePairsKey struct{ floor float64 }

// largePairs returns at least the pairs with |S_ij| >= floor. The list is never nil, which CLIME would take for
// unknown. The floor is lowered to a multiple of 0.05, and to 0.4 at most, so that estimators share a list.
func largePairs(ctx context.Context, p *methods.Problem, floor float64) ([]covariance.Pair, error) {
	key := largePairsKey{floor: min(math.Floor(floor*20)/20, 0.4)}
	return kit.Shared(ctx, p, key, func() ([]covariance.Pair, error) {
		pairs, err := covariance.LargePairs(ctx, p.X, key.floor)
		return append([]covariance.Pair{}, pairs...), err
	})
}
