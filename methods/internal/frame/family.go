package frame

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// Family is the law of the response.
type Family = likelihood.Family

// The families.
const (
	Gaussian = likelihood.Gaussian
	Binomial = likelihood.Binomial
	Poisson  = likelihood.Poisson
	Cox      = likelihood.Cox
)

// Loss is what a held-out row is scored by.
type Loss string

// The losses, as the key `loss` spells them.
const (
	Deviance          Loss = "deviance" // for a Gaussian response, the squared error
	Misclassification Loss = "class"
)

// prepareResponse checks the raw response, and writes it as methods see it. Only a Gaussian one is centred.
func (f *Frame) prepareResponse() error {
	if f.Family != Gaussian {
		copy(f.Y.Data, f.Raw.Y.Data)
		return f.Family.Check(f.Y)
	}
	for k := range f.means {
		mean, spread := linalg.Standardize(f.Y.Col(k), f.Raw.Y.Col(k), f.Intercept)
		switch {
		case math.IsNaN(spread) || math.IsInf(spread, 0):
			return fmt.Errorf("the response holds NaN or an infinite value; fill it in or leave the row out")
		case spread != 0 && (spread <= 1e-140 || spread >= 1e140):
			return fmt.Errorf(
				"the response varies on a scale of %.1g, whose square cannot be computed; change its units", spread)
		}
		kernel.Scale(spread, f.Y.Col(k))
		f.means[k] = mean
	}
	return nil
}

// Responses is the number of responses. A survival time and its status are one.
func (s Standard) Responses() int { return s.Family.Responses(s.Y.Cols) }

// Descent describes to the engine the regression of the first response on some columns, with a tolerance in units of
// the gradient's scale.
func (s Standard) Descent(x matrix.Dense, tolerance float64) descent.Config {
	config := descent.Config{X: x, Y: s.Y.Col(0), Likelihood: s.Family.Of(s.Y), Tolerance: tolerance * s.Spread()}
	if config.Likelihood != nil {
		config.Intercept = s.Intercept && s.Family != Cox
		config.Tolerance = tolerance * config.Likelihood.Unit()
	}
	return config
}

// nullResidual returns the residual of the model without covariates, up to a constant that centred columns ignore.
func (s Standard) nullResidual() []float64 {
	if s.Family == Poisson && s.Intercept { // whose counts may be far from the mean at η = 0
		return s.Residuals(Linear{Intercepts: []float64{s.Family.Of(s.Y).NullIntercept()}})
	}
	return s.Residuals(Linear{})
}

// Residuals returns the first response less a model's fitted mean; for survival times, the martingale residuals.
func (s Standard) Residuals(l Linear) []float64 {
	residuals, _ := s.evaluated(l)
	return residuals
}

// evaluated also returns the likelihood at the model, or nil for a Gaussian response.
func (s Standard) evaluated(l Linear) ([]float64, likelihood.Likelihood) {
	eta, residuals := s.predictor(l), slices.Clone(s.Y.Col(0))
	law := s.Family.Of(s.Y)
	if law == nil {
		kernel.Axpy(-1, eta, residuals)
	} else {
		law.Evaluate(residuals, eta)
	}
	return residuals, law
}

// Spread is the unit in which coefficients are stated: the root mean square of centred Gaussian responses, or 1 for
// constant ones and for the other families.
func (s Standard) Spread() float64 {
	spread := kernel.Norm(s.Y.Data) / math.Sqrt(float64(len(s.Y.Data)))
	if spread > 0 && s.Family == Gaussian {
		return spread
	}
	return 1
}
