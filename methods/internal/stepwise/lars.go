package stepwise

import (
	"context"
	"slices"

	"simbench/methods"
	"simbench/param"
)

func init() {
	registerLARS("lars", "least angle regression", false)
	registerLARS("lars-lasso", "the exact lasso path, knot by knot; dropping a column counts as a step", true)
	methods.Register(methods.Method{
		Name: "flash", Summary: "steps a share delta of the way from the lars step to least squares; built from a description, with no reference software to check against",
		Reference: "Radchenko and James (2011)", Revision: 1, Stepwise: true, Fit: fitFLASH,
		Params: slices.Concat(stepParams("n/2"), []param.Spec{
			{Name: "delta", Kind: param.Floats, Default: "0.25", Range: "[0, 1]", Help: "0 is lars and 1 is fs; several values are tuned over"},
			{Name: "relax", Kind: param.Floats, Default: "0", Range: "[0, 1]", Help: "report each fit moved this share of the way to least squares; several values are tuned over"},
			{Name: "drop", Kind: param.Bool, Default: "false", Help: "end a step where a coefficient reaches zero, and drop that column"},
		}),
		Fixed: func(params param.Values) bool { return hasSteps(params) && oneCurve(params) },
		Check: func(params param.Values) error {
			if !oneCurve(params) && (params.Has("level") || params.Has("cv_grid") && params.Text("cv_grid") == "fraction") {
				return &param.Error{Key: "tune", Problem: "this rule follows one path; give a single delta and a single relax"}
			}
			return nil
		},
	})
}

func oneCurve(params param.Values) bool {
	return len(params.Floats("delta")) == 1 && len(params.Floats("relax")) == 1
}

func registerLARS(name, summary string, drops bool) {
	methods.Register(methods.Method{
		Name: name, Summary: summary, Reference: "Efron, Hastie, Johnstone and Tibshirani (2004)",
		Revision: 1, Stepwise: true, Params: stepParams("the whole path"), Fixed: hasSteps,
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			// Ties can make drops cycle; no real path comes near this many steps.
			safeguard := 16 * min(p.X.Rows, p.X.Cols)
			curves, err := newWalk(ctx, p, 0, drops).curves(ctx, stepLimit(params, safeguard), []float64{0})
			path := methods.Path{Candidates: curves[0], Ordered: true}
			if len(path.Candidates) > safeguard {
				path.Status = methods.IterationLimit
			}
			return path, err
		},
	})
}

func fitFLASH(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	path, number := methods.Path{Ordered: true}, 0
	for _, delta := range params.Floats("delta") {
		curves, err := newWalk(ctx, p, delta, params.Bool("drop")).curves(ctx, stepLimit(params, p.X.Rows/2), params.Floats("relax"))
		if err != nil {
			return path, err
		}
		for _, curve := range curves {
			if hasSteps(params) && !oneCurve(params) {
				curve = curve[len(curve)-1:]
			}
			for _, c := range curve {
				c.Curve = number
				path.Candidates = append(path.Candidates, c)
			}
			number++
		}
	}
	return path, nil
}
