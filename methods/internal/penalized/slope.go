// SLOPE (Bogdan, van den Berg, Sabatti, Su and Candès 2015) minimises ||y - Xb||²/2n + lambda Σ_i w_i |b|_(i), where
// the sizes are sorted from the largest and w_i = Φ⁻¹(1 - i fdr/2p).

package penalized

import (
	"context"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/descent"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	fdr := param.Spec{
		Name: "fdr", Kind: param.Float, Default: "0.1", Range: "(0, 1)",
		Help: "the i-th largest coefficient has the weight Φ⁻¹(1 - i fdr/2p)",
	}
	kit.RegisterLater(methods.Method{
		Name: "slope", Summary: "sorted L1 penalty: the largest coefficients bear the highest levels",
		Details: "lambda = sigma/sqrt(n) controls the false discovery rate for orthogonal columns. " +
			"Correlated columns, or a tuned lambda, void that. It may select more than n columns.",
		Reference: "Bogdan, van den Berg, Sabatti, Su and Candès (2015)", Revision: 1,
		Params: pathParamsAnd(fdr), Fixed: HasLambda, Fit: fitSLOPE,
		Headroom: kit.Copies(2),
		Costs: []methods.Cost{
			{Rows: 150, Columns: 150, OfPath: true, Reason: "its clusters settle slowly as a fit nears saturation"},
			{Columns: 1500, OfPath: true, Reason: "among correlated columns its fits hold far more than n"},
		},
	})
}

func slopeWeights(p int, fdr float64) []float64 {
	weights := make([]float64, p)
	for i := range weights {
		weights[i] = -distuv.UnitNormal.Quantile(float64(i+1) * fdr / float64(2*p))
	}
	return weights
}

func fitSLOPE(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	weights := slopeWeights(p.X.Cols, params.Float("fdr"))
	top := descent.SortedTop(kit.Marginals(ctx, p.Whole), weights)
	levels := Grid(p.Whole, params, top)
	solver := descent.NewSorted(ForLevels(ctx, p, levels).X, kit.Marginals(ctx, p), weights)
	return Follow(ctx, p, levels, top, solver)
}
