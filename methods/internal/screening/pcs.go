// Pairwise correlation screening (Gong, Zhang and Liu, Statistica Sinica) finds the set C of columns that belong to a
// pair: two columns whose correlation is significant among all pairs, and which together explain much of y.
// It then minimises
//
//	||y - Xb||²/2n + lambda1 Σ_{j not in C} |b_j| + lambda2 Σ_{j in C} b_j²/2,
//
// or the same with another family's loss. pcs tests Pearson's correlation, and prcs Spearman's.

package screening

import (
	"context"
	"slices"

	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

var pairwiseParams = slices.Concat([]param.Spec{
	{Name: "lambda1", Kind: param.Float, Range: "[0, inf)",
		Help: "lasso level outside the pairs; with lambda2, in place of a tuned path"},
	{Name: "lambda2", Kind: param.Float, Range: "[0, inf)", Help: "ridge level inside the pairs: penalty lambda2 b²/2"},
	{Name: "alpha", Kind: param.Floats, Default: "0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9", Range: "(0, 1]",
		Help: "the path's (lambda1, lambda2) are the elastic net's for these values"},
	{Name: "level", Kind: param.Float, Default: "0.05", Range: "(0, 1)",
		Help: "significance level of the largest pairwise correlation"},
	{Name: "delta", Kind: param.Float, Default: "0.1", Range: "[0, inf)",
		Help: "a pair must explain R² >= 1 - p^(-(4 + delta)/(n - 3))"},
	{Name: "r2_screen", Kind: param.Bool, Help: "apply that R² test; if absent, only to a Gaussian response"},
	{Name: "screen_once", Kind: param.Bool, Default: "false",
		Help: "screen and find the pairs before cross-validation and not in each fold, as the paper did"},
}, penalized.GridParams("100"))

func init() {
	registerPairwise("pcs", pearson,
		"ridge on columns in a significantly correlated pair, lasso on the rest; meant to follow screening")
	registerPairwise("prcs", spearman, "pcs with Spearman's correlation in the test of pairs")
}

func registerPairwise(name string, tested correlation, summary string) {
	methods.Register(methods.Method{
		Name: name, Summary: summary,
		Reference: "Gong, Zhang and Liu, Statistica Sinica", Revision: 2, Binomial: true, Poisson: true, Cox: true,
		Params: pairwiseParams, Fixed: hasBothLevels, Check: checkPairwise,
		Memory: func(_, p int) float64 { return 24 * float64(p) * float64(p) },
		Headroom: func(_ param.Values, s methods.Shape) float64 { // if most columns are paired; and for the ranks
			return float64(s.Screened) * float64(24*s.Screened+16*s.Rows)
		},
		Costs: []methods.Cost{
			{Columns: 150, OfPath: true, Reason: "every paired column is in every fit, at every level and alpha"},
			penalized.LikelihoodCost(800, 80),
		},
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			return fitPairwise(ctx, p, params, tested)
		},
	})
}

func hasBothLevels(params param.Values) bool { return params.Has("lambda1") && params.Has("lambda2") }

func checkPairwise(params param.Values) error {
	if params.Has("lambda1") != params.Has("lambda2") {
		return &param.Error{Key: "lambda1", Problem: "give both lambda1 and lambda2, or neither"}
	}
	if params.Bool("r2_screen") && params.Text("family") == string(methods.Cox) {
		return &param.Error{Key: "r2_screen", Problem: "censored times have no R²; remove the key"}
	}
	return nil
}

func fitPairwise(
	ctx context.Context, p *methods.Problem, params param.Values, tested correlation,
) (methods.Path, error) {
	curve := penalized.Curve{
		Weights:      slices.Repeat([]float64{1}, p.X.Cols),
		RidgeWeights: make([]float64, p.X.Cols),
	}
	searched := p
	if params.Bool("screen_once") {
		searched = p.Whole // which then has the same columns
	}
	for _, j := range pairedColumns(searched, params, tested) {
		curve.Weights[j] = 0
		curve.RidgeWeights[j] = 1
	}
	if !hasBothLevels(params) {
		return penalized.Mixtures(ctx, p, params, curve, func(lasso, ridge float64) methods.Settings {
			return methods.Settings{"lambda1": kit.Spell(lasso), "lambda2": kit.Spell(ridge)}
		})
	}
	curve.Levels = []float64{params.Float("lambda1")}
	curve.ConstantRidge = params.Float("lambda2")
	path, err := curve.Path(ctx, p)
	path.Settings = nil
	return path, err
}
