package frame

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
)

// Family is the law of the response. All that depends on it, beside a method's own solver, is in this file.
type Family string

// The families, as the key `family` spells them.
const (
	Gaussian Family = "gaussian"
	Binomial Family = "binomial"
)

// Loss is what a held-out row is scored by.
type Loss string

// The losses, as the key `loss` spells them.
const (
	Deviance          Loss = "deviance" // for a Gaussian response, the squared error
	Misclassification Loss = "class"
)

// prepare checks a response and writes it to dst as methods see it. It returns the mean that was taken off.
func (family Family) prepare(dst, y []float64, intercept bool) (mean float64, err error) {
	if family == Binomial {
		row := slices.IndexFunc(y, func(v float64) bool { return v != 0 && v != 1 })
		if row >= 0 {
			return 0, fmt.Errorf("a binomial response must be 0 or 1, but row %d has %g; recode it", row+1, y[row])
		}
		copy(dst, y)
		return 0, nil
	}
	mean, spread := linalg.Standardize(dst, y, intercept)
	switch {
	case math.IsNaN(spread) || math.IsInf(spread, 0):
		return 0, fmt.Errorf("the response holds NaN or an infinite value; fill it in or leave the row out")
	case spread != 0 && (spread <= 1e-140 || spread >= 1e140):
		return 0, fmt.Errorf(
			"the response varies on a scale of %.1g, whose square cannot be computed; change its units", spread)
	}
	kernel.Scale(spread, dst)
	return mean, nil
}

// nullResidual returns the residual of the model without covariates, up to a constant that centred columns ignore.
func (family Family) nullResidual(y []float64) []float64 {
	residual := slices.Clone(y)
	if family == Binomial {
		kernel.Affine(residual, residual, 0.5, 1)
	}
	return residual
}

// rootWeights returns the root of the variance function at each row's fitted mean.
func (family Family) rootWeights(y, residuals []float64) []float64 {
	roots := slices.Repeat([]float64{1}, len(y))
	if family == Binomial {
		for i := range roots {
			mean := y[i] - residuals[i]
			roots[i] = math.Sqrt(max(mean*(1-mean), 0))
		}
	}
	return roots
}

// addLoss adds to dst each row's loss, for the linear predictor mean + eta.
func (family Family) addLoss(dst, eta, y []float64, mean float64, loss Loss) {
	switch {
	case family == Gaussian:
		for i, v := range eta {
			dst[i] += (y[i] - mean - v) * (y[i] - mean - v)
		}
	case loss == Misclassification:
		for i, v := range eta {
			if (v > 0) != (y[i] == 1) {
				dst[i]++
			}
		}
	default:
		for i, v := range eta {
			dst[i] += stats.BinomialDeviance(v, y[i])
		}
	}
}

// Spread is the unit in which tolerances are stated: the root mean square of the centred responses,
// or 1 for a binomial or constant response.
func (s Standard) Spread() float64 {
	spread := kernel.Norm(s.Y.Data) / math.Sqrt(float64(len(s.Y.Data)))
	if spread > 0 && s.Family == Gaussian {
		return spread
	}
	return 1
}
