package store

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"simbench/internal/testkit"
)

func manifestOf(replicates int, labels ...string) *Manifest {
	m := &Manifest{
		Name: "s", Build: "b", Summary: "mean",
		Metrics: []Metric{{Name: "fp", Source: "fp", Better: Lower}}, Cells: []Cell{{Columns: 12, TrueSize: 2}},
	}
	for _, label := range labels {
		m.Cells[0].Rows = append(m.Cells[0].Rows, Row{Label: label, Key: label, Replicates: replicates})
	}
	return m
}

func record(key string, replicate int, fp float64) *Record {
	scores := map[string]Score{"fp": Score(fp)}
	return &Record{Key: key, Replicate: replicate, Build: "b", Status: "converged", Scores: scores}
}

// keep writes records to a new file of the folder.
func keep(t *testing.T, folder string, records ...*Record) {
	t.Helper()
	w := NewWriter(folder)
	for _, r := range records {
		testkit.Must(t, w.Write(r))
	}
	testkit.Must(t, w.Close())
}

// valuesIn spells the scores of each row.
func valuesIn(t *testing.T, folder string, m *Manifest) (rows string) {
	t.Helper()
	run, err := Load(t.Context(), folder, m, Reading{})
	testkit.Must(t, err)
	for _, row := range run.Rows() {
		rows += fmt.Sprint(row.Label, run.Series(row).Values(m.Metrics[0]))
	}
	return rows
}

func TestLaterFitsSupersedeButFailuresDoNot(t *testing.T) {
	folder := t.TempDir()
	keep(t, folder, record("a", 1, 1), record("a", 2, 1))
	keep(t, folder, record("a", 1, 3), &Record{Key: "a", Replicate: 2, Build: "b", Status: Failed})
	if got := valuesIn(t, folder, manifestOf(2, "a")); got != "a[3 1]" {
		t.Error(got)
	}
}

func TestAFreshRunVoidsItsOwnRowsOnly(t *testing.T) {
	folder := t.TempDir()
	keep(t, folder, record("a", 1, 1), record("a", 2, 1), record("b", 1, 1))
	_, err := Announce(t.Context(), folder, manifestOf(1, "a"), Request{Fresh: true})
	testkit.Must(t, err)
	keep(t, folder, record("a", 1, 3))
	if got := valuesIn(t, folder, manifestOf(2, "a", "b")); got != "a[3]b[1]" {
		t.Error(got)
	}
}

func TestMergingDoesNotBringBackWhatWasVoided(t *testing.T) {
	part, whole, m := t.TempDir(), t.TempDir(), manifestOf(2, "a")
	_, err := Announce(t.Context(), part, m, Request{})
	testkit.Must(t, err)
	keep(t, part, record("a", 1, 1), record("a", 2, 1))
	if added, err := Merge(t.Context(), whole, []string{part}, "b"); added != 2 || err != nil {
		t.Fatalf("added %d: %v", added, err)
	}
	_, err = Announce(t.Context(), whole, m, Request{Fresh: true})
	testkit.Must(t, err)
	keep(t, whole, record("a", 1, 3))
	_, err = Merge(t.Context(), whole, []string{part}, "b")
	if got := valuesIn(t, whole, m); got != "a[3]" || err != nil {
		t.Error(got, err)
	}
}

func TestConcurrentWritersLoseNoRow(t *testing.T) {
	folder, labels := t.TempDir(), strings.Split("abcdefghijklmnop", "")
	var writers sync.WaitGroup
	for i := range labels {
		m := manifestOf(0, labels...)
		m.Cells[0].Rows[i].Replicates = i + 1
		writers.Go(func() {
			if _, err := Announce(t.Context(), folder, m, Request{}); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	m, err := ReadManifest(folder)
	testkit.Must(t, err)
	for i, row := range m.Cells[0].Rows {
		if row.Replicates != i+1 {
			t.Errorf("%s has %d replicates, want %d", row.Label, row.Replicates, i+1)
		}
	}
}

func TestAMillionRecordsAreReadInLittleMemory(t *testing.T) {
	const count = 1_000_000
	folder := t.TempDir()
	file, err := os.Create(filepath.Join(folder, "records-0001-a.jsonl"))
	testkit.Must(t, err)
	w := bufio.NewWriter(file)
	for i := range count {
		l := line{Record: *record("a", i+1, float64(i%3))}
		l.Columns, l.Coefficients = []int{1, 2, 3}, []float64{1, 2, 3}
		text, _ := l.encode()
		_, _ = w.Write(text)
	}
	testkit.Must(t, w.Flush())
	testkit.Must(t, file.Close())
	run, err := Load(t.Context(), folder, manifestOf(count, "a"), Reading{})
	testkit.Must(t, err)
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	values := run.Series(&run.Cells[0].Rows[0]).Values(run.Metrics[0])
	if run.Tally().Done != count || !slices.Equal(values[count-3:], []float64{1, 2, 0}) || memory.HeapSys > 200<<20 {
		t.Errorf("%d records, in %d MB", run.Tally().Done, memory.HeapSys>>20)
	}
}

func FuzzParseLine(f *testing.F) {
	sample, _ := (&line{Record: *record("a", 1, 2)}).encode()
	f.Add(sample)
	f.Fuzz(func(t *testing.T, content []byte) {
		// A checksum is beyond a fuzzer, so the content is also tried behind a right one.
		for _, text := range [][]byte{content, sealed(content[min(len(content), lineHead):])} {
			l, sound := parseLine(text)
			if !sound || !l.isFit() {
				continue
			}
			NewRun(manifestOf(3, "a"), Reading{Details: true}).Add(&l.Record)
			again, _ := l.encode()
			if copied, sound := parseLine(again); !sound || !l.Agrees(&copied.Record) || l.Key != copied.Key {
				t.Errorf("%q does not survive being written", text)
			}
		}
	})
}
