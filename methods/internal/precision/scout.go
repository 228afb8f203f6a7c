// Scout(1,1) (Witten and Tibshirani 2009) minimises b'Gb/2 - c'b + lambda |b|_1, where c = X'y/n and G is the
// graphical lasso's covariance matrix. It then multiplies b by the slope of y on Xb.

package precision

import (
	"context"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/methods"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name:      "scout",
		Summary:   "Scout(1,1): the lasso with the graphical lasso's covariance, rescaled to fit the response",
		Reference: "Witten and Tibshirani (2009)", Revision: 2, Tune: "bic", Exceptions: tunedByBIC,
		Params: slices.Concat(regularizedGridParams, []param.Spec{precisionLevelParam}),
		Fit:    fitScout, Memory: denseMemory, Headroom: graphicalHeadroom,
		Costs: []methods.Cost{
			{Columns: 1500, Reason: "it estimates a p by p precision matrix at each level"},
			{Columns: 500, Correlation: 0.7, Reason: "its precision matrices are then dense, and settle slowly"},
		},
		Fixed: func(params param.Values) bool {
			return penalized.HasLambda(params) && len(newGraphical(params).levels()) == 1
		},
	})
}

func fitScout(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	fitted := make([]float64, p.X.Rows)
	var nonZero []int               // has room for every column, which a candidate should not keep
	var settings []methods.Settings // by candidate
	path.Settings = func(i int) methods.Settings { return settings[i] }
	err = eachRegularizedFit(ctx, p, params, newGraphical(params), &path, func(fit regularizedFit) {
		nonZero = kernel.Above(nonZero, fit.b, 0)
		coefficients := valuesAt(fit.b, nonZero)
		clear(fitted)
		kernel.Combine(fitted, p.X, nonZero, coefficients)
		if square := kernel.Dot(fitted, fitted); square > 0 {
			slope := kernel.Dot(fitted, p.Y.Col(0)) / square
			kernel.Scale(slope, coefficients)
		}
		c := fit.like
		c.Columns, c.Coefficients, c.Curve = slices.Clone(nonZero), coefficients, fit.estimate
		path.Candidates, settings = append(path.Candidates, c), append(settings, fit.settings)
	})
	if err != nil {
		return path, err
	}
	return neverEmpty(path, params, "lambda")
}
