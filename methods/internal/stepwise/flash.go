// FLASH (Radchenko and James 2011) adds the column most correlated with the residual, and moves the set's
// coefficients towards their least-squares values. Where least angle regression would stop at a share s of that way,
// it goes on to s + delta (1 - s). So delta = 0 is lars, and delta = 1 is forward selection.

package stepwise

import (
	"context"
	"slices"
	"strconv"

	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	own := []param.Spec{
		{Name: "delta", Kind: param.Floats, Default: "0.25", Range: "[0, 1]",
			Help: "0 is lars and 1 is fs; several values are tuned over"},
		{Name: "relax", Kind: param.Floats, Default: "0", Range: "[0, 1]",
			Help: "report each fit moved this share of the way to least squares; several values are tuned over"},
		{Name: "drop", Kind: param.Bool, Default: "false",
			Help: "end a step where a coefficient reaches zero, and drop that column"},
	}
	methods.Register(methods.Method{
		Name: "flash",
		Summary: "steps a share delta of the way from the lars step to least squares; " +
			"built from a description, with no reference software to check against",
		Reference: "Radchenko and James (2011)", Revision: 2, Distinct: true, Stepwise: true,
		Params: slices.Concat(stepParams("n/2"), own), Check: checkFLASH, Fit: fitFLASH,
		Fixed: func(params param.Values) bool { return hasSteps(params) && oneCurve(params) },
	})
}

func oneCurve(params param.Values) bool {
	return len(params.Floats("delta")) == 1 && len(params.Floats("relax")) == 1
}

func checkFLASH(params param.Values) error {
	sequential := params.Has("level") // which only the sequential tests have
	byFraction := params.Has("cv_grid") && params.Text("cv_grid") == "fraction"
	if (sequential || byFraction) && !oneCurve(params) {
		return &param.Error{Key: "tune", Problem: "this rule follows one path; give a single delta and a single relax"}
	}
	return nil
}

// fitFLASH returns a curve for each pair of delta and relax.
func fitFLASH(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	path := methods.Path{Ordered: true, Complete: true}
	type point struct {
		step         int
		delta, relax float64
	}
	var points []point // by candidate
	path.Settings = func(i int) methods.Settings {
		at := points[i]
		return methods.Settings{"steps": strconv.Itoa(at.step), "delta": kit.Spell(at.delta), "relax": kit.Spell(at.relax)}
	}
	steps := stepLimit(params, p.Whole.X.Rows/2)
	relaxations := params.Floats("relax")
	onlyEnds := hasSteps(params) && !oneCurve(params) // the rule then picks a curve, and not a step
	for d, delta := range params.Floats("delta") {
		g := gait{delta: delta, drops: params.Bool("drop")}
		w := newWalk(ctx, forSteps(ctx, p, steps), g)
		curves, err := w.curves(ctx, steps, relaxations)
		if err != nil {
			return path, err
		}
		path.Status = max(path.Status, w.status)
		path.Complete = path.Complete && w.ended(len(curves[0])-1, steps)
		for r, curve := range curves {
			for step, c := range curve {
				if onlyEnds && step < len(curve)-1 {
					continue
				}
				points = append(points, point{step, delta, relaxations[r]})
				c.Curve = d*len(relaxations) + r
				path.Candidates = append(path.Candidates, c)
			}
		}
	}
	return path, nil
}
