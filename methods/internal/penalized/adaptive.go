// The adaptive lasso (Zou 2006) minimises ||y - Xb||²/2n + lambda Σ_j |b_j| / |s_j|^power, or the same with another
// family's loss, for an initial estimate s. Each fold of a cross-validation makes its own.

package penalized

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	own := []param.Spec{
		{Name: "init", Kind: param.Text, Default: "lasso", Choices: []string{"lasso", "ridge", "ols", "marginal"},
			Help: "the initial estimate; marginal is each column's coefficient alone; a zero excludes the column"},
		{Name: "power", Kind: param.Float, Default: "1", Range: "(0, 10]",
			Help: "exponent of the weights, which are not normalised"},
	}
	methods.Register(methods.Method{
		Name: "alasso", Summary: "adaptive lasso: penalty lambda |b| / |initial estimate|^power",
		Reference: "Zou (2006)", Revision: 2, Distinct: true, Binomial: true, Poisson: true, Cox: true,
		Params: slices.Concat(AdaptiveParams(PathParams), own, InitialParams("cv")),
		Fixed:  HasLambda, Check: checkAdaptive, Fit: fitAdaptive, Dense: startsFromRidge,
		Costs: []methods.Cost{
			SaturationCost, saturationFrom(500, 5000), LikelihoodCost(150, 150), LikelihoodCost(800, 80),
		},
		Headroom: kit.Copies(2), // a fold of the initial estimate
	})
}

func checkAdaptive(params param.Values) error {
	if startsFromFullFit(params) || startsFromMarginals(params) {
		return nil
	}
	return CheckInitial(params.Text("init"), params)
}

func fitAdaptive(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	return Weighted(ctx, p, params, Curve{}, func(p *methods.Problem) (Weights, error) {
		if startsFromMarginals(params) {
			marginal := methods.Candidate{Columns: linalg.Every(p.X.Cols), Coefficients: kit.Marginals(ctx, p)}
			return Weights{Values: AdaptiveWeights(p, marginal, params.Float("power")).Values}, nil
		}
		start, err := adaptiveStart(ctx, p, params)
		weights := AdaptiveWeights(p, start, params.Float("power"))
		weights.Settings = InitialSettings(start)
		return weights, err
	})
}

func adaptiveStart(ctx context.Context, p *methods.Problem, params param.Values) (methods.Candidate, error) {
	if startsFromFullFit(params) {
		return FullFit(ctx, p)
	}
	given := Initial(p.Whole, params)
	if startsFromRidge(params) && params.Changed()["lambda_ratio"] == "" {
		delete(given, "lambda_ratio") // ridge has a longer grid of its own
	}
	return kit.Tuned(ctx, p, params.Text("init"), given)
}

// AdaptiveWeights returns 1/|b_j|^power, which is infinite where the fit has a zero.
func AdaptiveWeights(p *methods.Problem, fit methods.Candidate, power float64) Weights {
	weights := slices.Repeat([]float64{math.Inf(1)}, p.X.Cols)
	for i, j := range fit.Columns {
		weights[j] = math.Pow(math.Abs(fit.Coefficients[i]), -power)
	}
	return Weights{Values: weights, Start: &fit, Limits: InitialLimits(fit)}
}
