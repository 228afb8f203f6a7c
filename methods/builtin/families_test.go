package builtin

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/internal/testkit"
	"simbench/matrix"
	"simbench/methods"
)

// inFamily draws standardised columns, of which the first two are nearly copies, and counts or tied, censored times.
func inFamily(family string, seed uint64, n, p int) testkit.Set {
	data := testkit.Data(seed, n, p, 0)
	floats.AddScaledTo(data.X.Col(1), data.X.Col(0), 0.2, data.X.Col(1))
	data.X = linalg.Standardized(data.X)
	stream, y := random.Root(seed).Named(family).Stream(), matrix.New(n, 2)
	for i := range n {
		rate := math.Exp(0.4*data.X.At(i, 0) + 0.4*data.X.At(i, 1) - 0.7*data.X.At(i, 2))
		y.Set(i, 0, math.Ceil(10*stream.ExpFloat64()/rate))
		y.Set(i, 1, float64(min(stream.IntN(4), 1)))
		if family == "poisson" {
			y.Set(i, 0, math.Floor(3*rate*stream.Float64()))
		}
	}
	data.Y = y
	if family == "poisson" {
		data.Y = linalg.Gather(y, []int{0})
	}
	return data
}

// scored returns a fit's deviance less a constant, and minus the gradient of its loss, from the definitions.
func scored(data testkit.Set, f methods.Result) (deviance float64, pulls []float64) {
	n, y := data.X.Rows, data.Y
	eta := slices.Repeat(f.Intercepts, n)
	for k, j := range f.Columns {
		floats.AddScaled(eta, f.Coefficients[k], data.X.Col(j))
	}
	residuals := make([]float64, n)
	for i := range n {
		if y.Cols == 1 {
			residuals[i] = y.Data[i] - math.Exp(eta[i])
			deviance += 2 * (math.Exp(eta[i]) - y.Data[i]*eta[i])
			continue
		}
		atRisk := make([]float64, n)
		for k := range n {
			if y.At(k, 0) >= y.At(i, 0) {
				atRisk[k] = math.Exp(eta[k])
			}
		}
		residuals[i] += y.At(i, 1)
		floats.AddScaled(residuals, -y.At(i, 1)/floats.Sum(atRisk), atRisk)
		deviance += 2 * y.At(i, 1) * (math.Log(floats.Sum(atRisk)) - eta[i])
	}
	return deviance, linalg.Cross(data.X, matrix.Dense{Rows: n, Cols: 1, Data: residuals}, 1/float64(n)).Data
}

func dense(f methods.Result, p int) []float64 {
	b := make([]float64, p)
	for k, j := range f.Columns {
		b[j] = f.Coefficients[k]
	}
	return b
}

func forBothFamilies(t *testing.T, test func(t *testing.T, family string, seed uint64)) {
	for _, family := range []string{"poisson", "cox"} {
		for seed := range uint64(3) {
			t.Run(fmt.Sprint(family, seed), func(t *testing.T) { test(t, family, seed) })
		}
	}
}

func TestEveryPenaltyMeetsItsOptimalityConditions(t *testing.T) {
	forBothFamilies(t, func(t *testing.T, family string, seed uint64) {
		const p = 40
		data := inFamily(family, seed, 70, p)
		start := dense(fit(t, data, "lasso lambda=0.05 family="+family), p)
		paired := func(j int, size float64) float64 {
			if j < 2 {
				return 0.3 * size
			}
			return 0.1
		}
		for row, slope := range map[string]func(j int, size float64) float64{
			"lasso lambda=0.1":                         func(int, float64) float64 { return 0.1 },
			"ridge lambda=0.1":                         func(_ int, size float64) float64 { return 0.1 * size },
			"enet lambda=0.2 alpha=0.25":               func(_ int, size float64) float64 { return 0.05 + 0.15*size },
			"scad lambda=0.1":                          func(_ int, size float64) float64 { return min(0.1, max(0.37-size, 0)/2.7) },
			"mcp lambda=0.1":                           func(_ int, size float64) float64 { return max(0.1-size/3, 0) },
			"alasso lambda=0.01 init_lambda=0.05":      func(j int, _ float64) float64 { return 0.01 / math.Abs(start[j]) },
			"pcs lambda1=0.1 lambda2=0.3 level=0.0001": paired, "prcs lambda1=0.1 lambda2=0.3 level=0.0001": paired,
		} {
			f := fit(t, data, row+" family="+family)
			_, pulls := scored(data, f)
			for j, b := range dense(f, p) {
				violation := max(math.Abs(pulls[j])-slope(j, 0), 0)
				if b != 0 {
					violation = pulls[j] - math.Copysign(slope(j, math.Abs(b)), b)
				}
				testkit.Near(t, row, violation, 0, 1e-7)
			}
			if len(f.Columns) < 2 || f.Status != methods.Converged || family == "cox" && f.Intercepts[0] != 0 {
				t.Errorf("%s: %v", row, f)
			}
		}
	})
}

