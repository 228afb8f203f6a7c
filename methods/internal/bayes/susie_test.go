package bayes

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/random"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/methodtest"
)

func TestThePosteriorMatchesTheReference(t *testing.T) {
	var blocks struct {
		Details struct {
			Cases map[string]struct {
				Sigma2    float64
				ELBO, PIP []float64
				Variances []float64  `json:"prior_variances"`
				Final     float64    `json:"final_elbo"`
				Sets      [][]string `json:"credible_sets"`
			}
		} `json:"case_details"`
	}
	testkit.Blocks(t, "competitors", &blocks)
	for _, c := range methodtest.Cases(t, "susie") {
		want, s := blocks.Details.Cases[c.Name], newSum(c.Problem, c.Params(t))
		if !s.converge(t.Context(), c.Params(t)) {
			t.Errorf("%s does not converge", c.Name)
		}
		testkit.Near(t, "sigma²", s.noise, want.Sigma2, 1e-5)
		testkit.Near(t, "final ELBO", s.elbos[len(s.elbos)-1], want.Final, 1e-8)
		for i, elbo := range want.ELBO {
			testkit.Near(t, "ELBO", s.elbos[i], elbo, 1e-6)
		}
		for l, e := range s.effects {
			testkit.Near(t, "prior variance", e.variance, want.Variances[l], 1e-4)
		}
		for j, chance := range s.inclusions() {
			testkit.Near(t, "inclusion probability", chance, want.PIP[j], 1e-4)
		}
		var sets [][]int
		for _, set := range want.Sets {
			sets = append(sets, methodtest.Columns(t, set...))
		}
		got := s.credibleSets()
		slices.SortFunc(got, slices.Compare)
		slices.SortFunc(sets, slices.Compare)
		if fmt.Sprint(got) != fmt.Sprint(sets) {
			t.Errorf("%s: the sets are %v, not %v", c.Name, got, sets)
		}
	}
}

func TestThePrunedScanFindsTheHighestPeak(t *testing.T) {
	for seed := range uint64(200) {
		e := effect{u: make([]float64, 50), chances: make([]float64, 50)}
		random.Root(seed).Normals(e.u)
		e.u[0] += float64(seed % 6)
		floats.Mul(e.u, e.u)
		floats.Scale(0.3+float64(seed%5)/10, e.u)
		e.top = slices.Max(e.u)
		height := func(ratio float64) float64 { return e.tilt(ratio/(1+ratio)).logMean - math.Log1p(ratio)/2 }
		found := height(e.bestRatio())
		for _, ratio := range floats.LogSpan(make([]float64, 300), 1e-5, 1e3) {
			if height(ratio) > found+0.02 || found < 0 { // a peak between two points of the scan may be a little higher
				t.Fatalf("seed %d: F is %g at %g, above %g", seed, height(ratio), ratio, found)
			}
		}
	}
}

func TestTooFewEffectsShow(t *testing.T) {
	data := testkit.Data(1, 100, 20, 0)
	if got := methodtest.Fit(t, data, "susie effects=2"); got.Status != methods.WorkLimit {
		t.Errorf("the status is %s", got.Status)
	}
}
