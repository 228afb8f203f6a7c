// The thresholded lasso minimises ||y - Xb||²/2n + lambda |b|_1, and then sets small coefficients to zero.
// Li and Shao (Statistica Sinica) compare the regularized lasso with it.

package precision

import (
	"context"
	"slices"

	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "lasso-t", Summary: "the lasso, then thresholding",
		Reference: liAndShao, Revision: 2, Distinct: true, Tune: "bic",
		Exceptions: map[methods.Property]string{
			methods.CalmOnNoise: tunedByBIC[methods.CalmOnNoise],
			methods.NoCliff:     "below p = n its grid is longer, and BIC can follow it to an overfit; use tune = ebic there",
		},
		Params: slices.Concat([]param.Spec{penalized.LambdaParam, thresholdParam}, penalized.GridParams("50")),
		Fixed:  func(params param.Values) bool { return penalized.HasLambda(params) && params.Has("threshold") },
		Fit:    fitThresholdedLasso,
	})
}

func fitThresholdedLasso(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	lasso, err := penalized.Plain(ctx, p, params, penalized.Curve{})
	if err != nil {
		return path, err
	}
	var cuts thresholded
	for i, fit := range lasso.Candidates {
		// The cuts at one level form a curve. A given threshold leaves one candidate to a level, and those form one.
		like := methods.Candidate{Status: fit.Status, Level: fit.Level}
		if !params.Has("threshold") {
			like.Curve = i
		}
		cuts.add(p, params, kit.Coefficients(p, fit), like, kit.ByLevel(fit))
	}
	return cuts.path(), nil
}
