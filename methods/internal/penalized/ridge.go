package penalized

import (
	"context"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "ridge", Summary: "penalty lambda b²/2; selects every column", Reference: "Hoerl and Kennard (1970)",
		Revision: 1, Binomial: true, Params: PathParams, Fixed: HasLambda, Fit: FitRidge,
		Memory: func(n, p int) float64 { return 8 * float64(p) * float64(2*n+100) },
		Check: func(params param.Values) error {
			if tune := params.Text("tune"); tune == "bic" || tune == "ebic" {
				return &param.Error{Key: "tune", Problem: "a criterion that counts coefficients cannot tune ridge; use validation, split or cv"}
			}
			return nil
		},
	})
}

// FitRidge returns the ridge path, with one level for all responses. The default grid is glmnet's: it starts at
// 1000 times the lasso's top, over the response's spread. One decomposition of X serves every level.
func FitRidge(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	spectrum, err := kit.Spectrum(ctx, p)
	if err != nil {
		return path, err
	}
	var logistic *descent.Solver
	if p.Binomial {
		// The penalty is invariant under rotation, so the fit on the scores is the fit on X.
		logistic = descent.New(descent.Config{X: spectrum.Scores, Y: p.Y.Col(0), Logistic: true, Intercept: p.Intercept, Tolerance: 1e-9})
	}
	all, m := linalg.Every(p.X.Cols), p.Y.Cols
	for _, level := range Grid(p, params, 1000*Top(ctx, p.Whole, nil)/kit.Spread(p.Whole)) {
		fit := methods.Candidate{Level: level, Columns: all, Coefficients: make([]float64, len(all)*m)}
		if p.Binomial {
			rotated, err := solution(ctx, logistic, descent.Penalty{Ridge: level})
			if err != nil {
				return path, err
			}
			kernel.Combine(fit.Coefficients, spectrum.Axes, rotated.Columns, rotated.Coefficients)
			fit.Intercepts, fit.Status = rotated.Intercepts, rotated.Status
		} else {
			for k := range m {
				coefficients, _ := spectrum.Ridge(p.Y.Col(k), float64(p.X.Rows)*level)
				for j, b := range coefficients {
					fit.Coefficients[j*m+k] = b
				}
			}
		}
		path.Candidates = append(path.Candidates, fit)
	}
	return path, ctx.Err()
}
