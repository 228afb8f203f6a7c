package likelihood_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/random"
	"simbench/internal/testkit"
	"simbench/matrix"
)

const n = 23

func normals(seed uint64, name string) []float64 {
	values := make([]float64, n)
	random.Root(seed).Named(name).Normals(values)
	return values
}

// response has ties, zeros and censored rows.
func response(family likelihood.Family, seed uint64) matrix.Dense {
	y := matrix.New(n, 2)
	for i, z := range normals(seed, "y") {
		y.Set(i, 0, math.Floor(2*math.Exp(z)))
		y.Set(i, 1, float64(min(i%3, 1)))
	}
	if family == likelihood.Binomial {
		return matrix.Dense{Rows: n, Cols: 1, Data: y.Col(1)}
	}
	return y
}

// naiveDeviance takes each risk set afresh.
func naiveDeviance(family likelihood.Family, y matrix.Dense, eta []float64) (half float64) {
	for i, v := range y.Col(0) {
		switch {
		case family == likelihood.Binomial:
			half += math.Log1p(math.Exp(eta[i])) - v*eta[i]
		case family == likelihood.Poisson:
			half += v*math.Log(max(v, 1e-300)/math.Exp(eta[i])) - v + math.Exp(eta[i])
		case y.At(i, 1) == 1:
			var atRisk []float64
			tied := 0.0
			for k, time := range y.Col(0) {
				if time >= v {
					atRisk = append(atRisk, eta[k])
				}
				if time == v {
					tied += y.At(k, 1)
				}
			}
			half += floats.LogSumExp(atRisk) - eta[i] - math.Log(tied)
		}
	}
	return 2 * half
}

func TestLossesAndTheirDerivatives(t *testing.T) {
	const step = 1e-5
	for _, family := range []likelihood.Family{likelihood.Binomial, likelihood.Poisson, likelihood.Cox} {
		for seed := range uint64(10) {
			y, eta, x := response(family, seed), normals(seed, "eta"), normals(seed, "x")
			law := family.Of(y)
			at := func(shift float64) (loss float64, residual []float64) {
				residual = make([]float64, n)
				return law.Evaluate(residual, floats.AddScaledTo(make([]float64, n), eta, shift, x)), residual
			}
			above, residualAbove := at(step)
			below, residualBelow := at(-step)
			loss, residual := at(0)
			law.FixHessian()
			deviances, weighed, root := make([]float64, n), make([]float64, n), make([]float64, n)
			law.AddDeviances(deviances, eta)
			at(1) // which must leave the Hessian alone
			law.Weigh(weighed, x)
			law.Root(root, x)

			testkit.Near(t, "loss", 2*n*loss, naiveDeviance(family, y, eta), 1e-12)
			testkit.Near(t, "deviances", floats.Sum(deviances), 2*n*loss, 1e-12)
			testkit.Near(t, "gradient", floats.Dot(residual, x)/n, (below-above)/(2*step), 1e-7)
			testkit.Near(t, "root", floats.Dot(root, root), floats.Dot(x, weighed)/n, 1e-12)
			for i := range n {
				testkit.Near(t, "Hessian", weighed[i], (residualBelow[i]-residualAbove[i])/(2*step), 1e-6)
			}
		}
	}
}

func TestCoxHoldsWhereExponentialsOverflow(t *testing.T) {
	y, eta := response(likelihood.Cox, 1), normals(1, "eta")
	floats.Scale(2000, eta)
	residual := make([]float64, n)
	loss := likelihood.Cox.Of(y).Evaluate(residual, eta)
	testkit.Near(t, "loss", 2*n*loss, naiveDeviance(likelihood.Cox, y, eta), 1e-12)
	testkit.Near(t, "sum of the residuals", floats.Sum(residual), 0, 1e-12)
}

func TestCheckNamesTheRow(t *testing.T) {
	for want, c := range map[string]struct {
		family  likelihood.Family
		columns [][]float64
	}{
		"0 or more, but row 2 has -1": {likelihood.Poisson, [][]float64{{0, -1}}},
		"row 1 has NaN":               {likelihood.Poisson, [][]float64{{math.NaN(), 1}}},
		"two columns":                 {likelihood.Cox, [][]float64{{1, 2}}},
		"time must be 0 or more":      {likelihood.Cox, [][]float64{{1, -2}, {1, 1}}},
		"else 0, but row 2 has 2":     {likelihood.Cox, [][]float64{{1, 2}, {1, 2}}},
	} {
		err := c.family.Check(matrix.Dense{Rows: 2, Cols: len(c.columns), Data: slices.Concat(c.columns...)})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
