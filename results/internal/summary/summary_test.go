package summary

import (
	"maps"
	"math"
	"slices"
	"testing"

	"simbench/internal/testkit"
	"simbench/results/store"
)

func manifestOf(replicates int, labels ...string) *store.Manifest {
	m := &store.Manifest{
		Summary: "mean", Metrics: []store.Metric{{Name: "fp", Source: "fp", Better: store.Lower}},
		Cells: []store.Cell{{Columns: 12, TrueSize: 2}},
	}
	for _, label := range labels {
		m.Cells[0].Rows = append(m.Cells[0].Rows, store.Row{Label: label, Key: label, Replicates: replicates})
	}
	return m
}

func record(key string, replicate int, fp float64) *store.Record {
	scores := map[string]store.Score{"fp": store.Score(fp)}
	return &store.Record{Key: key, Replicate: replicate, Status: "converged", Scores: scores}
}

func runOf(m *store.Manifest, values map[string][]float64) *store.Run {
	run := store.NewRun(m, store.Reading{})
	for key, series := range values {
		for i, v := range slices.Backward(series) {
			run.Add(record(key, i+1, v))
		}
	}
	return run
}

// entriesFor returns one entry for each series, in the order of their labels.
func entriesFor(replicates int, values map[string][]float64) []Entry {
	return Entries(runOf(manifestOf(replicates, slices.Sorted(maps.Keys(values))...), values))
}

func TestSummariesByHand(t *testing.T) {
	m := manifestOf(4, "a", "b")
	m.Cells[0].Rows[1].Ratio = []string{"a", "b"}
	m.Metrics = append(m.Metrics,
		store.Metric{Name: "sd", Source: "fp", Aggregate: store.BySD},
		store.Metric{Name: "ratio", Source: "fp", Aggregate: store.ByRatio})
	run := runOf(m, map[string][]float64{"a": {1, 2, 3, 10}, "b": {0.5, 1, 1.5}})
	run.Add(&store.Record{Key: "b", Replicate: 4, Status: store.Failed})
	e, sd := Entries(run), math.Sqrt(50.0/3)
	testkit.Near(t, "mean", e[0].Mean, 4, 1e-12)
	testkit.Near(t, "standard error", e[0].SE, sd/2, 1e-12)
	testkit.Near(t, "standard deviation", e[1].Mean, sd, 1e-12)
	if e[2].Mean != 1 || e[2].Reps != 3 || e[2].Failed != 1 || e[4].Mean != 2 || e[4].SE != 0 {
		t.Errorf("%+v", e)
	}
	m.Summary = "median"
	testkit.Near(t, "median", Entries(run)[0].Mean, 2.5, 0)
}

// The row b shares the records of a, and has more replicates.
func TestCurvesAndFrequenciesAreOverTheRowsOwnReplicates(t *testing.T) {
	m := manifestOf(2, "a", "b")
	m.Cells[0].Rows[1].Key, m.Cells[0].Rows[1].Replicates = "a", 3
	m.Metrics = []store.Metric{{Name: "roc", Source: "fp", Aggregate: store.ByCurve}}
	run := store.NewRun(m, store.Reading{Details: true})
	for i, curve := range [][]int{{0, 5}, {2}, {0, 0}} {
		r := record("a", i+1, 1)
		r.ROC, r.Columns = curve, []int{3}
		run.Add(r)
	}
	cell, row := &m.Cells[0], &m.Cells[0].Rows[0]
	if got := ROC(run, cell, row); !slices.Equal(got, []Point{{0, 0, 0.25}, {2, 0.2, 0.5}, {5, 0.5, 0.75}}) {
		t.Errorf("%v", got)
	}
	testkit.Near(t, "frequency", Frequencies(run, cell, row, []int{3})[0].Mean, 100, 0)
}

func TestPairingTellsApartWhatMeansCannot(t *testing.T) {
	entries := entriesFor(5, map[string][]float64{
		"best": {10, 20, 30, 40, 50}, "near": {11, 21.1, 30.9, 41, 51}, "noisy": {50, 10, 45, 20, 40},
	})
	if got := Leaders(entries); !slices.Equal(got, []bool{true, false, true}) {
		t.Errorf("leaders %v", got)
	}
	differences, _ := Differences(entries, "best")
	low, high := differences[1].Interval()
	testkit.Near(t, "R's lower limit", low, 0.912201, 1e-6)
	testkit.Near(t, "R's upper limit", high, 1.087799, 1e-6)
	if s := Ranking(entries, "fp")[1]; s.Label != "near" || s.MeanRank() != 2 || s.Losses != 1 || s.Draws != 1 {
		t.Errorf("%+v", s)
	}
}

func TestAConstantDifferenceIsNeverATie(t *testing.T) {
	entries := entriesFor(3, map[string][]float64{"best": {0, 2, 1}, "equal": {0, 2, 1}, "worse": {1, 3, 2}})
	if got := Leaders(entries); !slices.Equal(got, []bool{true, true, false}) {
		t.Errorf("leaders %v", got)
	}
}

func TestAnOutlierDoesNotMakeALoserLead(t *testing.T) {
	entries := entriesFor(7, map[string][]float64{"best": {0, 0, 0, 0, 0, 0, 0}, "worse": {1, 2, 1, 2, 1, 2, 1e6}})
	if got := Leaders(entries); !slices.Equal(got, []bool{true, false}) {
		t.Errorf("leaders %v", got)
	}
}

func TestUndefinedScoresAreCounted(t *testing.T) {
	notes := Notes(runOf(manifestOf(3, "a"), map[string][]float64{"a": {1, math.NaN(), 2}}))
	if !slices.Equal(notes, []string{"In 1 fit of a, fp is undefined and left out."}) {
		t.Errorf("%q", notes)
	}
}
