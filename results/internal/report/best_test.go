package report

import (
	"fmt"
	"slices"
	"testing"

	"simbench/internal/testkit"
	"simbench/results/store"
)

// runOf has a cell for each pair of means, with the methods a and b. A negative mean stands for fits that failed.
func runOf(means ...[2]float64) *store.Run {
	m := &store.Manifest{Summary: store.Mean, Metrics: []store.Metric{{Name: "fp", Source: "fp", Better: store.Lower}}}
	for c := range means {
		rows := []store.Row{{Label: "a", Key: fmt.Sprint(c, 0), Replicates: 3}, {Label: "b", Key: fmt.Sprint(c, 1), Replicates: 3}}
		m.Cells = append(m.Cells, store.Cell{Setting: fmt.Sprint("p=", 10*(c+1)), Columns: 5, Rows: rows})
	}
	run := store.NewRun(m, store.Reading{})
	for c, pair := range means {
		for k, mean := range pair {
			for r := range 3 {
				record := &store.Record{Key: fmt.Sprint(c, k), Replicate: r + 1, Status: "converged"}
				record.Scores = map[string]store.Score{"fp": store.Score(mean + float64(r))}
				if mean < 0 {
					record.Status = store.Failed
				}
				run.Add(record)
			}
		}
	}
	return run
}

func TestTheOpeningSaysWhoDidBestWhere(t *testing.T) {
	for want, run := range map[string]*store.Run{
		"By false positives, b is the best, and the others are clearly worse.":           runOf([2]float64{5, 1}),
		"By false positives, all methods are equal.":                                     runOf([2]float64{1, 1}),
		"By false positives at p = 20, a is the best, and the others are clearly worse.": runOf([2]float64{-1, 1}, [2]float64{1, 5}),
		"By false positives, a is most often among the best, in 2 of 3 cells, and has the best mean rank, 1.3.": runOf(
			[2]float64{1, 5}, [2]float64{5, 1}, [2]float64{1, 5}),
	} {
		r, err := New(run, nil, nil)
		testkit.Must(t, err)
		if !slices.Equal(r.Best.Findings, []string{want}) {
			t.Errorf("got %q, want %q", r.Best.Findings, want)
		}
	}
}

func TestManyCellsGetAMapInPlaceOfTheTable(t *testing.T) {
	few, _ := New(runOf(slices.Repeat([][2]float64{{5, 1}}, mostListedCells)...), nil, nil)
	many, _ := New(runOf(slices.Repeat([][2]float64{{5, 1}}, mostListedCells+1)...), nil, nil)
	if len(few.Best.Sheet.Rows) != mostListedCells || few.Best.Sheet.Rows[0][1].Text != "b" || few.Best.Figures != nil {
		t.Errorf("the table is %v", few.Best.Sheet)
	}
	if many.Best.Sheet.Rows != nil || len(many.Best.Figures) != 1 || many.Best.Figures[0].Legend[0].Label != "b" {
		t.Errorf("the map is %v", many.Best.Figures)
	}
}
