package results_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"simbench/results"
	"simbench/runner"
	"simbench/scenarios"
)

// stored runs forward selection of two true columns, with so many steps, into a new folder.
func stored(steps int) (folder string) {
	s, err := scenarios.Parse("forward.toml", fmt.Sprintf(`
replicates = 20
metrics = ["fn", "fp"]
data = { n = 60, p = 100 }
coefficients.values = [4, -4]
noise.sigma = 1
method = [{ name = "fs", steps = %d }]`, steps), scenarios.Options{})
	if err == nil {
		folder, err = os.MkdirTemp("", "example")
	}
	if err == nil {
		_, err = runner.Run(context.Background(), s, runner.Options{Dir: folder})
	}
	if err != nil {
		log.Fatal(err)
	}
	return folder
}

func ExampleOpen() {
	folder := stored(3)
	defer os.RemoveAll(folder)

	run, err := results.Open(folder)
	if err != nil {
		log.Fatal(err)
	}
	if err := run.WriteTable(os.Stdout, results.TableOptions{Format: results.CSV}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// setting,method,metric,mean,se,reps,failed
	// ,fs,fn,0,0,20,0
	// ,fs,fp,1,0,20,0
}

// The first run becomes the baseline. The second takes a step too few.
func ExampleRun_Check() {
	good, poor := stored(2), stored(1)
	defer os.RemoveAll(good)
	defer os.RemoveAll(poor)

	baseline := filepath.Join(good, "baseline")
	for _, folder := range []string{good, poor} {
		run, err := results.Open(folder)
		if err != nil {
			log.Fatal(err)
		}
		verdict, err := run.Check(results.Gate{Baseline: baseline, Update: folder == good})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(verdict.Passed())
	}
	// Output:
	// true
	// false
}
