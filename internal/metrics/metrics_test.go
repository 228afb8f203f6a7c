package metrics

import (
	"math"
	"slices"
	"testing"

	"simbench/internal/designs"
	"simbench/internal/system/limits"
	"simbench/internal/testkit"
	"simbench/param"
)

func TestScoresByHand(t *testing.T) {
	model, err := designs.Compile(designs.Spec{"data": {"n": "20000", "p": "6", "test": "100000"}, "design": {"kind": "ar", "rho": "0.5"},
		"coefficients": {"values": "2,-1"}, "noise": {"sigma": "2"}}, &designs.Environment{Limits: limits.Default()})
	testkit.Must(t, err)
	settings, _ := param.Parse(Params, map[string]string{"fp_budget": "1"})
	scoring := NewScoring(model, model.Draw(1, 1), settings)
	// The error is (-1, 1, 1, 0, 0, 0), whose variance is 3 + 2(-0.5 - 0.25 + 0.5) = 2.5; the signal's is 3.
	fit := Fit{Linear: designs.Linear{Columns: []int{0, 2}, Coefficients: []float64{1, 1}, Intercepts: []float64{0.5}}, Intercept: true,
		Supports: slices.Values([][]int{{}, {0}, {0, 2}, {0, 2, 3}, {0, 1, 2, 3}})}
	exact := map[string]float64{"fp": 1, "fn": 1, "fp_fn": 2, "fpr": 0.25, "fnr": 0.5, "false_rate": 0.75, "fdp": 0.5, "f1": 0.5, "sens": 50, "spec": 75,
		"cp": 0, "hp": 0, "sign_recovery": 0, "size": 2, "l2": math.Sqrt(3), "l2_sq": 3, "relative_risk": 2.5 / 3, "violate": 0, "path_exact": 0, "tpr_at_budget": 0.5, "roc": 1}
	// Given its neighbours, x2 has variance 0.6; and x3 follows x2 by half.
	sampled := map[string]float64{"mse": 4 + 2.5 + 0.25, "ols_mse": 4.6, "weighted_rmse": math.Sqrt(6.75) / 2, "eta": 0.5}
	for tolerance, wants := range map[float64]map[string]float64{1e-12: exact, 0.03: sampled} {
		for name, want := range wants {
			metric, _ := Find(name, settings)
			scores, roc, err := scoring.Score(fit, []Metric{metric})
			testkit.Must(t, err)
			if testkit.Near(t, name, scores[metric.Source], want, tolerance); name == "roc" && !slices.Equal(roc, []int{0, 2}) {
				t.Errorf("curve %v", roc)
			}
		}
	}
	signs, _ := Find("sign_recovery", settings)
	for second, want := range map[float64]float64{-3: 1, 3: 0} {
		fit.Columns, fit.Coefficients = []int{0, 1}, []float64{1, second}
		if scores, _, _ := scoring.Score(fit, []Metric{signs}); scores["sign_recovery"] != want {
			t.Errorf("sign recovery with %g is %v", second, scores)
		}
	}
}
