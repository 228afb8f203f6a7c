package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"simbench/internal/files/datasets"
	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/linalg"
	"simbench/internal/system/script"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/runner"
	"simbench/scenarios"
)

func catalogued(b *testing.B, name string, selection scenarios.Selection) *scenarios.Scenario {
	s, err := scenarios.Load(name, scenarios.Options{CatalogueOnly: true})
	if errors.As(err, new(*datasets.AbsentError)) {
		b.Skip(err)
	}
	testkit.Must(b, err)
	return must(s.Select(selection))
}

// replicates times whole replicates on one worker: drawing, fitting and scoring.
func replicates(b *testing.B, name string, selection scenarios.Selection) {
	s := catalogued(b, name, selection)
	b.ResetTimer()
	run, err := runner.Run(b.Context(), s, runner.Options{Replicates: b.N, Workers: 1})
	testkit.Must(b, err)
	if failures := run.Failures(); failures != nil {
		b.Fatal(failures)
	}
}

// BenchmarkCatalogue times one replicate of every cell of each table.
func BenchmarkCatalogue(b *testing.B) {
	for _, name := range scenarios.Catalogue() {
		b.Run(strings.ReplaceAll(name, "/", "_"), func(b *testing.B) { replicates(b, name, scenarios.Selection{}) })
	}
}

func BenchmarkTCSOnModelD(b *testing.B) {
	replicates(b, "tilting/table4", scenarios.Selection{Where: []string{"model=D;phi=0.5"}, Methods: []string{"TCS2"}})
}

func BenchmarkCLIMEDiagonal(b *testing.B) {
	model := catalogued(b, "spac/table1", scenarios.Selection{}).Cells[0].Model
	x := linalg.Standardized(must(model.Draw(1, 1)).X)
	clime := covariance.CLIME{Levels: []float64{0.2627}, MaxPivots: 1000}
	for b.Loop() {
		must(clime.Solve(b.Context(), x))
	}
}

func BenchmarkShapes(b *testing.B) {
	for _, w := range shapes() {
		b.Run(w.String(), func(b *testing.B) {
			fit := w.on(w.draw())
			for b.Loop() {
				fit()
			}
		})
	}
}

// BenchmarkAdapter times a script that does nothing, at n = 100 and p = 1000.
func BenchmarkAdapter(b *testing.B) {
	for name, source := range map[string]string{
		"r":      "fit <- function(x, y, params) list(beta = numeric(ncol(x)))",
		"python": "import numpy\ndef fit(x, y, params): return {'beta': numpy.zeros(x.shape[1])}",
	} {
		b.Run(name, func(b *testing.B) {
			file, programs, data := filepath.Join(b.TempDir(), "script"), &script.Pool{}, shapes()[0].draw()
			defer programs.Close()
			testkit.Must(b, os.WriteFile(file, []byte(source), 0o600))
			plan := must(methods.NewPlan(must(methods.Lookup(name)), map[string]string{"script": file}))
			program := must(script.NewProgram(script.Method, script.Language(name), plan.Params()))
			if err := programs.Ready(b.Context(), program); err != nil {
				b.Skip(err)
			}
			for b.Loop() {
				fitAnew(programs.Attach(context.Background()), plan, data)
			}
		})
	}
}
