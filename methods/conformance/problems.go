package conformance

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/methods"
)

// problem starts as y = 5 x1 + noise/2 on independent columns, and is then made awkward.
type problem struct {
	name   string
	n, p   int
	family methods.Family // empty for the Gaussian
	// signal lists the columns of which a fit must select one. Without any, a refusal will do.
	signal []int
	spoil  func(x matrix.Dense, y []float64)
}

func fill(x []float64, value func(i int) float64) {
	for i := range x {
		x[i] = value(i)
	}
}

func inUnits(xScale, yScale, offset float64) func(matrix.Dense, []float64) {
	return func(x matrix.Dense, y []float64) {
		kernel.Affine(x.Data, x.Data, -offset, xScale)
		kernel.Affine(y, y, -offset, yScale)
	}
}

func asCounts(scale float64) func(matrix.Dense, []float64) {
	return func(_ matrix.Dense, y []float64) {
		fill(y, func(i int) float64 { return math.Round(scale * math.Exp(y[i]/5)) })
	}
}

// asTimes rounds them up to whole steps.
func asTimes(step float64) func(matrix.Dense, []float64) {
	return func(_ matrix.Dense, y []float64) {
		fill(y, func(i int) float64 { return math.Ceil(math.Exp(y[i]/5) / step) })
	}
}

var problems = []problem{
	{name: "obvious signal", n: 60, p: 12, signal: []int{0}},
	{name: "more columns than rows", n: 40, p: 50, signal: []int{0}},
	{name: "one column", n: 60, p: 1, signal: []int{0}},
	{name: "constant columns", n: 60, p: 12, signal: []int{0}, spoil: func(x matrix.Dense, _ []float64) {
		fill(x.Col(1), func(int) float64 { return 0.1 })
		clear(x.Col(2))
		clear(x.Col(3)[1:]) // constant in the fold that lacks the first row
	}},
	{name: "copied columns", n: 60, p: 12, signal: []int{0, 4}, spoil: func(x matrix.Dense, _ []float64) {
		copy(x.Col(4), x.Col(0))
		kernel.Affine(x.Col(6), x.Col(5), 0, -1)
	}},
	{name: "dependent columns", n: 60, p: 12, signal: []int{0, 3}, spoil: func(x matrix.Dense, _ []float64) {
		fill(x.Col(3), func(i int) float64 { return x.At(i, 0) + x.At(i, 1) - x.At(i, 2) })
	}},
	{name: "exact ties", n: 64, p: 6, signal: []int{0, 1}, spoil: func(x matrix.Dense, y []float64) {
		fill(x.Data, func(k int) float64 { return float64(k % 64 >> (k / 64) & 1) })
		fill(y, func(i int) float64 { return 4*x.At(i, 0) + 4*x.At(i, 1) + x.At(i, 2)*x.At(i, 3) })
	}},
	{name: "no noise", n: 60, p: 12, signal: []int{0}, spoil: func(x matrix.Dense, y []float64) {
		kernel.Affine(y, x.Col(0), 1, 5)
	}},
	{name: "large units", n: 60, p: 12, signal: []int{0}, spoil: inUnits(1e200, 1e100, 0)},
	{name: "small units", n: 60, p: 12, signal: []int{0}, spoil: inUnits(1e-200, 1e-100, 0)},
	{name: "large offsets", n: 60, p: 12, signal: []int{0}, spoil: inUnits(1, 1, 1e10)},
	{name: "separable classes", n: 60, p: 12, family: methods.Binomial, signal: []int{0},
		spoil: func(x matrix.Dense, y []float64) {
			fill(y, func(i int) float64 { return (1 + math.Copysign(1, x.At(i, 0))) / 2 })
		}},
	{name: "one class", n: 20, p: 4, family: methods.Binomial, spoil: func(_ matrix.Dense, y []float64) { clear(y) }},
	{name: "counts", n: 60, p: 12, family: methods.Poisson, signal: []int{0}, spoil: asCounts(1)},
	{name: "large counts", n: 40, p: 50, family: methods.Poisson, signal: []int{0}, spoil: asCounts(1e6)},
	{name: "no counts", n: 20, p: 4, family: methods.Poisson, spoil: asCounts(0)},
	{name: "times", n: 40, p: 50, family: methods.Cox, signal: []int{0}, spoil: asTimes(1e-9)},
	{name: "tied times", n: 60, p: 12, family: methods.Cox, signal: []int{0}, spoil: asTimes(1)},
	{name: "one time", n: 20, p: 4, family: methods.Cox, spoil: asTimes(1e9)},
	{name: "constant response", n: 30, p: 12, spoil: func(_ matrix.Dense, y []float64) {
		fill(y, func(int) float64 { return 0.3 })
	}},
	{name: "nothing varies", n: 10, p: 3, spoil: func(x matrix.Dense, _ []float64) { clear(x.Data) }},
	{name: "three rows", n: 3, p: 5},
}

func (p problem) data() *methods.Data {
	at := random.Root(1).Named(p.name)
	x, y := matrix.New(p.n, p.p), matrix.New(p.n, 1)
	at.Named("x").Normals(x.Data)
	at.Named("y").Normals(y.Data)
	kernel.Scale(0.5, y.Data)
	kernel.Axpy(5, x.Col(0), y.Data)
	if p.spoil != nil {
		p.spoil(x, y.Data)
	}
	if p.family == methods.Cox {
		y.Data, y.Cols = append(y.Data, make([]float64, p.n)...), 2
		fill(y.Col(1), func(i int) float64 { return float64(min(i%4, 1)) }) // every fourth time is censored
	}
	truth := methods.Candidate{Columns: []int{0}, Coefficients: []float64{5}}
	return &methods.Data{X: x, Y: y, Stream: at, Truth: &methods.Truth{
		Candidate: truth, Sigma: 0.5, Covariance: independent(p.p),
	}}
}

// independent is the covariance of standard normal columns.
func independent(p int) *methods.Covariance {
	return &methods.Covariance{Matrix: func() matrix.Dense { return linalg.Identity(p) }}
}

func (p problem) solvedBy(plan *methods.Plan) error {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	fit, err := plan.Fit(ctx, p.data())
	selected := func(j int) bool { return slices.Contains(fit.Columns, j) }
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return errors.New("the fit does not end")
	case err != nil && (p.signal != nil || isCrash(err)):
		return err
	case plan.Method().Exceptions[methods.FindsOneEffect] != "":
	case p.signal != nil && !slices.ContainsFunc(p.signal, selected):
		return fmt.Errorf("selected the columns %v, and none of %v, which carry the signal", fit.Columns, p.signal)
	}
	return nil
}

// isCrash tells a breakdown from a refusal.
func isCrash(err error) bool {
	return strings.Contains(err.Error(), "panic") || strings.Contains(err.Error(), "NaN")
}
