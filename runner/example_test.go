package runner_test

import (
	"context"
	"fmt"
	"log"

	"simbench/runner"
	"simbench/scenarios"
)

func ExampleRun() {
	s, err := scenarios.Parse("strong.toml", `
replicates = 20
metrics = ["fn"]
data = { n = 60, p = 100 }
coefficients.values = [4, -4]
noise.sigma = 1
method = [{ name = "lasso" }, { name = "fs", steps = 1 }]
`, scenarios.Options{})
	if err != nil {
		log.Fatal(err)
	}
	run, err := runner.Run(context.Background(), s, runner.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, summary := range run.Summaries() {
		fmt.Printf("%s misses %g of 2 in %d replicates\n", summary.Method, summary.Mean, summary.Reps)
	}
	// Output:
	// lasso misses 0 of 2 in 20 replicates
	// fs misses 1 of 2 in 20 replicates
}
