package methods

import (
	"context"
	"fmt"
	"math"

	"simbench/internal/numeric/linalg"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/tuning"
)

// sigma returns the noise level that the plan's rule asks for, and what bounded the fit behind an estimate.
func (p pipeline) sigma(ctx context.Context, f *frame.Frame) (sigma float64, limits []Limit, err error) {
	source := p.rule.Sigma.Source
	estimate := lassoResidualFit
	switch {
	case source == tuning.GivenSigma:
		return p.rule.Sigma.Value, nil, nil
	case source == tuning.TrueSigma:
		return p.truth.Sigma, nil, nil
	case source == tuning.OLSSigma || source == tuning.AutoSigma && f.X.Rows >= 2*f.X.Cols:
		estimate = fullResidualFit
	}
	fit, freedom, err := estimate(ctx, f)
	if err != nil {
		return 0, nil, fmt.Errorf("estimating sigma: %w", err)
	}
	for _, l := range fit.Limits {
		limits = append(limits, Limit{l.Status, "in the lasso that estimates sigma, " + l.Cause, "give sigma as a number"})
	}
	// A saturated or exact fit says nothing of the noise; the floors keep the estimate positive.
	variance := f.TrainingLoss(make([]float64, f.X.Rows), fit.linear()) / float64(max(freedom, 1))
	return max(math.Sqrt(variance), 1e-10*f.Spread()), limits, nil
}

// fullResidualFit returns least squares on all columns, and the degrees of freedom of its residuals.
func fullResidualFit(ctx context.Context, f *frame.Frame) (fit Candidate, freedom int, err error) {
	full, _, err := f.Unpenalized(ctx, linalg.Every(f.X.Cols))
	freedom = f.X.Rows - len(full.Columns)
	if f.Intercept {
		freedom--
	}
	return fit.with(full), freedom, err
}

// lassoResidualFit returns the cross-validated lasso, and n - 2 less its size.
func lassoResidualFit(ctx context.Context, f *frame.Frame) (fit Candidate, freedom int, err error) {
	lasso, err := Lookup("lasso")
	if err != nil {
		return fit, 0, err
	}
	plan, err := NewPlan(lasso, nil)
	if err != nil {
		return fit, 0, err
	}
	fit, err = plan.chooseOn(ctx, f)
	return fit, f.X.Rows - len(fit.linear().Support()) - 2, err
}
