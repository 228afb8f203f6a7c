package metrics

import (
	"errors"

	"simbench/designs"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/stats"
	"simbench/param"
)

// needsExactRisk is what R = (b - β)'Σ(b - β) and sigma² need.
const needsExactRisk = TrueCoefficients | GaussianResponse | Covariance | NoiseLevel | OneResponse

// riskMetrics compare a fit's mean with the true one.
var riskMetrics = []Metric{
	{Name: "model_error", Better: Lower, Score: modelError, suits: suitsModelError,
		Summary: "R = (b - β)'Σ(b - β), exact from the design's covariance or, where that is not known, " +
			"from the test rows. It leaves out the intercept and the columns' means. " +
			"For a binomial or Poisson response, the mean squared error of its mean on the test rows"},
	{Name: "in_sample_error", Better: Lower, suits: suitsMean,
		Summary: "mean squared difference of the fitted from the true mean on the training rows, intercepts included",
		Score: func(fit Fit, truth *Truth, _ param.Values) float64 {
			return truth.errorOfMean(fit, truth.X.Col, truth.X.Rows)
		}},
	{Name: "relative_test_error", Summary: "(R + sigma²)/sigma², with R as in model_error: 1 is perfect",
		Better: Lower, Needs: needsExactRisk, suits: suitsOneSigma,
		Score: func(fit Fit, truth *Truth, _ param.Values) float64 {
			return 1 + truth.errorSize(fit.Linear, truth.Variance)/(truth.Sigma*truth.Sigma)
		}},
	{Name: "pve", Summary: "proportion of variance explained: 1 - (R + sigma²)/(β'Σβ + sigma²)",
		Better: Higher, Needs: needsExactRisk, suits: suitsOneSigma,
		Score: func(fit Fit, truth *Truth, _ param.Values) float64 {
			risk, signal := truth.errorSize(fit.Linear, truth.Variance), truth.errorSize(designs.Linear{}, truth.Variance)
			return (signal - risk) / (signal + truth.Sigma*truth.Sigma)
		}},
}

// scoresMean reports whether the model error is that of the response's mean, and not of the linear predictor.
func scoresMean(model *designs.Model) bool {
	return model.Family == designs.Binomial || model.Family == designs.Poisson
}

func hasExactRisk(model *designs.Model) bool { return !scoresMean(model) && model.HasCovariance }

func suitsMean(model *designs.Model) error {
	if model.Family == designs.Cox {
		return errors.New("a mean, which a Cox fit does not estimate; use model_error")
	}
	return nil
}

func suitsModelError(model *designs.Model) error {
	if !hasExactRisk(model) && model.Test == 0 {
		return errors.New("test rows, unless the response is Gaussian and the covariance known; " +
			"add test = ROWS under [data]")
	}
	return nil
}

func suitsOneSigma(model *designs.Model) error {
	switch {
	case !model.HasSigma:
		return errors.New("one noise level; give sigma, snr or r2")
	case model.HeavyNoise:
		return errors.New("noise with a variance; use model_error")
	}
	return nil
}

func modelError(fit Fit, truth *Truth, _ param.Values) float64 {
	model := truth.Model
	switch {
	case hasExactRisk(model):
		return truth.errorSize(fit.Linear, truth.Variance)
	case scoresMean(model):
		return truth.errorOfMean(fit, truth.Test().Col, model.Test)
	}
	return truth.errorSize(fit.Linear, func(columns []int, weights []float64) float64 {
		gaps := designs.Linear{Columns: columns, Coefficients: weights, Intercepts: []float64{0}}
		_, deviation := stats.Mean(gaps.Predict(truth.Test().Col, model.Test).Data)
		return deviation * deviation
	})
}

// means returns the mean of the response that a model of some family gives on some rows.
func means(l designs.Linear, family designs.Family, column func(j int) []float64, rows int) []float64 {
	values := l.Predict(column, rows).Data
	for i, eta := range values {
		values[i] = likelihood.Family(family).Mean(eta)
	}
	return values
}

// errorOfMean is the mean over some rows of the squared gap between the fitted and the true mean, summed over the
// responses.
func (t *Truth) errorOfMean(fit Fit, column func(j int) []float64, rows int) float64 {
	gaps := means(fit.Linear, fit.Family, column, rows)
	kernel.Axpy(-1, means(t.Linear, t.Model.Family, column, rows), gaps)
	return kernel.Dot(gaps, gaps) / float64(rows)
}
