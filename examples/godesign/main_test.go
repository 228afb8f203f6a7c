package main

import (
	"testing"

	"simbench/runner"
	"simbench/scenarios"
)

func TestAStrongerHubMakesTheLassoErrMore(t *testing.T) {
	s, err := scenarios.Load("hub.toml", scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	run, err := runner.Run(t.Context(), s, runner.Options{})
	if err != nil {
		t.Fatal(err)
	}
	means := map[string]float64{}
	for _, summary := range run.Summaries() {
		if summary.Method == "lasso" && summary.Metric == "large_errors" {
			means[summary.Setting] = summary.Mean
		}
	}
	if !(means["rho=0.9"] > means["rho=0.3"]) {
		t.Errorf("the large errors are %v", means)
	}
}
