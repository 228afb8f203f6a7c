// SPAC (Xue and Qu, Statistica Sinica) penalises the semi-standard partial covariances b_j/sqrt(d_j), where d is the
// diagonal of the precision matrix. In terms of b, that is ||y - Xb||²/2n plus a penalty with a level for each column:
//
//	spac-lasso    the lasso at lambda sqrt(d_j)
//	spac-scad     SCAD at lambda sqrt(d_j), which moves its knots too
//	spac-alasso   the lasso at lambda d_j/|s_j|, for an initial estimate s
//
// A column that the others nearly explain has a large d_j, and so enters late.

package precision

import (
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

var spacParams = slices.Concat(penalized.PathParams, []param.Spec{
	{Name: "precision", Kind: param.Text, Default: "clime", Choices: []string{"clime", "sample"},
		Help: "estimate of the precision diagonal d; sample needs n > p"},
	{Name: "precision_lambda", Kind: param.Float, Range: "(0, 1)", Help: "level of CLIME; sqrt(log(p)/n) if absent"},
	pivotsParam,
	{Name: "perturb", Kind: param.Float, Default: "0", Range: "[0, inf)",
		Help: "add normal noise of this standard deviation to d, truncated to keep d positive"},
	{Name: "fallback", Kind: param.Bool, Default: "false",
		Help: "use the plain method when the initial lasso meets the irrepresentable condition"},
	{Name: "violate_below", Kind: param.Int, Default: "1", Range: "[0, inf)",
		Help: "an initial lasso with fewer columns counts as violating that condition"},
}, penalized.InitialParams("ebic"))

func init() {
	registerSPAC(methods.Method{
		Name: "spac-lasso", Summary: "lasso with level lambda sqrt(d_j), for the precision diagonal d",
		Params: spacParams, Fit: fitSPACLasso, Revision: 2,
	})
	registerSPAC(methods.Method{
		Name: "spac-alasso", Summary: "adaptive lasso with level lambda d_j / |initial estimate|",
		Params: penalized.AdaptiveParams(spacParams), Fit: fitSPACAdaptive, Revision: 2,
	})
	registerSPAC(methods.Method{
		Name: "spac-scad", Summary: "SCAD with level lambda sqrt(d_j)",
		Params: slices.Concat(spacParams, []param.Spec{penalized.SCADParam}), Fit: fitSPACSCAD, Revision: 3,
	})
}

// registerSPAC adds what the three have in common.
func registerSPAC(m methods.Method) {
	m.Reference = "Xue and Qu, Statistica Sinica"
	m.Distinct = true
	m.Costs = []methods.Cost{
		{Columns: 5000, Reason: "CLIME solves a linear programme for each column"},
		{Rows: 100, Columns: 500, Correlation: 0.7, Reason: "CLIME then takes many pivots, which max_pivots limits"},
	}
	m.Headroom = func(_ param.Values, s methods.Shape) float64 { return covariance.CLIMEMemory(s.Screened) }
	m.Tune = "ebic"
	m.Fixed = penalized.HasLambda
	m.Check = func(params param.Values) error { return penalized.CheckInitial("lasso", params) }
	methods.Register(m)
}

func fitSPACLasso(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	return penalized.Weighted(ctx, p, params, penalized.Curve{}, rootWeights(ctx, params))
}

func fitSPACSCAD(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	scad := penalized.Curve{Shape: descent.SCAD, Knot: params.Float("a")}
	return penalized.Weighted(ctx, p, params, scad, rootWeights(ctx, params))
}

func fitSPACAdaptive(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	return penalized.Weighted(ctx, p, params, penalized.Curve{}, adaptiveWeights(ctx, params))
}

// rootWeights gives sqrt(d_j), or on falling back no weights.
func rootWeights(ctx context.Context, params param.Values) penalized.Weigher {
	return func(p *methods.Problem) (penalized.Weights, error) {
		lasso, plain, err := fallsBack(ctx, p, params)
		if plain || err != nil {
			return penalized.Weights{Limits: penalized.InitialLimits(lasso)}, err
		}
		weights, err := precisionDiagonal(ctx, p, params)
		for j, d := range weights.Values {
			weights.Values[j] = math.Sqrt(d)
		}
		weights.Limits = slices.Concat(weights.Limits, penalized.InitialLimits(lasso))
		return weights, err
	}
}

// adaptiveWeights gives d_j/|s_j|, or on falling back the adaptive lasso's weights.
func adaptiveWeights(ctx context.Context, params param.Values) penalized.Weigher {
	return func(p *methods.Problem) (penalized.Weights, error) {
		lasso, plain, err := fallsBack(ctx, p, params)
		if plain || err != nil {
			return penalized.AdaptiveWeights(p, lasso, 1), err
		}
		diagonal, err := precisionDiagonal(ctx, p, params)
		if err != nil {
			return diagonal, err
		}
		start, err := spacStart(ctx, p, params)
		weights := penalized.AdaptiveWeights(p, start, 1)
		floats.Mul(weights.Values, diagonal.Values)
		weights.Limits = slices.Concat(diagonal.Limits, weights.Limits, penalized.InitialLimits(lasso))
		if !params.Bool("fallback") { // whose lasso would take init_lambda too
			weights.Settings = penalized.InitialSettings(start)
		}
		return weights, err
	}
}

// fallsBack reports whether the plain method is to be used, and returns the initial lasso that says so.
func fallsBack(
	ctx context.Context, p *methods.Problem, params param.Values,
) (lasso methods.Candidate, plain bool, err error) {
	if !params.Bool("fallback") {
		return lasso, false, nil
	}
	lasso, err = kit.Tuned(ctx, p, "lasso", penalized.Initial(p.Whole, params))
	if err != nil || len(lasso.Columns) < params.Int("violate_below") {
		return lasso, false, err
	}
	return lasso, linalg.Irrepresentable(p.X, lasso.Columns, lasso.Coefficients) < 1, nil
}

// spacStart is least squares on all columns or, with CLIME, on those that spac-lasso selects. It then has that fit's
// level and limits.
func spacStart(ctx context.Context, p *methods.Problem, params param.Values) (methods.Candidate, error) {
	if usesSamplePrecision(params) {
		return penalized.FullFit(ctx, p)
	}
	given := params.Changed()
	delete(given, "lambda")
	delete(given, "lambda_max")
	maps.Copy(given, penalized.Initial(p.Whole, params))
	given["precision_lambda"] = kit.Spell(climeLevel(p, params)) // so that a fold has the same
	first, err := kit.Tuned(ctx, p, "spac-lasso", given)
	if err != nil {
		return methods.Candidate{}, err
	}
	start, err := kit.Unpenalized(ctx, p, first.Columns)
	start.Level = first.Level
	start.Limits = slices.DeleteFunc(slices.Clone(first.Limits), func(l methods.Limit) bool { return l == pivotsSpent })
	return start, err
}
