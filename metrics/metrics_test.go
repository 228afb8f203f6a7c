package metrics

import (
	"math"
	"slices"
	"strings"
	"testing"

	"simbench/designs"
	"simbench/internal/testkit"
	"simbench/param"
)

func truthOf(t *testing.T, data map[string]string) *Truth {
	t.Helper()
	model, err := designs.Compile(designs.Spec{
		"data": data, "design": {"kind": "ar", "rho": "0.5"}, "coefficients": {"values": "2,-1"}, "noise": {"sigma": "2"},
	}, nil)
	testkit.Must(t, err)
	replicate, err := model.Draw(1, 1)
	testkit.Must(t, err)
	return &Truth{Replicate: replicate}
}

func TestScoresByHand(t *testing.T) {
	truth := truthOf(t, map[string]string{"n": "20000", "p": "6", "test": "100000"})
	// The error is (-1, 1, 1, 0, 0, 0), whose variance is 3 + 2(-0.5 - 0.25 + 0.5) = 2.5; the signal's is 3.
	fit := Fit{
		Linear:    designs.Linear{Columns: []int{0, 2}, Coefficients: []float64{1, 1}, Intercepts: []float64{0.5}},
		Intercept: true,
		Supports:  slices.Values([][]int{{}, {0}, {0, 2}, {0, 2, 3}, {0, 1, 2, 3}}),
	}
	score := func(name string) (float64, []int) {
		measure, err := Prepare(name, map[string]string{"fp_budget": "1"})
		testkit.Must(t, err)
		scores, err := Score(fit, truth, []Measure{measure})
		testkit.Must(t, err)
		return scores.BySource[measure.Source], scores.ROC
	}
	exact := map[string]float64{
		"fp": 1, "fn": 1, "fp_fn": 2, "fpr": 0.25, "fnr": 0.5, "false_rate": 0.75, "fdp": 0.5, "f1": 0.5,
		"sens": 50, "spec": 75, "cp": 0, "hp": 0, "sign_recovery": 0, "size": 2, "l2": math.Sqrt(3), "l2_sq": 3,
		"relative_risk": 2.5 / 3, "violate": 0, "path_exact": 0, "tpr_at_budget": 0.5, "roc": 1,
	}
	// Given its neighbours, x2 has variance 0.6; and x3 follows x2 by half.
	sampled := map[string]float64{"mse": 4 + 2.5 + 0.25, "ols_mse": 4.6, "weighted_rmse": math.Sqrt(6.75) / 2, "eta": 0.5}
	for tolerance, wants := range map[float64]map[string]float64{1e-12: exact, 0.03: sampled} {
		for name, want := range wants {
			got, _ := score(name)
			testkit.Near(t, name, got, want, tolerance)
		}
	}
	if _, curve := score("roc"); !slices.Equal(curve, []int{0, 2}) {
		t.Errorf("curve %v", curve)
	}
	for second, want := range map[float64]float64{-3: 1, 3: 0} {
		fit.Columns, fit.Coefficients = []int{0, 1}, []float64{1, second}
		got, _ := score("sign_recovery")
		testkit.Near(t, "sign recovery", got, want, 0)
	}
}

func init() {
	Register(Metric{Name: "own", Summary: "for tests", Revision: 2,
		Params: []param.Spec{{Name: "a", Default: "1"}, {Name: "b", Default: "1"}},
		Score:  func(_ Fit, truth *Truth, _ param.Values) float64 { return float64(truth.Test().Y.Rows) },
	})
}

func TestSourceHoldsParametersAndRevision(t *testing.T) {
	scoring := map[string]string{"a": "1.0", "b": "3", "fp_budget": "2.50"}
	for name, want := range map[string]string{
		"own": "own@b=3#2", "tpr_at_budget": "tpr_at_budget@2.5", "fp": "fp", "size_sd": "size", "frequency": "",
	} {
		if measure, err := Prepare(name, scoring); err != nil || measure.Source != want {
			t.Errorf("%s is stored as %q, want %q (%v)", name, measure.Source, want, err)
		}
	}
}

func TestAMetricNeverScoresWhatIsNotThere(t *testing.T) {
	measure, err := Prepare("own", nil)
	testkit.Must(t, err)
	if measure.Suits(&designs.Model{}) == nil {
		t.Error("a metric that declares no needs must be refused where there is no truth")
	}
	_, err = Score(Fit{}, truthOf(t, map[string]string{"n": "9", "p": "2"}), []Measure{measure})
	if err == nil || !strings.Contains(err.Error(), "own: there are no test rows") {
		t.Errorf("got %v", err)
	}
}
