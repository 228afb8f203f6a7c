// Package likelihood holds the losses of the responses that are not Gaussian, as functions of the linear predictor η.
package likelihood

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Family is the law of a response.
type Family string

// The families, as the key `family` spells them.
const (
	Gaussian Family = "gaussian"
	Binomial Family = "binomial"
	Poisson  Family = "poisson"
	Cox      Family = "cox" // its one response has two columns: the time, and 1 for an event or 0 if it is censored
)

// Names lists the families.
func Names() []string {
	return []string{string(Gaussian), string(Binomial), string(Poisson), string(Cox)}
}

// Likelihood is the loss of one response: its deviance over 2n. It keeps state, and belongs to one goroutine.
type Likelihood interface {
	// Evaluate returns the loss, and writes -n times its gradient in η to residual.
	Evaluate(residual, eta []float64) float64
	// AddDeviances adds to dst each row's share of the deviance.
	AddDeviances(dst, eta []float64)

	// FixHessian takes H, which is n times the Hessian in η, at the last evaluation.
	FixHessian()
	// Weigh sets dst = Hx.
	Weigh(dst, x []float64)
	// Root sets dst = Ax, for a square A with A'A = H/n.
	Root(dst, x []float64)

	// NullIntercept is that of the model without covariates.
	NullIntercept() float64
	// Unit is the scale of the gradient, in which tolerances are stated.
	Unit() float64
	// Saturation is the loss below which a fit all but interpolates, so that its path ends.
	Saturation() float64
}

// Of returns the likelihood of a checked response, or nil for a Gaussian one.
func (f Family) Of(y matrix.Dense) Likelihood {
	switch f {
	case Binomial:
		return newLogistic(y.Col(0))
	case Poisson:
		return newPoisson(y.Col(0))
	case Cox:
		return newCox(y.Col(0), y.Col(1))
	}
	return nil
}

// Responses is the number of responses that so many columns hold.
func (f Family) Responses(columns int) int {
	if f == Cox {
		return 1
	}
	return columns
}

// Mean is the mean of the response at a linear predictor. A survival time has none without a baseline hazard.
func (f Family) Mean(eta float64) float64 {
	switch f {
	case Binomial:
		return 1 / (1 + math.Exp(-eta))
	case Poisson:
		return math.Exp(eta)
	case Cox:
		return math.NaN()
	}
	return eta
}

// Check refuses values that a response of the family cannot take.
func (f Family) Check(y matrix.Dense) error {
	isBinary := func(v float64) bool { return v == 0 || v == 1 }
	isSize := func(v float64) bool { return v >= 0 && v < 1e100 }
	switch {
	case f == Binomial:
		return require(y.Data, y.Rows, isBinary, "a binomial response must be 0 or 1")
	case f == Poisson:
		return require(y.Data, y.Rows, isSize, "a Poisson response must be 0 or more")
	case f != Cox:
		return nil
	case y.Cols != 2:
		return errors.New("a Cox response has two columns, the time and then the status; give both")
	}
	if err := require(y.Col(0), y.Rows, isSize, "a survival time must be 0 or more"); err != nil {
		return err
	}
	return require(y.Col(1), y.Rows, isBinary, "the status, which follows the time, must be 1 for an event and else 0")
}

func require(values []float64, rows int, valid func(float64) bool, rule string) error {
	i := slices.IndexFunc(values, func(v float64) bool { return !valid(v) })
	if i < 0 {
		return nil
	}
	return fmt.Errorf("%s, but row %d has %g; recode it", rule, i%rows+1, values[i])
}

// leastVariance keeps a row's weight from 0, and with it a fitted mean from the edge of its range.
const leastVariance = 1e-12

// saturatedShare of the empty model's deviance is what a fit that all but interpolates leaves.
const saturatedShare = 0.01

// diagonal is the Hessian of a likelihood whose rows are independent: the variance of each at its fitted mean.
type diagonal struct{ variances, roots []float64 }

func newDiagonal(n int) diagonal { return diagonal{make([]float64, n), make([]float64, n)} }

func (d diagonal) set(i int, variance float64) {
	d.variances[i] = variance
	d.roots[i] = math.Sqrt(variance / float64(len(d.roots)))
}

func (d diagonal) Weigh(dst, x []float64) {
	copy(dst, x)
	kernel.Multiply(dst, d.variances)
}

func (d diagonal) Root(dst, x []float64) {
	copy(dst, x)
	kernel.Multiply(dst, d.roots)
}