func TestLimitingCasesInBothFamilies(t *testing.T) {
	forBothFamilies(t, func(t *testing.T, family string, seed uint64) {
		data := inFamily(family, seed, 70, 6)
		pair, apart := data, data
		pair.X, apart.X = linalg.Gather(data.X, []int{0, 1}), linalg.Gather(data.X, []int{0, 2, 3})
		for _, c := range []struct {
			data          testkit.Set
			first, second string
		}{
			{pair, "pcs lambda1=9 lambda2=0.3", "ridge lambda=0.3"},
			{pair, "prcs lambda1=9 lambda2=0.3", "ridge lambda=0.3"},
			{apart, "pcs lambda1=0.1 lambda2=9 level=0.001", "lasso lambda=0.1"},
			{apart, "prcs lambda1=0.1 lambda2=9 level=0.001", "lasso lambda=0.1"},
			{data, "mcp gamma=1e9 lambda=0.1", "lasso lambda=0.1"},
			{data, "lasso lambda=0", "ols"},
			{data, "ridge lambda=1e-4 refit=true", "ols"},
			{data, "sis screen=3", "ols screen=3"},
		} {
			same(t, c.first, fit(t, c.data, c.first+" family="+family), fit(t, c.data, c.second+" family="+family), 1e-6)
		}
	})
}

// A row left out adds to the deviance of the rest; for counts that is its own deviance.
func TestTuningMatchesItsDefinitionsInBothFamilies(t *testing.T) {
	forBothFamilies(t, func(t *testing.T, family string, seed uint64) {
		const n, grid = 36, " lambda_max=0.5 lambda_ratio=0.03125 levels=6"
		data := inFamily(family, seed, n, 8)
		var rows []string
		var heldOut, bic []float64
		for k := range 6 {
			row := fmt.Sprintf("lasso family=%s lambda=%g", family, math.Ldexp(0.5, -k))
			added := 0.0
			for held := range n {
				rest := withoutRow(data, held)
				f := fit(t, rest, row)
				whole, _ := scored(data, f)
				part, _ := scored(rest, f)
				added += whole - part
			}
			f := fit(t, data, row)
			deviance, _ := scored(data, f)
			rows, heldOut, bic = append(rows, row), append(heldOut, added), append(bic, deviance+math.Log(n)*float64(len(f.Columns)))
		}
		for rule, losses := range map[string][]float64{" folds=36": heldOut, " tune=bic": bic} {
			same(t, rule, fit(t, data, "lasso family="+family+grid+rule), fit(t, data, rows[floats.MinIdx(losses)]), 1e-4)
		}
	})
}

func TestFitsWithNoFiniteOptimumSaySo(t *testing.T) {
	counts, times := inFamily("poisson", 1, 40, 3), inFamily("cox", 1, 40, 3)
	for i := range 40 {
		counts.X.Set(i, 2, 1-min(counts.Y.Data[i], 1))
		times.Y.Set(i, 0, math.Exp(times.X.At(i, 2)))
	}
	for row, data := range map[string]testkit.Set{"ols family=poisson": counts, "ols family=cox": times} {
		if got := fit(t, data, row); got.Status != methods.Separated || strings.Contains(fmt.Sprint(got.Limits), "classes") {
			t.Errorf("%s: %v", row, got.Limits)
		}
	}
}

func TestTheAdaptiveGridReachesASmallEffectOnLargeCounts(t *testing.T) {
	for seed := range uint64(4) {
		data := simulated(seed, 100, 6, 1)
		for i, noise := range data.Y.Data {
			mean := math.Exp(8 + data.X.At(i, 0) + 0.012*data.X.At(i, 1))
			data.Y.Data[i] = math.Round(mean + math.Sqrt(mean)*noise)
		}
		if got := fit(t, data, "alasso family=poisson"); !slices.Contains(got.Columns, 1) {
			t.Errorf("it selects %v, with the limits %v", got.Columns, got.Limits)
		}
	}
}
