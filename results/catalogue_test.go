package results_test

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"simbench/internal/files/datasets"
	"simbench/internal/testkit"
	"simbench/results"
	"simbench/results/store"
	"simbench/runner"
	"simbench/scenarios"
)

// standInRun has a catalogue scenario's cells, rows and metrics with random scores, since its fits would take minutes.
// The rows differ in size by up to 100,000, which makes the columns wider than any real ones. It is nil for a scenario
// whose data set is not public.
func standInRun(t *testing.T, name string) *results.Run {
	s, err := scenarios.Load(name, scenarios.Options{CatalogueOnly: true})
	if absent, isAbsent := errors.AsType[*datasets.AbsentError](err); isAbsent {
		if absent.Rows > 0 && testkit.InCI() {
			t.Fatal(err)
		}
		return nil
	}
	testkit.Must(t, err)
	m, err := runner.Manifest(s, runner.Options{Replicates: 3})
	testkit.Must(t, err)
	run, random := store.NewRun(m, store.Reading{Details: true}), rand.New(rand.NewPCG(1, 2))
	for cell, row := range m.Rows() {
		size := math.Pow10(random.IntN(6) - 2)
		for replicate := 1; replicate <= row.Replicates; replicate++ {
			record := &store.Record{
				Key: row.Key, Replicate: replicate, Status: "converged", Scores: map[string]store.Score{},
				Columns: []int{0, 1 + random.IntN(cell.Columns-1)}, PValues: []float64{0.01, 0.3}, ROC: []int{0, replicate},
			}
			for _, metric := range m.Metrics {
				record.Scores[metric.Source] = store.Score(size * random.Float64())
			}
			run.Add(record)
		}
	}
	return results.New(run, "")
}

func TestEveryCatalogueTableFitsThePageAndEveryReportIsDrawn(t *testing.T) {
	var plain, floated strings.Builder
	for _, name := range scenarios.Catalogue() {
		run := standInRun(t, name)
		if run == nil {
			continue
		}
		inText := results.TableOptions{Format: results.LaTeX}
		numbered := results.TableOptions{Format: results.LaTeX, Label: "tab:" + name}
		testkit.Must(t, run.WriteTable(&plain, inText))
		testkit.Must(t, run.WriteTable(&floated, numbered))
		if strings.Contains(name, "/table") {
			testkit.Must(t, results.NewReproduction(&plain, scenarios.Files, inText).Add(run))
			testkit.Must(t, results.NewReproduction(&floated, scenarios.Files, numbered).Add(run))
		}
		floated.WriteString("\\clearpage\n")

		report, err := run.Report(results.ReportOptions{Catalogue: scenarios.Files})
		if err == nil {
			err = report.WriteHTML(io.Discard)
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	testkit.Typeset(t, "{article}", plain.String())
	testkit.Typeset(t, "[12pt]{article}", floated.String())
}
