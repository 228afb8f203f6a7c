package runner

import (
	"context"
	"testing"

	"simbench/internal/designs"
	"simbench/internal/scenario"
	"simbench/internal/system/limits"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/param"
)

var answer = 1.0

func init() {
	methods.Register(methods.Method{Name: "drifting", Summary: "changes without a new revision",
		Fit: func(context.Context, *methods.Problem, param.Values) (methods.Path, error) {
			return methods.Path{Candidates: []methods.Candidate{{Columns: []int{0}, Coefficients: []float64{answer}}}}, nil
		}})
}

func TestAnotherBuildRecomputesOnlyWhatNoLongerMatches(t *testing.T) {
	const text = "replicates = 5\ndata = {n = 9, p = 2}\ncoefficients.values = [1]\nnoise.sigma = 1\nmethod = [{name = 'drifting'}, {name = 'oracle'}]"
	defer func(was func() string) { Build = was }(Build)
	folder := t.TempDir()
	for _, step := range []struct {
		build  string
		answer float64
		fits   int
	}{{"first", 1, 10}, {"second", 1, 0}, {"third", 2, 5}, {"third", 2, 0}, {"first", 1, 5}} {
		Build, answer = func() string { return step.build }, step.answer
		s, err := scenario.Load(scenario.Source{Path: "s.toml", Text: text}, nil, &designs.Environment{Limits: limits.Default()})
		testkit.Must(t, err)
		fits := 0
		job := &Job{Scenario: s, Folder: folder, Workers: 2, Notify: func(string) {}, Progress: func(int) func() { return func() { fits++ } }}
		if run, err := job.Run(context.Background()); err != nil || fits != step.fits || run.Total().Done != 10 {
			t.Errorf("%+v: %d fits, %v", step, fits, err)
		}
	}
}
