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
		kernel.MulT(marginals, s.X, s.nullResidual())
		kernel.Scale(1/float64(s.X.Rows), marginals)
		return marginals
	})
}

// Unpenalized fits least squares, or the family's likelihood, on the given columns.
// A column that depends linearly on earlier ones is left out.
func (s Standard) Unpenalized(ctx context.Context, columns []int) (fit Linear, converged bool, err error) {
	fit = s.leastSquares(columns)
	if s.Family != Gaussian {
		return s.mostLikely(ctx, fit.Columns)
	}
	return fit, true, ctx.Err()
}

func (s Standard) leastSquares(columns []int) (fit Linear) {
	m := s.Responses()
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

func (s Standard) mostLikely(ctx context.Context, columns []int) (fit Linear, converged bool, err error) {
	x, y, m := linalg.Gather(s.X, columns), s.Y, s.Responses()
	fit, converged = Linear{Columns: columns, Coefficients: make([]float64, len(columns)*m)}, true
	for k := range m {
		s.Y = linalg.Corner(y, 0, k)
		solver := descent.New(s.Descent(x, 1e-10))
		outcome := solver.Solve(ctx, descent.Penalty{})
		converged = converged && outcome == descent.Converged
		places, coefficients, intercept := solver.Solution()
		solver.Release()
		for i, place := range places {
			fit.Coefficients[place*m+k] = coefficients[i]
		}
		fit.Intercepts = append(fit.Intercepts, intercept)
	}
	return fit, converged, ctx.Err()
}
