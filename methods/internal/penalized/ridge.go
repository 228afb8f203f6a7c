// Ridge regression (Hoerl and Kennard 1970) minimises ||y - Xb||²/2n + lambda ||b||²/2, or the same with another
// family's loss. One decomposition of X serves every level.

package penalized

import (
	"cmp"
	"context"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// RidgeParams declares a grid that reaches the best level on either side of p = n, as glmnet's does not.
var RidgeParams = WithRatio(PathParams, "1e-8", "smallest level over largest")

func init() {
	methods.Register(methods.Method{
		Name: "ridge", Summary: "penalty lambda b²/2; selects every column",
		Reference: "Hoerl and Kennard (1970)", Revision: 2, Binomial: true, Poisson: true, Cox: true,
		Params: RidgeParams, Fixed: HasLambda, Check: checkRidge, Fit: FitRidge, Dense: kit.Always,
		Memory: func(n, p int) float64 { return 8 * float64(p) * float64(4*n+200) }, // a fold has its own
		Costs:  []methods.Cost{LikelihoodCost(300, 300), LikelihoodCost(5000, 80)},
	})
}

func checkRidge(params param.Values) error {
	if params.Has("criterion_df") && params.Text("criterion_df") == "count" {
		return &param.Error{
			Key:     "tune",
			Problem: "a criterion that counts coefficients cannot tune ridge; remove criterion_df and criterion_refit",
		}
	}
	return nil
}

// FitRidge returns the ridge path, with one level for all responses. The default grid starts where glmnet's does,
// at 1000 times the lasso's top over the response's spread, unless that still leaves a tenth of the first component.
func FitRidge(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	top, err := ridgeTop(ctx, p.Whole)
	if err != nil {
		return methods.Path{}, err
	}
	levels := Grid(p.Whole, params, top)
	fit := likelihoodRidge
	switch {
	case isLargeAndTall(p) && levels[len(levels)-1] > 1e-9*top:
		fit = tallRidge
	case kit.IsGaussian(p):
		fit = linearRidge
	}
	path, err := fit(ctx, p, levels)
	kit.Describe(&path, kit.ByLevel)
	return path, cmp.Or(err, ctx.Err())
}

// isLargeAndTall reports whether a linear fit should spare the eigenvectors.
func isLargeAndTall(p *methods.Problem) bool {
	const large = 200
	return kit.IsGaussian(p) && p.X.Cols >= large && p.X.Rows >= p.X.Cols && p.Y.Cols == 1
}

type shiftedKey struct{}

func shifted(ctx context.Context, p *methods.Problem) (linalg.Shifted, error) {
	return kit.Shared(ctx, p, shiftedKey{}, func() (linalg.Shifted, error) { return linalg.NewShifted(p.X) })
}

// largestEigenvalue is that of X'X.
func largestEigenvalue(ctx context.Context, p *methods.Problem) (float64, error) {
	if isLargeAndTall(p) {
		system, err := shifted(ctx, p)
		return system.Largest, err
	}
	spectrum, err := kit.Spectrum(ctx, p)
	return kit.LargestMagnitude(spectrum.Values), err
}

func tallRidge(ctx context.Context, p *methods.Problem, levels []float64) (path methods.Path, err error) {
	system, err := shifted(ctx, p)
	if err != nil {
		return path, err
	}
	shifts := make([]float64, len(levels))
	kernel.Affine(shifts, levels, 0, float64(p.X.Rows))
	fits, all := system.Solve(kit.Marginals(ctx, p), shifts), linalg.Every(p.X.Cols)
	kernel.Scale(float64(p.X.Rows), fits.Data)
	for l, level := range levels {
		path.Candidates = append(path.Candidates, methods.Candidate{Level: level, Columns: all, Coefficients: fits.Col(l)})
	}
	return path, nil
}

func ridgeTop(ctx context.Context, whole *methods.Problem) (float64, error) {
	largest, err := largestEigenvalue(ctx, whole)
	curvature := largest / float64(whole.X.Rows)
	switch kit.Family(whole) { // the variance of a row, or a bound on it
	case methods.Binomial:
		curvature /= 4
	case methods.Poisson:
		curvature *= kernel.Sum(whole.Y.Data) / float64(whole.Y.Rows)
	}
	return max(1000*Top(ctx, whole, nil)/kit.Spread(whole), 10*curvature), err
}

func linearRidge(ctx context.Context, p *methods.Problem, levels []float64) (path methods.Path, err error) {
	spectrum, err := kit.Spectrum(ctx, p)
	if err != nil {
		return path, err
	}
	all := linalg.Every(p.X.Cols)
	m := p.Y.Cols
	ridges := make([]linalg.Ridge, m)
	for k := range ridges {
		ridges[k] = spectrum.RidgeOf(p.Y.Col(k))
	}
	for _, level := range levels {
		fit := methods.Candidate{Level: level, Columns: all, Coefficients: make([]float64, len(all)*m)}
		for k, ridge := range ridges {
			coefficients, _ := ridge(float64(p.X.Rows) * level)
			for j, b := range coefficients {
				fit.Coefficients[j*m+k] = b
			}
		}
		path.Candidates = append(path.Candidates, fit)
	}
	return path, nil
}

// likelihoodRidge fits the scores of X and rotates the answer back, as the penalty is invariant under rotation.
func likelihoodRidge(ctx context.Context, p *methods.Problem, levels []float64) (path methods.Path, err error) {
	spectrum, err := kit.Spectrum(ctx, p)
	if err != nil {
		return path, err
	}
	solver := descent.New(kit.Descent(p, spectrum.Scores(len(spectrum.Values)), 1e-9))
	all := linalg.Every(p.X.Cols)
	for _, level := range levels {
		rotated := solution(ctx, solver, descent.Penalty{Ridge: level})
		if err := ctx.Err(); err != nil {
			return path, err
		}
		coefficients := make([]float64, len(all))
		kernel.Combine(coefficients, spectrum.Axes, rotated.Columns, rotated.Coefficients)
		path.Candidates = append(path.Candidates, methods.Candidate{
			Columns:      all,
			Coefficients: coefficients,
			Intercepts:   rotated.Intercepts,
			Status:       rotated.Status,
			Level:        level,
		})
	}
	return path, nil
}
