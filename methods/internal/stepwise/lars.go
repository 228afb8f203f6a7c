// Least angle regression (Efron, Hastie, Johnstone and Tibshirani 2004) moves the coefficients of a set towards their
// least-squares values until an outside column is as correlated with the residual as the members are. That column then
// joins. If a member also leaves when its coefficient reaches zero, the steps end at the knots of the lasso's path:
// the minimisers of ||y - Xb||²/2n + lambda |b|_1 at which the support changes.

package stepwise

import (
	"context"
	"math"

	"simbench/methods"
	"simbench/methods/internal/kit"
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
		Reference: larsPaper, Revision: 2, Distinct: true, Stepwise: true,
		Params: stepParams("the whole path"), Fixed: hasSteps, Headroom: knotsMemory,
		Costs: []methods.Cost{{Rows: 1000, Columns: 1000, OfPath: true, Reason: "it visits every knot of the path"}},
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			return fitLARS(ctx, p, params, g)
		},
	})
}

// knotsMemory allows for the fit at every knot of a path, and of a fold's beside it.
func knotsMemory(params param.Values, s methods.Shape) float64 {
	size := min(s.Rows, s.Screened)
	return 48 * float64(size) * float64(min(size, stepLimit(params, size)))
}

// LassoAfter returns the fit of lars-lasso after so many steps, or at the end of its path.
func LassoAfter(ctx context.Context, p *methods.Problem, steps int) (methods.Candidate, error) {
	curves, err := newWalk(ctx, p, gait{drops: true}).curves(ctx, steps, []float64{0})
	return curves[0][len(curves[0])-1], err
}

func fitLARS(ctx context.Context, p *methods.Problem, params param.Values, g gait) (methods.Path, error) {
	unrelaxed := []float64{0}
	steps := stepLimit(params, math.MaxInt)
	w := newWalk(ctx, forSteps(ctx, p, steps), g)
	curves, err := w.curves(ctx, steps, unrelaxed)
	path := methods.Path{Candidates: curves[0], Ordered: true, Settings: kit.ByStep, Status: w.status}
	path.Complete = w.ended(len(path.Candidates)-1, steps)
	return path, err
}
