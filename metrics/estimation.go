package metrics

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/designs"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/param"
)

// estimationMetrics look at a fit's coefficients b, beside the true β.
var estimationMetrics = []Metric{
	{Name: "l2", Summary: "length of the coefficient error, on the original scale, without the intercept",
		Better: Lower,
		Score:  func(fit Fit, truth *Truth, _ param.Values) float64 { return math.Sqrt(squaredError(fit, truth)) }},
	{Name: "l2_sq", Summary: "the square of l2", Better: Lower,
		Score: func(fit Fit, truth *Truth, _ param.Values) float64 { return squaredError(fit, truth) }},
	{Name: "l1", Summary: "sum of the coefficients' absolute errors, without the intercept", Better: Lower,
		Score: func(fit Fit, truth *Truth, _ param.Values) float64 {
			return truth.errorSize(fit.Linear, func(_ []int, d []float64) float64 { return floats.Norm(d, 1) })
		}},
	coefficient(1),
	{Name: "relative_risk", Better: Lower, Needs: TrueCoefficients | Signal | Covariance, Score: relativeRisk,
		Summary: "(b - β)'Σ(b - β) / β'Σβ, exact from the design's covariance: 0 is perfect, 1 the empty model"},
	{Name: "violate", Share: true, Needs: OneResponse, Score: violation,
		Summary: "share of replicates in which the fit's support and signs violate the irrepresentable condition",
		Params: []param.Spec{
			{Name: "violate_below", Kind: param.Int, Default: "1", Range: "[0, inf)",
				Help: "a fit with fewer columns counts as a violation in violate"},
		}},
	{Name: "eta", Needs: TrueCoefficients | Signal | OneResponse,
		Summary: "1 less the irrepresentable statistic of the true support: positive when the lasso can recover it",
		Score:   func(_ Fit, truth *Truth, _ param.Values) float64 { return 1 - truth.irrepresentable(truth.Linear) }},
}

// errorSize adds a function of b - β over the responses.
func (t *Truth) errorSize(fit designs.Linear, form func(columns []int, weights []float64) float64) (total float64) {
	columns := slices.Concat(fit.Columns, t.Columns)
	slices.Sort(columns)
	columns = slices.Compact(columns)
	difference := make([]float64, len(columns))
	for k := range t.Model.Responses {
		for i, j := range columns {
			difference[i] = fit.Coefficient(j, k) - t.Coefficient(j, k)
		}
		total += form(columns, difference)
	}
	return total
}

func squaredError(fit Fit, truth *Truth) float64 {
	return truth.errorSize(fit.Linear, func(_ []int, d []float64) float64 { return kernel.Dot(d, d) })
}

func relativeRisk(fit Fit, truth *Truth, _ param.Values) float64 {
	return truth.errorSize(fit.Linear, truth.Variance) / truth.errorSize(designs.Linear{}, truth.Variance)
}

// irrepresentable is the statistic of Zhao and Yu (2006) for a model's support and signs, on the training rows.
func (t *Truth) irrepresentable(l designs.Linear) float64 {
	if t.standardised.Data == nil {
		t.standardised = linalg.Standardized(t.X)
	}
	return linalg.Irrepresentable(t.standardised, l.Columns, l.Coefficients)
}

func violation(fit Fit, truth *Truth, params param.Values) float64 {
	return indicator(len(fit.Columns) < params.Int("violate_below") || truth.irrepresentable(fit.Linear) >= 1)
}
