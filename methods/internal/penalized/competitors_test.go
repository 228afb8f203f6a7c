package penalized

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
)

func lastFit(t *testing.T, p *methods.Problem, row string) methods.Candidate {
	fits := methodtest.Path(t, p, row).Candidates
	return fits[len(fits)-1]
}

// pullsOf returns X'r/n.
func pullsOf(p *methods.Problem, fit methods.Candidate) []float64 {
	pulls := make([]float64, p.X.Cols)
	kernel.MulT(pulls, p.X, kit.Residuals(p, fit))
	kernel.Scale(1/float64(p.X.Rows), pulls)
	return pulls
}

func sigmaOf(p *methods.Problem, fit methods.Candidate) float64 {
	return kernel.Norm(kit.Residuals(p, fit)) / math.Sqrt(float64(p.X.Rows))
}

func TestTheValuesBehindTheReferenceCases(t *testing.T) {
	var blocks struct {
		Details struct {
			Cases map[string]struct {
				Lambda, Sigma  float64
				Norm           float64 `json:"l1_norm"`
				Clusters, Size int
			}
		} `json:"case_details"`
		Levels struct {
			Rows []struct{ N, P, Universal, Quantile float64 }
		} `json:"sqrt_lasso_levels"`
	}
	testkit.Blocks(t, "competitors", &blocks)
	for _, row := range blocks.Levels.Rows {
		testkit.Near(t, "universal", universalLevel(row.N, row.P), row.Universal, 1e-9)
		testkit.Near(t, "quantile", quantileLevel(row.N, row.P), row.Quantile, 1e-9)
	}
	for _, c := range methodtest.Cases(t, "sqrt-lasso", "dantzig", "slope") {
		want, fit := blocks.Details.Cases[c.Name], lastFit(t, c.Problem, c.Row)
		switch c.Method {
		case "sqrt-lasso":
			testkit.Near(t, c.Name, sigmaOf(c.Problem, fit), want.Sigma, 1e-8)
			testkit.Near(t, c.Name, kit.LargestMagnitude(pullsOf(c.Problem, fit)), want.Lambda*want.Sigma, 1e-8)
		case "dantzig":
			testkit.Near(t, c.Name, floats.Norm(fit.Coefficients, 1), want.Norm, 1e-8)
		case "slope":
			sizes := slices.Sorted(slices.Values(kernel.Collect(nil, fit.Coefficients, 0)))
			if size := len(sizes); size != want.Size || len(slices.Compact(sizes)) != want.Clusters {
				t.Errorf("%s: the sizes are %v", c.Name, sizes)
			}
		}
	}
}

func TestTheSquareRootPathHoldsLassoFitsAndEndsAtSaturation(t *testing.T) {
	for seed := range uint64(4) {
		p := methodtest.Problem(testkit.Data(seed, 30, 60, 0.3), true, false)
		path := methodtest.Path(t, p, "sqrt-lasso tune=cv")
		last := len(path.Candidates) - 1
		for i, fit := range path.Candidates[:last] {
			var lambda float64
			fmt.Sscan(path.Settings(i)["lambda"], &lambda)
			testkit.Near(t, "largest pull", kit.LargestMagnitude(pullsOf(p, fit)), lambda*sigmaOf(p, fit), 1e-4)
		}
		if last == 99 || path.Candidates[last].Limits == nil || lastFit(t, p, "sqrt-lasso lambda=0.01").Limits == nil {
			t.Errorf("saturation does not show, after %d levels", last+1)
		}
	}
}

// The lasso is feasible for it, so its norm cannot be above the lasso's.
func TestTheDantzigPathIsFeasibleAndNoLongerThanTheLassos(t *testing.T) {
	discrete := testkit.Data(9, 24, 40, 0.3)
	for i, v := range discrete.X.Data {
		discrete.X.Data[i] = math.Copysign(1, v)
	}
	copy(discrete.X.Col(7), discrete.X.Col(0))
	for _, data := range []testkit.Set{testkit.Data(1, 30, 60, 0.5), testkit.Data(2, 40, 15, 0.9), discrete} {
		p := methodtest.Problem(data, true, false)
		lasso := methodtest.Path(t, p, "lasso").Candidates
		if limits := lastFit(t, p, "dantzig lambda=0").Limits; limits != nil {
			t.Errorf("at level 0: %v", limits)
		}
		for i, fit := range methodtest.Path(t, p, "dantzig").Candidates {
			testkit.Near(t, "largest pull", kit.LargestMagnitude(pullsOf(p, fit)), fit.Level, 1e-9)
			if own, other := floats.Norm(fit.Coefficients, 1), floats.Norm(lasso[i].Coefficients, 1); own > other+1e-3 {
				t.Errorf("level %d: the norm is %g, and the lasso's %g", i, own, other)
			}
		}
	}
}

func TestTheRelaxedPathsEndBeforeSaturation(t *testing.T) {
	const n = 20
	p := methodtest.Problem(testkit.Data(1, n, 60, 0), true, false)
	lengths := map[int]int{}
	for _, fit := range methodtest.Path(t, p, "relaxed-lasso gamma=0,1 lambda_ratio=0.001").Candidates {
		lengths[fit.Curve]++
		if fit.Curve == 1 {
			continue
		}
		pulls := linalg.Pick(make([]float64, len(fit.Columns)), pullsOf(p, fit), fit.Columns)
		if len(fit.Columns) > n-3 || kit.LargestMagnitude(pulls) > 1e-10 {
			t.Errorf("a refit on %d columns has the pulls %v", len(fit.Columns), pulls)
		}
	}
	if lengths[0] >= 100 || lengths[1] != 100 {
		t.Errorf("the paths have the lengths %v", lengths)
	}
}

// Orthonormalised, the fit depends on a group only through its span.
func TestAGroupIsItsSpanAndKeepsItsLabel(t *testing.T) {
	data := testkit.Data(3, 40, 7, 0.4)
	plain := methodtest.Fit(t, data, "group-lasso lambda=0.2 groups=4,9,4,9,2,2,2")

	// A constant comes first, and a sum of the first group's columns last.
	sum := floats.AddTo(make([]float64, 40), data.X.Col(0), data.X.Col(2))
	wider := data
	wider.X.Data, wider.X.Cols = slices.Concat(make([]float64, 40), data.X.Data, sum), 9
	padded := methodtest.Fit(t, wider, "group-lasso lambda=0.2 groups=9,4,9,4,9,2,2,2,4")
	fitted := func(data testkit.Set, fit methods.Result) []float64 {
		values := slices.Repeat(fit.Intercepts, 40)
		kernel.Combine(values, data.X, fit.Columns, fit.Coefficients)
		return values
	}
	if !floats.EqualApprox(fitted(data, plain), fitted(wider, padded), 1e-8) || !slices.Contains(padded.Columns, 8) {
		t.Errorf("the fits are %v and %v", plain, padded)
	}
}
