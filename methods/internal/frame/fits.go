package frame

import (
	"context"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods/internal/memo"
)

type marginalsKey struct{}

// Marginals returns X'r/n for the residual r of the model without covariates, for the first response.
func (s Standard) Marginals(ctx context.Context, work *memo.Store) []float64 {
	return memo.Value(ctx, work, marginalsKey{}, func() []float64 {
		marginals := make([]float64, s.X.Cols)
		kernel.MulT(marginals, s.X, s.Family.nullResidual(s.Y.Col(0)))
		kernel.Scale(1/float64(s.X.Rows), marginals)
		return marginals
	})
}

// Unpenalized fits least squares, or logistic regression, on the given columns.
// A column that depends linearly on earlier ones is left out.
func (s Standard) Unpenalized(ctx context.Context, columns []int) (fit Linear, converged bool, err error) {
	fit = s.leastSquares(columns)
	if s.Family == Binomial {
		return s.logistic(ctx, fit.Columns)
	}
	return fit, true, ctx.Err()
}

func (s Standard) leastSquares(columns []int) (fit Linear) {
	m := s.Y.Cols
	for k := range m {
		regression := linalg.NewRegression(s.X, s.Y.Col(k))
		regression.Become(columns)
		if k == 0 {
			fit.Columns = regression.Columns
			fit.Coefficients = make([]float64, len(fit.Columns)*m)
		}
		for i, b := range regression.Coefficients() {
			fit.Coefficients[i*m+k] = b
		}
	}
	return fit
}

func (s Standard) logistic(ctx context.Context, columns []int) (fit Linear, converged bool, err error) {
	solver := descent.New(descent.Config{
		X: linalg.Gather(s.X, columns), Y: s.Y.Col(0), Logistic: true, Intercept: s.Intercept, Tolerance: 1e-10,
	})
	converged = solver.Solve(ctx, descent.Penalty{}) == descent.Converged
	places, coefficients, intercept := solver.Solution()
	for i, place := range places {
		places[i] = columns[place]
	}
	return Linear{places, coefficients, []float64{intercept}}, converged, ctx.Err()
}
