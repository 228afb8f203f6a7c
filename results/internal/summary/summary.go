// Package summary turns a run's scores into the numbers of its table, and compares its rows.
package summary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/internal/numeric/stats"
	"simbench/results/store"
)

// Entry is one number of a table.
type Entry struct {
	Cell   *store.Cell
	Row    *store.Row
	Metric store.Metric
	Index  string // for a metric with one number per variable or step: "variable=Ca" or "step=2"

	Mean, SE float64 // NaN if undefined
	IsMedian bool
	Spread   float64 // of the kind that the metric asks for, if it does
	// Wobble is the relative standard error of a ratio's denominator, or of the variance behind a standard deviation.
	Wobble       float64
	Reps, Failed int
	Values       []float64 // by replicate, for a plain metric; NaN where there is none
}

// Setting is the cell's setting followed by the index.
func (e Entry) Setting() string { return strings.Trim(e.Cell.Setting+";"+e.Index, ";") }

// Bracketed is what stands in brackets after the entry.
func (e Entry) Bracketed() float64 {
	if e.Metric.Spread != "" {
		return e.Spread
	}
	return e.SE
}

// Plain reports whether the entry is one defined summary of a score per replicate.
func (e Entry) Plain() bool { return e.Metric.Aggregate == store.BySummary && !math.IsNaN(e.Mean) }

// Defined returns the values that are not NaN.
func Defined(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// Entries summarises a run, by cell, then row, then metric.
func Entries(run *store.Run) (entries []Entry) {
	for cell, row := range run.Rows() {
		tally := run.Series(row).Tally()
		for _, metric := range run.Metrics {
			blank := Entry{Cell: cell, Row: row, Metric: metric, Reps: tally.Done, Failed: tally.Failed}
			entries = append(entries, entriesOf(run, blank)...)
		}
	}
	return entries
}

// entriesOf fills in the numbers of one row and metric.
func entriesOf(run *store.Run, e Entry) (entries []Entry) {
	series := run.Series(e.Row)
	switch e.Metric.Aggregate {
	case store.BySummary:
		e.Values = series.Shown(e.Metric, 1, e.Row.Replicates)
		return []Entry{summarised(run, e, e.Values)}
	case store.BySD:
		e.Mean, e.SE = stats.DeviationSE(Defined(series.Values(e.Metric)))
		e.Wobble = 2 * e.SE / e.Mean
		return []Entry{e}
	case store.ByRatio:
		if e.Row.Ratio != nil {
			return []Entry{ratio(run, e)}
		}
	case store.ByFrequency:
		return Frequencies(run, e.Cell, e.Row, listedVariables(run, e.Cell))
	case store.BySteps:
		for step, pValues := range series.Steps {
			e.Index = fmt.Sprint("step=", step)
			entries = append(entries, summarised(run, e, pValues))
		}
	}
	return entries
}

func summarised(run *store.Run, e Entry, values []float64) Entry {
	values = Defined(values)
	e.Reps = len(values)
	if run.SummaryOf(e.Metric) == store.Median {
		e.Mean, e.SE = stats.MedianSE(values)
		e.IsMedian = true
	} else {
		e.Mean, e.SE = stats.MeanSE(values)
	}
	switch e.Metric.Spread {
	case "sd":
		_, e.Spread = stats.Mean(values)
	case "mad":
		e.Spread = stats.MAD(values)
	case "iqr":
		e.Spread = stats.IQR(values)
	}
	return e
}

// ratio divides two means over the replicates that have both. Its standard error is the delta method's:
// that of the mean of (a - ratio b) / mean(b).
func ratio(run *store.Run, e Entry) Entry {
	valuesOf := func(label string) []float64 {
		for i, row := range e.Cell.Rows {
			series := run.Series(&e.Cell.Rows[i]) // also of a row that a view leaves out
			if row.Label == label && series != nil {
				return series.Values(e.Metric)
			}
		}
		return nil
	}
	allAbove, allBelow := valuesOf(e.Row.Ratio[0]), valuesOf(e.Row.Ratio[1])
	var above, below []float64
	for i := range min(len(allAbove), len(allBelow)) {
		if !math.IsNaN(allAbove[i] + allBelow[i]) {
			above = append(above, allAbove[i])
			below = append(below, allBelow[i])
		}
	}
	numerator, _ := stats.Mean(above)
	denominator, uncertainty := stats.MeanSE(below)
	e.Wobble = uncertainty / math.Abs(denominator)
	e.Mean, e.Reps = numerator/denominator, len(above)
	if denominator == 0 {
		e.Mean = math.NaN()
	}
	for i := range above {
		above[i] = (above[i] - e.Mean*below[i]) / denominator
	}
	_, e.SE = stats.MeanSE(above)
	return e
}

// ActiveRows returns the cell's rows that are in the table.
func ActiveRows(cell *store.Cell) (rows []*store.Row) {
	for i := range cell.Rows {
		if cell.Rows[i].Replicates > 0 {
			rows = append(rows, &cell.Rows[i])
		}
	}
	return rows
}
