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
		"tp": 1, "tn": 3, "mcc": (1*3 - 1*1) / math.Sqrt(2*2*4*4), "underfit": 100, "overfit": 0, "l1": 3,
		"model_error": 2.5, "relative_test_error": (2.5 + 4) / 4, "pve": 1 - (2.5+4)/(3+4), "min_model_size": 4,
		"beta_0": 0.5, "beta_1": 1, "beta_2": 0, "beta_3": 1,
	}
	// Given its neighbours, x2 has variance 0.6; and x3 follows x2 by half.
	sampled := map[string]float64{"mse": 4 + 2.5 + 0.25, "ols_mse": 4.6, "weighted_rmse": math.Sqrt(6.75) / 2, "eta": 0.5}
	sampled["in_sample_error"], sampled["deviance"] = 2.5+0.25, sampled["mse"]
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
	fit.Columns, fit.Coefficients, fit.Supports = []int{0, 1, 5}, []float64{1, 1, 1}, slices.Values([][]int{{0}})
	for name, want := range map[string]float64{"underfit": 0, "overfit": 100, "min_model_size": 6} {
		got, _ := score(name)
		testkit.Near(t, name, got, want, 0)
	}
	fit.Ranking = func() []int { return []int{0, 4, 1, 2, 3, 5} }
	got, _ := score("min_model_size")
	testkit.Near(t, "the least size in a ranking", got, 3, 0)
}

func scoreOf(t *testing.T, name string, fit Fit, spec designs.Spec) (float64, *designs.Replicate) {
	t.Helper()
	model, err := designs.Compile(spec, nil)
	testkit.Must(t, err)
	replicate, err := model.Draw(1, 1)
	testkit.Must(t, err)
	measure, err := Prepare(name, nil)
	testkit.Must(t, err)
	testkit.Must(t, measure.Suits(model))
	scores, err := Score(fit, &Truth{Replicate: replicate}, []Measure{measure})
	testkit.Must(t, err)
	return scores.BySource[measure.Source], replicate
}

func TestLogisticScoresAgainstTheirDefinitions(t *testing.T) {
	spec := designs.Spec{ // the fit's one column is binary, so that predictions are tied
		"data":      {"n": "9", "p": "2", "test": "300", "family": "binomial"},
		"marginals": {"binary": "1"}, "coefficients": {"values": "2,-1"},
	}
	fit := Fit{Family: designs.Binomial}
	fit.Linear = designs.Linear{Columns: []int{0}, Coefficients: []float64{1.5}, Intercepts: []float64{-0.5}}
	_, replicate := scoreOf(t, "size", fit, spec)
	x1, x2, y := replicate.Test().Col(0), replicate.Test().Col(1), replicate.Test().Y.Data
	chance := func(eta float64) float64 { return 1 / (1 + math.Exp(-eta)) }
	var deviance, modelError, wins, pairs float64
	for i := range y {
		fitted := chance(1.5*x1[i] - 0.5)
		deviance -= 2 * (y[i]*math.Log(fitted) + (1-y[i])*math.Log(1-fitted)) / 300
		modelError += math.Pow(fitted-chance(2*x1[i]-x2[i]), 2) / 300
		for k := range y {
			if y[i] > y[k] {
				wins, pairs = wins+(1+x1[i]-x1[k])/2, pairs+1
			}
		}
	}
	for name, want := range map[string]float64{"deviance": deviance, "model_error": modelError, "auc": wins / pairs} {
		got, _ := scoreOf(t, name, fit, spec)
		testkit.Near(t, name, got, want, 1e-12)
	}
}

func TestModelErrorWithoutAKnownCovarianceComesFromTheTestRows(t *testing.T) {
	got, _ := scoreOf(t, "model_error", Fit{Linear: designs.Linear{Intercepts: []float64{7}}}, designs.Spec{
		"data": {"n": "9", "p": "2", "test": "100000"}, "marginals": {"uniform": "all"},
		"coefficients": {"values": "6,6"}, "noise": {"sigma": "1"},
	})
	testkit.Near(t, "model_error", got, 2*36.0/12, 0.02)
}

func TestOtherAuthorsNamesPointToOurs(t *testing.T) {
	for typed, ours := range map[string]string{
		"fdr": "fdp", "TPR": "sens", "power": "sens", "precision": "fdp", "recall": "sens", "beta": "beta_1",
	} {
		if _, err := Lookup(typed); err == nil || !strings.Contains(err.Error(), "use "+ours) {
			t.Errorf("%s: %v", typed, err)
		}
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
