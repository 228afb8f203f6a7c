package store

import (
	"bufio"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
)

func manifestOf(replicates int, labels ...string) *Manifest {
	m := &Manifest{Format: Format, Summary: "mean", Metrics: []Metric{{Name: "fp", Source: "fp", Better: "lower"}}, Cells: []Cell{{Columns: 12, TrueSize: 2}}}
	for _, label := range labels {
		m.Cells[0].Rows = append(m.Cells[0].Rows, Row{Label: label, Key: label, Replicates: replicates})
	}
	return m
}

func record(key string, replicate int, fp float64) *Record {
	return &Record{Key: key, Replicate: replicate, Build: "b", Status: "converged", Scores: map[string]Score{"fp": Score(fp)}}
}

func runOf(m *Manifest, values map[string][]float64) *Run {
	run := NewRun(m)
	for key, series := range values {
		for i, v := range slices.Backward(series) {
			run.Add(record(key, i+1, v))
		}
	}
	return run
}

func TestSummariesByHand(t *testing.T) {
	m := manifestOf(4, "a", "b")
	m.Cells[0].Rows[1].Ratio = []string{"a", "b"}
	m.Metrics = append(m.Metrics, Metric{Name: "sd", Source: "fp", Aggregate: "sd"}, Metric{Name: "ratio", Source: "fp", Aggregate: "ratio"})
	run := runOf(m, map[string][]float64{"a": {1, 2, 3, 10}, "b": {0.5, 1, 1.5}})
	run.Add(&Record{Key: "b", Replicate: 4, Status: Failed})
	e := run.Entries()
	if !Close(e[0].Mean, 4) || !Close(e[0].SE, math.Sqrt(50.0/3)/2) || !Close(e[1].Mean, math.Sqrt(50.0/3)) ||
		e[2].Mean != 1 || e[2].Reps != 3 || e[2].Failed != 1 || e[4].Mean != 2 || e[4].SE != 0 {
		t.Errorf("%+v", e)
	}
	if m.Summary = "median"; run.Entries()[0].Mean != 2.5 {
		t.Error("wrong median")
	}
}

func TestROCAveragesOverReplicates(t *testing.T) {
	m := manifestOf(2, "a")
	m.Metrics = []Metric{{Name: "roc", Source: "fp", Aggregate: "curve"}}
	run, first, second := NewRun(m), record("a", 1, 1), record("a", 2, 0.5)
	first.ROC, second.ROC = []int{0, 5}, []int{2}
	run.Add(first)
	run.Add(second)
	if got := run.ROC(&m.Cells[0], &m.Cells[0].Rows[0]); !slices.Equal(got, []Point{{0, 0, 0.25}, {2, 0.2, 0.5}, {5, 0.5, 0.75}}) {
		t.Errorf("%v", got)
	}
}

func TestPairingTellsApartWhatMeansCannot(t *testing.T) {
	entries := runOf(manifestOf(5, "best", "shifted", "noisy"), map[string][]float64{
		"best": {10, 20, 30, 40, 50}, "shifted": {11, 21.1, 30.9, 41, 51}, "noisy": {50, 10, 45, 20, 40}}).Entries()
	if got := Leaders(entries); !slices.Equal(got, []bool{true, false, true}) {
		t.Errorf("leaders %v", got)
	}
	differences, _ := Differences(entries, "best")
	if low, high := differences[1].Interval(); math.Abs(low-0.912201) > 1e-6 || math.Abs(high-1.087799) > 1e-6 { // as R's t.test gives
		t.Errorf("interval %g to %g", low, high)
	}
	if s := Ranking(entries, "fp")[1]; s.Label != "shifted" || s.MeanRank != 2 || s.Losses != 1 || s.Draws != 1 || s.Leads != 0 {
		t.Errorf("%+v", s)
	}
}

func TestLaterFilesSupersedeAndDiscard(t *testing.T) {
	folder := t.TempDir()
	for _, records := range [][]*Record{{record("a", 1, 1), record("a", 2, 1), record("b", 1, 1)}, {record("a", 1, 3), {Key: "b", Build: "b", Status: Discarded}}} {
		w := &Writer{Folder: folder}
		for _, r := range records {
			if err := w.Write(r); err != nil {
				t.Fatal(err)
			}
		}
		_ = w.Close()
	}
	if run, err := Load(folder, manifestOf(2, "a", "b")); err != nil || run.Entries()[0].Mean != 2 || run.Total().Missing != 2 {
		t.Errorf("%v %+v", err, run.Entries())
	}
}

func TestAMillionRecordsAreSummarisedInLittleMemory(t *testing.T) {
	const count = 1_000_000
	folder := t.TempDir()
	file, _ := os.Create(filepath.Join(folder, "records-0001-a.jsonl"))
	w := bufio.NewWriter(file)
	for i := range count {
		r := record("a", i+1, float64(i%3))
		r.Columns, r.Coefficients = []int{1, 2, 3}, []float64{1, 2, 3}
		line, _ := r.line()
		_, _ = w.Write(line)
	}
	_, _ = w.Flush(), file.Close()
	run, err := Load(folder, manifestOf(count, "a"))
	var memory runtime.MemStats
	e := run.Entries()[0]
	if runtime.ReadMemStats(&memory); err != nil || e.Reps != count || math.Abs(e.Mean-1) > 1e-5 || memory.HeapSys > 200<<20 {
		t.Errorf("%v: %d records with mean %g, in %d MB", err, e.Reps, e.Mean, memory.HeapSys>>20)
	}
}

func FuzzParseLine(f *testing.F) {
	line, _ := record("a", 1, 2).line()
	f.Add(line)
	f.Fuzz(func(t *testing.T, content []byte) {
		// A checksum is beyond a fuzzer, so the content is also tried behind a right one.
		for _, text := range [][]byte{content, sealed(content[min(len(content), lineHead):])} {
			if r, err := parseLine(text); err == nil && r.Status != Discarded {
				run := NewRun(manifestOf(3, "a"))
				run.Add(&r)
				run.Entries()
				again, _ := r.line()
				if copied, err := parseLine(again); err != nil || !r.Agrees(&copied) || r.Key != copied.Key {
					t.Errorf("%q does not survive being written", text)
				}
			}
		}
	})
}
