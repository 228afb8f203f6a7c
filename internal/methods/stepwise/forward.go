// Package stepwise registers the methods that take one column at a time.
package stepwise

import (
	"context"
	"slices"

	"simbench/internal/linalg"
	"simbench/methods"
	"simbench/param"
)

func stepParams(usualLimit string) []param.Spec {
	return []param.Spec{
		{Name: "steps", Kind: param.Int, Range: "[0, inf)", Help: "report the fit after this many steps, in place of tuning"},
		{Name: "max_steps", Kind: param.Int, Range: "[1, inf)", Help: "length of the path that is tuned; " + usualLimit + " if absent"},
	}
}

func hasSteps(params param.Values) bool { return params.Has("steps") }

// stepLimit is the number of steps that the parameters ask for.
func stepLimit(params param.Values, usual int) int {
	for _, name := range []string{"steps", "max_steps"} {
		if params.Has(name) {
			return params.Int(name)
		}
	}
	return usual
}

func init() {
	registerForward("fr", "forward regression: adds the column that lowers the RSS most", "Wang (2009)", true)
	registerForward("fs", "forward selection: adds the column most correlated with the residual", "Efron, Hastie, Johnstone and Tibshirani (2004)", false)
}

func registerForward(name, summary, reference string, rescaled bool) {
	methods.Register(methods.Method{
		Name: name, Summary: summary, Reference: reference, Revision: 1, Tune: "ebic", Stepwise: true,
		Params: stepParams("n/2"), Fixed: hasSteps,
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			projection := linalg.NewProjection(p.X, p.Y.Col(0))
			return forward(ctx, projection, stepLimit(params, p.X.Rows/2), func() int { return projection.Best(rescaled) })
		},
	})
}

// forward adds the columns that next names, until it returns -1, and fits least squares after each.
func forward(ctx context.Context, projection *linalg.Projection, steps int, next func() int) (methods.Path, error) {
	path := methods.Path{Candidates: []methods.Candidate{{}}, Ordered: true}
	for len(projection.Columns) < steps && !projection.Exhausted() && ctx.Err() == nil {
		j := next()
		if j < 0 {
			break
		}
		if projection.Add(j) {
			path.Candidates = append(path.Candidates,
				methods.Candidate{Columns: slices.Clone(projection.Columns), Coefficients: projection.Coefficients()})
		}
	}
	return path, ctx.Err()
}
