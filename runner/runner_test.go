package runner

import (
	"reflect"
	"strings"
	"testing"

	"simbench/internal/testkit"
	"simbench/scenarios"
)

const small = `replicates = 6
metrics = ["l2", "fp"]
data = { n = 30, p = 10 }
coefficients.values = [2, 1]
noise.sigma = 1
method = [{ name = "lasso", tune = "bic" }, { name = "oracle" }]
`

func parse(t *testing.T, text string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("s.toml", text, scenarios.Options{})
	testkit.Must(t, err)
	return s
}

func TestRunningLeavesTheScenarioAsItWas(t *testing.T) {
	s := parse(t, small)
	first, err := Run(t.Context(), s, Options{})
	testkit.Must(t, err)
	_, err = Run(t.Context(), s, Options{Replicates: 2, TargetSE: map[string]float64{"l2": 0.02}, Dir: t.TempDir()})
	testkit.Must(t, err)
	again, err := Run(t.Context(), s, Options{})
	testkit.Must(t, err)
	if !reflect.DeepEqual(first.Summaries(), again.Summaries()) || first.Summaries()[0].Reps != 6 {
		t.Errorf("first %v, then %v", first.Summaries(), again.Summaries())
	}
}

func TestPrecisionStopsAtTheFirstBatchThatMeetsIt(t *testing.T) {
	const target = 0.02
	s := parse(t, small)
	run, err := Run(t.Context(), s, Options{TargetSE: map[string]float64{"l2": target}})
	testkit.Must(t, err)
	last := run.Summaries()[0]
	shorter, err := Run(t.Context(), s, Options{Replicates: last.Reps - s.Replicates})
	testkit.Must(t, err)
	if before := shorter.Summaries()[0]; last.SE > target || before.SE <= target {
		t.Errorf("the standard error is %g after %d replicates, and %g before", last.SE, last.Reps, before.SE)
	}
}

func TestWorkBeyondALimitIsRefusedBeforeItStarts(t *testing.T) {
	dense := strings.NewReplacer("p = 10", "p = 5000, validation = 20000",
		`"lasso", tune = "bic"`, `"ridge", tune = "validation"`).Replace(small)
	for remedy, c := range map[string]struct {
		text    string
		options Options
	}{
		"--max-fits":   {small, Options{MaxFits: 11}},
		"--max-reps":   {small, Options{MaxFits: 100, TargetSE: map[string]float64{"l2": 1}}},
		"--max-memory": {dense, Options{MaxMemory: 500 << 20}},
	} {
		c.options.Progress = func(int, int) { t.Errorf("%s: the work started", remedy) }
		if _, err := Run(t.Context(), parse(t, c.text), c.options); err == nil || !strings.Contains(err.Error(), remedy) {
			t.Errorf("got %v, want a word of %s", err, remedy)
		}
	}
}
