// Least angle regression (Efron, Hastie, Johnstone and Tibshirani 2004) moves the coefficients of a set towards their
// least-squares values until an outside column is as correlated with the residual as the members are. That column then
// joins. If a member also leaves when its coefficient reaches zero, the steps end at the knots of the lasso's path:
// the minimisers of ||y - Xb||²/2n + lambda |b|_1 at which the support changes.

package stepwise

import (
	"context"

	"simbench/methods"
	"simbench/param"
)

const larsPaper = "Efron, Hastie, Johnstone and Tibshirani (2004)"

func init() {
	registerLARS("lars", gait{}, "least angle regression")
	registerLARS("lars-lasso", gait{drops: true},
		"the exact lasso path, knot by knot; dropping a column counts as a step")
}

func registerLARS(name string, g gait, summary string) {
	methods.Register(methods.Method{
		Name: name, Summary: summary,
		Reference: larsPaper, Revision: 1, Stepwise: true,
		Params: stepParams("the whole path"), Fixed: hasSteps,
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			return fitLARS(ctx, p, params, g)
		},
	})
}

func fitLARS(ctx context.Context, p *methods.Problem, params param.Values, g gait) (methods.Path, error) {
	// Ties can make drops cycle; no real path comes near this many steps.
	safeguard := 16 * min(p.X.Rows, p.X.Cols)
	unrelaxed := []float64{0}
	curves, err := newWalk(ctx, p, g).curves(ctx, stepLimit(params, safeguard), unrelaxed)
	path := methods.Path{Candidates: curves[0], Ordered: true}
	if len(path.Candidates) > safeguard {
		path.Status = methods.IterationLimit
	}
	return path, err
}
