package precision

import (
	"context"
	"fmt"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "farm-select", Summary: "projects the leading principal components out of the data, then fits SCAD or the lasso",
		Reference: "Fan, Ke and Wang (2020)", Revision: 1, Fit: fitFarm,
		Params: slices.Concat(penalized.PathParams, []param.Spec{
			{Name: "penalty", Kind: param.Text, Default: "scad", Choices: []string{"scad", "lasso"}, Help: "the penalty; SCAD has a = 3.7"},
			{Name: "factors", Kind: param.Int, Range: "[0, inf)", Help: "number of components; if absent, where the ratio of successive eigenvalues is largest"},
			{Name: "projected_folds", Kind: param.Int, Range: "[2, inf)", Choices: []string{"auto"},
				Help: "tune by cross-validation on the projected data, as the FarmSelect package does; auto is its ceil(n/3)"},
		}),
		Fixed:  func(params param.Values) bool { return penalized.HasLambda(params) || params.Has("projected_folds") },
		Memory: func(n, p int) float64 { return 48 * float64(n) * float64(p) },
	})
}

func factorCount(values []float64, most int) (count int) {
	for k := 1; k <= most && k < len(values); k++ {
		if count == 0 || values[k-1]/values[k] > values[count-1]/values[count] {
			count = k
		}
	}
	return count
}

type derived struct {
	*methods.Problem
	restore func(methods.Candidate) methods.Candidate
}

// defactored returns the problem without its leading components, standardised anew.
func defactored(ctx context.Context, p *methods.Problem, params param.Values) (derived, error) {
	return methods.Shared(ctx, p, "simbench/defactored "+params.Text("factors"), func() (derived, error) {
		spectrum, err := kit.Spectrum(ctx, p)
		if err != nil {
			return derived{}, err
		}
		count := factorCount(spectrum.Values, min(p.X.Rows, p.X.Cols)/2)
		if params.Has("factors") {
			count = min(params.Int("factors"), len(spectrum.Values))
		}
		project := func(a matrix.Dense) matrix.Dense {
			a.Data = slices.Clone(a.Data)
			for j := range a.Cols {
				column := a.Col(j)
				before := kernel.Dot(column, column)
				for k, value := range spectrum.Values[:count] {
					kernel.Axpy(-kernel.Dot(spectrum.Scores.Col(k), column)/value, spectrum.Scores.Col(k), column)
				}
				if kernel.Dot(column, column) <= linalg.Dependent*before {
					clear(column)
				}
			}
			return a
		}
		problem, restore, err := p.Derive(project(p.X), project(p.Y))
		return derived{problem, restore}, err
	})
}

func fitFarm(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	whole, err := defactored(ctx, p.Whole, params)
	if err != nil {
		return path, err
	}
	inner, err := defactored(ctx, p, params)
	if err != nil {
		return path, err
	}
	if params.Has("projected_folds") && !penalized.HasLambda(params) {
		given := params.Changed()
		delete(given, "penalty")
		delete(given, "factors")
		delete(given, "projected_folds")
		if given["folds"] = params.Text("projected_folds"); given["folds"] == "auto" {
			given["folds"] = fmt.Sprint(max(2, (p.X.Rows+2)/3))
		}
		choice, err := kit.Tuned(ctx, inner.Problem, params.Text("penalty"), given)
		if err != nil {
			return path, err
		}
		return kit.Single(inner.restore(choice), nil)
	}
	problem, curve := *inner.Problem, penalized.Curve{}
	if problem.Whole = whole.Problem; params.Text("penalty") == "scad" {
		curve = penalized.Curve{Shape: descent.SCAD, Knot: 3.7}
	}
	path, err = penalized.Weighted(ctx, &problem, params, curve, nil)
	for i, c := range path.Candidates {
		path.Candidates[i] = inner.restore(c)
	}
	return path, err
}
