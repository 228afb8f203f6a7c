package methods_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"simbench/internal/testkit"
	"simbench/methods"
)

func traced(t *testing.T, set testkit.Set, name string, params map[string]string) (methods.Result, methods.Trace) {
	method, _ := methods.Lookup(name)
	plan, err := methods.NewPlan(method, params)
	testkit.Must(t, err)
	plain, err := plan.Fit(t.Context(), &methods.Data{X: set.X, Y: set.Y})
	testkit.Must(t, err)
	result, err := plan.Fit(t.Context(), &methods.Data{X: set.X, Y: set.Y, Trace: true})
	testkit.Must(t, err)
	if plain.Traces != nil || !reflect.DeepEqual(plain.Coefficients, result.Coefficients) {
		t.Errorf("%s: tracing changes the fit", name)
	}
	return result, result.Traces[0]
}

func TestATraceHasItsLeastScoreAtTheChosenFit(t *testing.T) {
	set := testkit.Data(3, 60, 25, 0.3)
	for name, params := range map[string]map[string]string{
		"lasso": {"screen": "10"}, "enet": {"alpha": "[0.1, 1]"}, "fr": {"tune": "ebic"}, "mcp": {"tune": "gcv"},
		"lars-lasso": {"tune": "cv", "cv_grid": "fraction"},
	} {
		result, trace := traced(t, set, name, params)
		best := slices.MinFunc(trace.Scores, func(a, b methods.Score) int { return int(math.Copysign(1, a.Value-b.Value)) })
		chosen := slices.IndexFunc(trace.Scores, func(s methods.Score) bool { return s.Position == trace.Chosen })
		testkit.Near(t, name+"'s chosen score", trace.Scores[chosen].Value, best.Value, 1e-9)
		columns := trace.Candidates[int(math.Ceil(trace.Chosen))].Columns
		if slices.ContainsFunc(result.Columns, func(j int) bool { return !slices.Contains(columns, j) }) {
			t.Errorf("%s selects %v, and the trace has %v there", name, result.Columns, columns)
		}
	}
}

func TestTracedCriteriaAreAsTheManualDefinesThem(t *testing.T) {
	const n = 60
	set := testkit.Data(3, n, 25, 0.3)
	total := (n - 1) * stat.Variance(set.Y.Data, nil)
	for tune, formula := range map[string]func(rss, df float64) float64{
		"bic": func(rss, df float64) float64 { return n*math.Log(rss/n) + df*math.Log(n) },
		"gcv": func(rss, df float64) float64 { return rss / (n * (1 - df/n) * (1 - df/n)) },
	} {
		_, trace := traced(t, set, "fr", map[string]string{"tune": tune})
		r := stat.Correlation(set.X.Col(trace.Candidates[1].Columns[0]), set.Y.Data, nil)
		testkit.Near(t, tune+" of the empty model", trace.Scores[0].Value, formula(total, 0), 1e-10)
		testkit.Near(t, tune+" after a step", trace.Scores[1].Value, formula(total*(1-r*r), 1), 1e-10)
	}
}
