package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"simbench/designs"
	"simbench/internal/files/datasets"
	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/linalg"
	"simbench/internal/system/limits"
	"simbench/internal/system/script"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/runner"
)

func catalogued(b *testing.B, name string, where, labels []string) *scenario.Scenario {
	source, err := scenario.OpenCatalogue(name)
	if err != nil {
		b.Fatal(err)
	}
	s, err := scenario.Load(source, nil, &designs.Environment{Limits: limits.Default()})
	if errors.As(err, new(*datasets.AbsentError)) {
		b.Skip(err)
	} else if err != nil {
		b.Fatal(err)
	}
	rows, err := s.Find(where, labels)
	if err != nil {
		b.Fatal(err)
	}
	s.Select(rows, b.N)
	return s
}

// replicates times whole replicates on one worker: drawing, fitting and scoring.
func replicates(b *testing.B, name string, where, labels []string) {
	job := &runner.Job{Scenario: catalogued(b, name, where, labels), Workers: 1, Progress: func(int) func() { return func() {} }}
	b.ResetTimer()
	if run, err := job.Run(context.Background()); err != nil || run.Total().Failed > 0 {
		b.Fatal("a fit failed: ", err)
	}
}

// BenchmarkCatalogue times one replicate of every cell of each table.
func BenchmarkCatalogue(b *testing.B) {
	for _, name := range scenario.Catalogue() {
		b.Run(strings.ReplaceAll(name, "/", "_"), func(b *testing.B) { replicates(b, name, nil, nil) })
	}
}

func BenchmarkTCSOnModelD(b *testing.B) {
	replicates(b, "tilting/table4", []string{"model=D;phi=0.5"}, []string{"TCS2"})
}

func BenchmarkCLIMEDiagonal(b *testing.B) {
	x := linalg.Standardized(catalogued(b, "spac/table1", nil, nil).Cells[0].Model.Draw(1, 1).X)
	for b.Loop() {
		if _, err := (covariance.CLIME{Levels: []float64{0.2627}, MaxPivots: 1000}).Solve(context.Background(), x); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkPath(b *testing.B) {
	for _, name := range []string{"lasso", "scad", "mcp", "logistic"} {
		for _, p := range problems(name == "logistic") {
			b.Run(name+"/"+p.String(), func(b *testing.B) {
				data := p.draw()
				for b.Loop() {
					path(strings.Replace(name, "logistic", "lasso", 1), data, p.binomial, func(*methods.Problem, methods.Path) {})
				}
			})
		}
	}
}

// BenchmarkAdapter times a script that does nothing, at n = 100 and p = 1000.
func BenchmarkAdapter(b *testing.B) {
	for name, source := range map[string]string{
		"r":      "fit <- function(x, y, params) list(beta = numeric(ncol(x)))",
		"python": "import numpy\ndef fit(x, y, params): return {'beta': numpy.zeros(x.shape[1])}",
	} {
		b.Run(name, func(b *testing.B) {
			file, programs, data := filepath.Join(b.TempDir(), "script"), &script.Pool{}, problems(false)[0].draw()
			defer programs.Close()
			testkit.Must(b, os.WriteFile(file, []byte(source), 0o600))
			plan := must(methods.NewPlan(must(methods.Lookup(name)), map[string]string{"script": file}))
			if _, err := programs.Ready(context.Background(), must(script.NewProgram(script.Language(name), plan.Params()))); err != nil {
				b.Skip(err)
			}
			for b.Loop() {
				fitAnew(programs.Attach(context.Background()), plan, data)
			}
		})
	}
}
