package penalized

import (
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/tuning"
	"simbench/param"
)

// AdaptiveParams declares the grid of a penalty whose weights come from an initial estimate. Its top grows with the
// square of the largest coefficient, so glmnet's ratio would end it before the small ones enter.
func AdaptiveParams(specs []param.Spec) []param.Spec {
	return WithRatio(specs, "0.0001", "smallest level over largest; at the default or below, the grid goes on, "+
		"in the same steps, while a clear effect of the initial fit is still held back")
}

// reaching extends a grid of the usual length until every column that stands out from the noise in the initial
// estimate bears a level below a tenth of its standard error, s/sqrt(n).
func reaching(
	whole *methods.Problem, params param.Values, levels, weights []float64, start methods.Candidate,
) []float64 {
	const (
		evident = 3 // standard errors
		longest = 4 // times the usual grid
	)
	if HasLambda(params) || params.Float("lambda_ratio") > tallRatio {
		return levels
	}
	standardError := kernel.Norm(kit.Residuals(whole, start)) / float64(whole.X.Rows)
	solver := kit.Descent(whole, whole.X, PathTolerance)
	curvature := 1.0 // turns a coefficient into a pull
	if solver.Likelihood != nil {
		curvature = solver.Likelihood.Unit()
	}
	heaviest := 0.0
	for i, j := range start.Columns {
		if curvature*math.Abs(start.Coefficients[i]) > evident*standardError {
			heaviest = max(heaviest, weights[j])
		}
	}
	// Below the solver's tolerance, levels no longer differ.
	enough := max(standardError/10, solver.Tolerance)
	step, most := levels[1]/levels[0], longest*len(levels)
	for len(levels) < most && levels[len(levels)-1]*heaviest > enough {
		levels = append(levels, levels[len(levels)-1]*step)
	}
	return levels
}

// ShortGrid returns the limit of a path whose last fit still leaves out a clear effect, with a pull of at most so
// much. It is for a method whose levels are not on the scale of the lasso's on the same data, by which the tuning
// rules would judge that.
func ShortGrid(p *methods.Problem, path methods.Path, pull float64) []methods.Limit {
	if len(path.Candidates) < 2 || !kit.LeavesSignal(p, path.Candidates[len(path.Candidates)-1], pull) {
		return nil
	}
	return []methods.Limit{{Status: methods.GridEnd, Cause: tuning.BelowGrid, Remedy: "lower lambda_ratio"}}
}
