// PACS (Sharma, Bondell and Zhang 2013) minimises, for an initial estimate s,
//
//	||y - Xb||²/2n + lambda (Σ_j |b_j|/|s_j| + Σ_{k<j} |b_j - b_k|/|s_j - s_k| + Σ_{k<j} |b_j + b_k|/|s_j + s_k|),
//
// which draws together the magnitudes of coefficients that start alike.

package penalized

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	own := []param.Spec{
		{Name: "init", Kind: param.Text, Default: "ridge", Choices: []string{"ridge", "ols"},
			Help: "the estimate behind the weights; ridge is tuned by AIC, " +
				"and held to n/2 degrees of freedom if p > 0.8 n"},
		initLambdaParam,
		{Name: "zero", Kind: param.Float, Range: "(0, inf)",
			Help: "smaller coefficients count as zero; " +
				"if absent, 1e-5 of the response's spread on a path and 1e-7 at one level"},
	}
	methods.Register(methods.Method{
		Name:      "pacs",
		Summary:   "adaptive penalty on every |b_j|, |b_j - b_k| and |b_j + b_k|; costs p² a step, so screen first",
		Reference: "Sharma, Bondell and Zhang (2013)", Revision: 3,
		Params: slices.Concat([]param.Spec{LambdaParam}, AdaptiveParams(GridParams("25")), own),
		Fixed:  HasLambda, Fit: fitPACS,
		Costs:  []methods.Cost{{Columns: 150, Reason: "each step visits all p² pairs of columns"}},
		Memory: func(_, p int) float64 { return 64 * float64(p) * float64(p) },
	})
}

func fitPACS(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	levels, err := pacsGrid(ctx, p.Whole, params)
	if err != nil {
		return path, err
	}
	initial, err := pacsStart(ctx, p, params)
	if err != nil {
		return path, err
	}
	spread := kit.Spread(p)
	limits := descent.Limits{Tolerance: 1e-7 * spread, Sweeps: 300}
	if HasLambda(params) {
		limits = descent.Limits{Tolerance: 1e-10 * spread, Sweeps: 3000}
	}
	// The iteration only approaches zero.
	zero := max(100*limits.Tolerance, 1e-7*spread)
	if params.Has("zero") {
		zero = params.Float("zero")
	}
	solver := newContrastSolver(ctx, p, kit.Coefficients(p, initial))
	for _, level := range levels {
		solver.setLevel(level)
		outcome := descent.Iterate(ctx, limits, solver.step)
		if outcome == descent.Cancelled {
			return path, ctx.Err()
		}
		fit := methods.Candidate{Status: kit.StatusOf(outcome), Level: level}
		for j, b := range solver.b {
			if math.Abs(b) >= zero {
				fit.Columns = append(fit.Columns, j)
				fit.Coefficients = append(fit.Coefficients, b)
			}
		}
		path.Candidates = append(path.Candidates, fit)
	}
	path.Limits = slices.Concat(InitialLimits(initial), ShortGrid(p, path, math.Inf(1)))
	kit.Describe(&path, func(methods.Candidate) methods.Settings { return InitialSettings(initial) })
	if !HasLambda(params) {
		kit.Describe(&path, func(c methods.Candidate) methods.Settings {
			return methods.Settings{"lambda": kit.Spell(c.Level), "zero": kit.Spell(zero)}
		})
	}
	return path, nil
}

// pacsGrid starts at a level from which b = 0 is optimal. With c = X'y/n and the contrasts D, the subgradient
// Dc/(2p - 1) shows that for 4 max|c| max|s| / (2p - 1).
func pacsGrid(ctx context.Context, whole *methods.Problem, params param.Values) ([]float64, error) {
	start, err := pacsStart(ctx, whole, params)
	if err != nil {
		return nil, err
	}
	contrasts := float64(2*whole.X.Cols - 1)
	top := 4 * Top(ctx, whole, nil) * kit.LargestMagnitude(start.Coefficients) / contrasts
	// Against small coefficients, each of a column's contrasts weighs about 1/|s_j|.
	weights := AdaptiveWeights(whole, start, 1).Values
	kernel.Scale(contrasts, weights)
	return reaching(whole, params, Grid(whole, params, top), weights, start), nil
}

type pacsStartKey struct{}

// pacsStart returns the initial estimate.
func pacsStart(ctx context.Context, p *methods.Problem, params param.Values) (methods.Candidate, error) {
	switch {
	case startsFromFullFit(params):
		return FullFit(ctx, p)
	case params.Has("init_lambda"):
		return ridgeByAIC(ctx, p, []float64{params.Float("init_lambda")})
	default:
		// Every fold asks for the whole set's too, for the grid.
		return kit.Shared(ctx, p, pacsStartKey{}, func() (methods.Candidate, error) {
			return ridgeByAIC(ctx, p, Geometric(100, 1e-6, 60))
		})
	}
}

// ridgeByAIC returns the ridge fit, among those at the given levels, that minimises n log RSS + 2 df.
// That falls without bound as a fit nears interpolation, so where p is near n or above, it stops at df = n/2.
func ridgeByAIC(ctx context.Context, p *methods.Problem, levels []float64) (best methods.Candidate, err error) {
	spectrum, err := kit.Spectrum(ctx, p)
	if err != nil {
		return best, err
	}
	n, y := float64(p.X.Rows), p.Y.Col(0)
	misfit := make([]float64, len(y))             // Xb - y
	interpolates := 5*p.X.Cols > 4*p.Whole.X.Rows // a fold must start as the whole set does
	least, ridge := math.Inf(1), spectrum.RidgeOf(y)
	for _, level := range levels {
		b, df := ridge(n * level)
		if interpolates && df > n/2 && best.Columns != nil {
			break
		}
		kernel.Affine(misfit, y, 0, -1)
		kernel.MulAdd(misfit, p.X, b)
		aic := n*math.Log(kernel.Dot(misfit, misfit)) + 2*df
		if aic < least {
			best, least = methods.Candidate{Columns: linalg.Every(len(b)), Coefficients: b, Level: level}, aic
		}
	}
	return best, nil
}
