// Package export turns a stored run into long tables for R, pandas and spreadsheets.
package export

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/results"
	"simbench/internal/text/tables"
)

// Kinds lists what can be exported. Every table starts with the column setting.
var Kinds = []string{"scores", "frequency", "roc"}

// Table returns one kind of export.
func Table(run *results.Run, kind string) (tables.Records, error) {
	switch _, hasROC := run.Metric("roc"); {
	case kind == "scores":
		return scores(run), nil
	case kind == "frequency":
		return frequencies(run), nil
	case hasROC:
		return curves(run), nil
	}
	return tables.Records{}, fmt.Errorf("the run has no ROC curves; add roc to the metrics of %s and run it again", run.Name)
}

// stored lists the metrics that have a number per replicate, each stored score once.
func stored(run *results.Run) (metrics []results.Metric) {
	for _, m := range run.Metrics {
		if m.Aggregate == "sd" || m.Aggregate == "ratio" {
			if _, listed := run.Metric(m.Source); listed {
				continue
			}
			m.Name = m.Source
		} else if m.Aggregate != "" {
			continue
		}
		metrics = append(metrics, m)
	}
	return metrics
}

func at(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}

func scores(run *results.Run) tables.Records {
	metrics := stored(run)
	return tables.Records{Header: []string{"setting", "replicate", "method", "metric", "value", "status"}, Rows: func(yield func([]tables.Field) bool) {
		for cell, row := range run.EachRow {
			series := run.Series(row)
			for i := range row.Replicates {
				status := series.Status(i + 1)
				emit := func(index, metric string, value float64) bool {
					return yield([]tables.Field{tables.Text(results.Entry{Cell: cell, Index: index}.Setting()), tables.Int(i + 1),
						tables.Text(row.Label), tables.Text(metric), tables.Float(value), tables.Text(status)})
				}
				for _, metric := range metrics {
					if status != "" && !emit("", metric.Name, at(series.Values(metric, row.Replicates), i)) {
						return
					}
				}
				for step, pValues := range series.Steps {
					if p := at(pValues, i); !math.IsNaN(p) && !emit(fmt.Sprint("step=", step), "p_value", p) {
						return
					}
				}
			}
		}
	}}
}

func frequencies(run *results.Run) tables.Records {
	return tables.Records{Header: []string{"setting", "method", "variable", "frequency", "reps"}, Rows: func(yield func([]tables.Field) bool) {
		for cell, row := range run.EachRow {
			columns := slices.Sorted(slices.Values(run.SelectedVariables(cell)))
			for k, e := range run.Frequencies(cell, row, columns) {
				if !yield([]tables.Field{tables.Text(cell.Setting), tables.Text(row.Label), tables.Text(cell.Name(columns[k])), tables.Float(e.Mean), tables.Int(e.Reps)}) {
					return
				}
			}
		}
	}}
}

func curves(run *results.Run) tables.Records {
	return tables.Records{Header: []string{"setting", "method", "fp", "fpr", "tpr"}, Rows: func(yield func([]tables.Field) bool) {
		for cell, row := range run.EachRow {
			for _, p := range run.ROC(cell, row) {
				if !yield([]tables.Field{tables.Text(cell.Setting), tables.Text(row.Label), tables.Int(p.FalsePositives), tables.Float(p.FPR), tables.Float(p.TPR)}) {
					return
				}
			}
		}
	}}
}
