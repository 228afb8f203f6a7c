package main

import (
	"context"
	"errors"
	"strings"
	"testing"

	"simbench/internal/covariance"
	"simbench/internal/datasets"
	"simbench/internal/designs"
	"simbench/internal/limits"
	"simbench/internal/linalg"
	"simbench/internal/runner"
	"simbench/internal/scenario"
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
