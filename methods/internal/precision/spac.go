// Package precision registers the methods that use an estimate of the covariates' covariance or precision matrix.
package precision

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

var pivotsParam = param.Spec{Name: "max_pivots", Kind: param.Int, Range: "[1, inf)", Help: "limit on CLIME's pivots per column, as fastclime has; exact if absent"}

var spacParams = slices.Concat(penalized.PathParams, []param.Spec{
	{Name: "precision", Kind: param.Text, Default: "clime", Choices: []string{"clime", "sample"}, Help: "estimate of the precision diagonal d; sample needs n > p"},
	{Name: "precision_lambda", Kind: param.Float, Range: "(0, 1)", Help: "level of CLIME; sqrt(log(p)/n) if absent"},
	pivotsParam,
	{Name: "perturb", Kind: param.Float, Default: "0", Range: "[0, inf)", Help: "add normal noise of this standard deviation to d, truncated to keep d positive"},
	{Name: "fallback", Kind: param.Bool, Default: "false", Help: "use the plain method when the initial lasso meets the irrepresentable condition"},
	{Name: "violate_below", Kind: param.Int, Default: "1", Range: "[0, inf)", Help: "an initial lasso with fewer columns counts as violating that condition"},
}, penalized.InitialParams("ebic"))

func init() {
	registerSPAC("spac-lasso", "lasso with level lambda sqrt(d_j), for the precision diagonal d", descent.Lasso, false)
	registerSPAC("spac-alasso", "adaptive lasso with level lambda d_j / |initial estimate|", descent.Lasso, true)
	registerSPAC("spac-scad", "SCAD with level lambda sqrt(d_j)", descent.SCAD, false)
}

func registerSPAC(name, summary string, shape descent.Shape, adaptive bool) {
	specs := spacParams
	if shape == descent.SCAD {
		specs = append(slices.Clone(specs), penalized.SCADParam)
	}
	methods.Register(methods.Method{
		Name: name, Summary: summary, Reference: "Xue and Qu, Statistica Sinica", Revision: 1,
		Tune: "ebic", Params: specs, Fixed: penalized.HasLambda,
		Check: func(params param.Values) error { return penalized.CheckInitial("lasso", params) },
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			curve := penalized.Curve{Shape: shape}
			if shape == descent.SCAD {
				curve.Knot = params.Float("a")
			}
			return penalized.Weighted(ctx, p, params, curve, func(p *methods.Problem) ([]float64, error) {
				return spacWeights(ctx, p, params, adaptive)
			})
		},
	})
}

func spacWeights(ctx context.Context, p *methods.Problem, params param.Values, adaptive bool) ([]float64, error) {
	if params.Bool("fallback") {
		lasso, err := kit.Tuned(ctx, p, "lasso", penalized.Initial(params))
		if err != nil {
			return nil, err
		}
		if len(lasso.Columns) >= params.Int("violate_below") && linalg.Irrepresentable(p.X, lasso.Columns, lasso.Coefficients) < 1 {
			if adaptive {
				return penalized.AdaptiveWeights(p, lasso, 1), nil
			}
			return nil, nil
		}
	}
	diagonal, err := precisionDiagonal(ctx, p, params)
	if err != nil {
		return nil, err
	}
	weights := perturbed(diagonal, params.Float("perturb"), p.Seed)
	if !adaptive {
		for j, d := range weights {
			weights[j] = math.Sqrt(d)
		}
		return weights, nil
	}
	start, err := spacStart(ctx, p, params)
	for j, w := range penalized.AdaptiveWeights(p, start, 1) {
		weights[j] *= w
	}
	return weights, err
}

// spacStart is least squares on all columns or, with CLIME, on those that spac-lasso selects.
func spacStart(ctx context.Context, p *methods.Problem, params param.Values) (methods.Candidate, error) {
	if params.Text("precision") == "sample" {
		return penalized.FullFit(ctx, p)
	}
	given := params.Changed()
	delete(given, "lambda")
	delete(given, "lambda_max")
	maps.Copy(given, penalized.Initial(params))
	first, err := kit.Tuned(ctx, p, "spac-lasso", given)
	if err != nil {
		return methods.Candidate{}, err
	}
	return kit.Unpenalized(ctx, p, first.Columns)
}

// perturbed returns a copy of d plus normal noise conditioned to exceed -min(d).
func perturbed(diagonal []float64, sd float64, seed uint64) []float64 {
	diagonal = slices.Clone(diagonal)
	if sd > 0 {
		noise, stream := distuv.Normal{Sigma: sd}, random.Root(seed).Named("perturb").Stream()
		excluded := noise.CDF(-slices.Min(diagonal))
		for j := range diagonal {
			diagonal[j] = max(diagonal[j]+noise.Quantile(excluded+(1-excluded)*stream.Float64()), 1e-12)
		}
	}
	return diagonal
}

func precisionDiagonal(ctx context.Context, p *methods.Problem, params param.Values) ([]float64, error) {
	if params.Text("precision") == "sample" {
		return methods.Shared(ctx, p, "simbench/sample precision", func() ([]float64, error) { return sampleDiagonal(p) })
	}
	level := min(max(math.Sqrt(math.Log(float64(p.Width))/float64(p.X.Rows)), 1e-3), 0.5)
	if params.Has("precision_lambda") {
		level = params.Float("precision_lambda")
	}
	clime := covariance.CLIME{Levels: []float64{level}, MaxPivots: pivotLimit(p, params)}
	return methods.Shared(ctx, p, fmt.Sprint("simbench/clime diagonal ", level, clime.MaxPivots), func() ([]float64, error) {
		result, err := clime.Solve(ctx, p.X)
		diagonal := make([]float64, p.X.Cols)
		for j := range diagonal {
			// A column that gives itself no weight gets that of an uncorrelated one.
			if diagonal[j] = result.Estimates[0].At(j, j); diagonal[j] <= 0 {
				diagonal[j] = 1 - level
			}
		}
		return diagonal, err
	})
}

// pivotLimit is max_pivots or, without it, a number that only a cycling column reaches.
func pivotLimit(p *methods.Problem, params param.Values) int {
	return cmp.Or(params.Int("max_pivots"), 100*min(p.X.Rows, p.X.Cols))
}

func sampleDiagonal(p *methods.Problem) ([]float64, error) {
	all := linalg.NewRegression(p.X, p.Y.Col(0))
	if all.Become(linalg.Every(min(p.X.Cols, p.X.Rows))); len(all.Columns) < p.X.Cols {
		return nil, errors.New(`the sample covariance is singular; use precision = "clime"`)
	}
	diagonal, unit := make([]float64, p.X.Cols), make([]float64, p.X.Cols)
	for j := range diagonal {
		clear(unit)
		unit[j] = 1
		all.Factor.Forward(unit)
		diagonal[j] = float64(p.X.Rows) * kernel.Dot(unit, unit)
	}
	return diagonal, nil
}
