package summary

import (
	"maps"
	"math"
	"slices"

	"simbench/internal/files/figures"
	"simbench/internal/numeric/linalg"
	"simbench/results/store"
)

// mostListed is the number of variables whose frequencies a table shows.
const mostListed = 30

// SelectedVariables returns the columns that some row of the cell has selected, the most often selected first.
func SelectedVariables(run *store.Run, cell *store.Cell) []int {
	counts := map[int]int{}
	for _, row := range ActiveRows(cell) {
		for j, count := range run.Series(row).Selections {
			counts[j] += count
		}
	}
	columns := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(columns, func(i, j int) int { return counts[j] - counts[i] })
	return columns
}

// MostSelected returns, in ascending order, as many of those columns as a table shows.
func MostSelected(run *store.Run, cell *store.Cell) []int {
	columns := SelectedVariables(run, cell)
	return slices.Sorted(slices.Values(columns[:min(len(columns), mostListed)]))
}

// listedVariables returns the columns whose frequencies a table shows, with any that a paper gives.
func listedVariables(run *store.Run, cell *store.Cell) []int {
	if cell.Columns <= mostListed {
		return linalg.Every(cell.Columns)
	}
	listed := MostSelected(run, cell)
	published, _ := figures.Parse(run.Published.Text, 1) // they were checked with the scenario
	pairs := map[string]bool{}
	for _, f := range published {
		for _, pair := range figures.Pairs(f.Setting) {
			pairs[pair] = true
		}
	}
	for j := range cell.Columns {
		if len(pairs) > 0 && pairs["variable="+cell.Name(j)] {
			listed = append(listed, j)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(listed)))
}

// Frequencies returns the percent of a row's replicates that select each of the given columns.
func Frequencies(run *store.Run, cell *store.Cell, row *store.Row, columns []int) (entries []Entry) {
	series := run.Series(row)
	tally := series.Tally()
	for _, j := range columns {
		count, n := float64(series.Selections[j]), float64(tally.Done)
		entries = append(entries, Entry{
			Cell: cell, Row: row, Index: "variable=" + cell.Name(j),
			Metric: store.Metric{Name: "frequency", Aggregate: store.ByFrequency},
			Mean:   100 * count / n,
			SE:     100 * math.Sqrt(count*(n-count)/(n-1)) / n,
			Reps:   tally.Done, Failed: tally.Failed,
		})
	}
	return entries
}

// Point is one corner of an ROC curve.
type Point struct {
	FalsePositives int
	FPR, TPR       float64
}

// TrueSize is the number of true columns behind a row's ROC curve or, where that varies, its mean.
func TrueSize(run *store.Run, cell *store.Cell, row *store.Row) float64 {
	metric, _ := run.Metric("roc")
	series := run.Series(row)
	if series.TrueColumns == 0 {
		return float64(cell.TrueSize)
	}
	return float64(series.TrueColumns) / float64(len(Defined(series.Values(metric))))
}

// ROC returns the mean, over replicates, of the highest true positive rate that a path reaches with at most
// so many false positives. It has a point wherever that mean rises.
func ROC(run *store.Run, cell *store.Cell, row *store.Row) (points []Point) {
	metric, _ := run.Metric("roc")
	series := run.Series(row)
	paths := len(Defined(series.Values(metric)))
	if paths == 0 {
		return nil
	}
	corners := slices.Compact(append([]int{0}, slices.Sorted(maps.Keys(series.Hits))...))
	trueSize := TrueSize(run, cell, row)
	nullColumns := max(float64(cell.Columns)-trueSize, 1)
	reached := 0
	for _, fp := range corners {
		reached += series.Hits[fp]
		points = append(points, Point{
			FalsePositives: fp,
			FPR:            float64(fp) / nullColumns,
			TPR:            float64(reached) / (float64(paths) * trueSize),
		})
	}
	return points
}
