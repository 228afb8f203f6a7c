// Package guard shows a Go test that guards a method's accuracy. Put your own method in the place of threshold.
// After a change that is meant, write the baseline anew:
//
//	go test . -update
package guard

import (
	"context"
	"flag"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/methods"
	"simbench/param"
	"simbench/results"
	"simbench/runner"
	"simbench/scenarios"
)

var update = flag.Bool("update", false, "write the baseline")

func init() {
	methods.Register(methods.Method{
		Name: "threshold", Summary: "keeps the marginal slopes above a half", Revision: 1,
		Fixed: func(param.Values) bool { return true }, Fit: threshold,
	})
}

func threshold(_ context.Context, p *methods.Problem, _ param.Values) (methods.Path, error) {
	var fit methods.Candidate
	for j := range p.X.Cols {
		slope := floats.Dot(p.X.Col(j), p.Y.Col(0)) / float64(p.X.Rows)
		if math.Abs(slope) > 0.5 {
			fit.Columns = append(fit.Columns, j)
			fit.Coefficients = append(fit.Coefficients, slope)
		}
	}
	return methods.Path{Candidates: []methods.Candidate{fit}}, nil
}

func TestAccuracy(t *testing.T) {
	s, err := scenarios.Load("accuracy.toml", scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	run, err := runner.Run(t.Context(), s, runner.Options{})
	if err != nil {
		t.Fatal(err)
	}
	results.Guard(t, run, results.Gate{Baseline: "baseline.jsonl", Update: *update})
}
