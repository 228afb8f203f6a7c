// FarmSelect (Fan, Ke and Wang 2020) takes the columns' leading principal components for common factors. It projects
// them out of X and y, standardises what is left, and there minimises ||y - Xb||²/2n plus SCAD or the lasso.

package precision

import (
	"context"
	"slices"
	"strconv"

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
	own := []param.Spec{
		{Name: "penalty", Kind: param.Text, Default: "scad", Choices: []string{"scad", "lasso"},
			Help: "the penalty; SCAD has a = 3.7"},
		{Name: "factors", Kind: param.Int, Range: "[0, inf)",
			Help: "number of components; if absent, where the ratio of successive eigenvalues is largest"},
		{Name: "projected_folds", Kind: param.Int, Range: "[2, inf)", Choices: []string{"auto"},
			Help: "tune by cross-validation on the projected data, as the FarmSelect package does; " +
				"auto is its ceil(n/3)"},
	}
	methods.Register(methods.Method{
		Name:      "farm-select",
		Summary:   "projects the leading principal components out of the data, then fits SCAD or the lasso",
		Reference: "Fan, Ke and Wang (2020)", Revision: 3, Distinct: true,
		Params: slices.Concat(penalized.PathParams, own), Fit: fitFarm,
		Fixed: func(params param.Values) bool { return penalized.HasLambda(params) || params.Has("projected_folds") },
		Exceptions: map[methods.Property]string{
			methods.NoCliff: "it always removes a factor, and on columns that have none the number it removes, " +
				"with their share of the signal, is erratic; give factors = 0 there",
		},
		Costs:  []methods.Cost{penalized.SaturationCost},
		Memory: func(n, p int) float64 { return 48 * float64(n) * float64(p) },
	})
}

// farmCurves holds the penalties, by the names of the methods that fit them.
var farmCurves = map[string]penalized.Curve{
	"lasso": {},
	"scad":  {Shape: descent.SCAD, Knot: penalized.UsualKnot},
}

func fitFarm(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	whole, err := defactor(ctx, p.Whole, params)
	if err != nil {
		return methods.Path{}, err
	}
	projected, err := defactor(ctx, p, params)
	if err != nil {
		return methods.Path{}, err
	}
	if params.Has("projected_folds") && !penalized.HasLambda(params) {
		path, err := kit.Single(projected.crossValidated(ctx, params))
		kit.Describe(&path, kit.ByLevel)
		return path, err
	}
	curve := farmCurves[params.Text("penalty")].On(whole.problem, params, penalized.Top(ctx, whole.problem, nil))
	path, err := curve.Path(ctx, projected.problem)
	path.Limits = penalized.ShortGrid(projected.problem, path, 2*slices.Min(curve.Levels))
	for i, c := range path.Candidates {
		path.Candidates[i] = projected.restore(c)
	}
	return path, err
}

// defactored is a problem without its leading components, standardised anew.
type defactored struct {
	problem *methods.Problem
	restore func(methods.Candidate) methods.Candidate
}

type defactoredKey struct {
	estimated bool // the number of factors is not given
	factors   int
}

func defactor(ctx context.Context, p *methods.Problem, params param.Values) (defactored, error) {
	key := defactoredKey{estimated: !params.Has("factors"), factors: params.Int("factors")}
	return kit.Shared(ctx, p, key, func() (defactored, error) {
		spectrum, err := kit.Spectrum(ctx, p)
		if err != nil {
			return defactored{}, err
		}
		count := min(key.factors, len(spectrum.Values))
		if key.estimated {
			count = factorCount(spectrum.Values, min(p.X.Rows, p.X.Cols)/2)
		}
		problem, restore, err := p.Derive(projectOut(p.X, spectrum, count), projectOut(p.Y, spectrum, count))
		return defactored{problem, restore}, err
	})
}

// factorCount returns the k, up to most, at which the ratio of the k-th eigenvalue to the next is largest.
func factorCount(eigenvalues []float64, most int) (count int) {
	largest := 0.0
	for k := 1; k <= most && k < len(eigenvalues); k++ {
		ratio := eigenvalues[k-1] / eigenvalues[k]
		if ratio > largest {
			count, largest = k, ratio
		}
	}
	return count
}

// projectOut returns a copy of a without the first count components. A column that they explain becomes zero.
func projectOut(a matrix.Dense, spectrum linalg.Spectrum, count int) matrix.Dense {
	a.Data = slices.Clone(a.Data)
	scores := spectrum.Scores(count)
	for j := range a.Cols {
		column := a.Col(j)
		before := kernel.Dot(column, column)
		for k, squaredLength := range spectrum.Values[:count] {
			kernel.Axpy(-kernel.Dot(scores.Col(k), column)/squaredLength, scores.Col(k), column)
		}
		if kernel.Dot(column, column) <= linalg.Dependent*before {
			clear(column)
		}
	}
	return a
}

// crossValidated tunes the penalty on folds of the projected rows, so that no fold estimates the factors anew.
func (d defactored) crossValidated(ctx context.Context, params param.Values) (methods.Candidate, error) {
	folds := params.Text("projected_folds")
	if folds == "auto" {
		folds = strconv.Itoa(max(2, (d.problem.X.Rows+2)/3))
	}
	given := params.Changed()
	delete(given, "penalty")
	delete(given, "factors")
	delete(given, "projected_folds")
	given["folds"] = folds
	choice, err := kit.Tuned(ctx, d.problem, params.Text("penalty"), given)
	if err != nil {
		return methods.Candidate{}, err
	}
	return d.restore(choice), nil
}
