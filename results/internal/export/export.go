// Package export turns a stored run into long tables for R, pandas and spreadsheets.
// Every table starts with the column setting.
package export

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"simbench/internal/text/tables"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

type yielder = func([]tables.Field) bool

// stored lists the metrics that have a number per replicate, each stored score once.
func stored(run *store.Run) (metrics []store.Metric) {
	for _, m := range run.Metrics {
		_, listed := run.Metric(m.Source)
		switch {
		case m.Aggregate == store.BySummary:
			metrics = append(metrics, m)
		case (m.Aggregate == store.BySD || m.Aggregate == store.ByRatio) && !listed:
			m.Name = m.Source
			metrics = append(metrics, m)
		}
	}
	return metrics
}

func at(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}

// Scores has a row for each score of each fit.
func Scores(run *store.Run) tables.Records {
	header := []string{"setting", "replicate", "method", "metric", "value", "status"}
	metrics := stored(run)
	return tables.Records{Header: header, Rows: func(yield yielder) {
		for cell, row := range run.Rows() {
			for i := range row.Replicates {
				for _, fields := range scoresOfFit(run, cell, row, metrics, i) {
					if !yield(fields) {
						return
					}
				}
			}
		}
	}}
}

// scoresOfFit returns the rows of replicate i, from 0.
func scoresOfFit(run *store.Run, cell *store.Cell, row *store.Row, metrics []store.Metric, i int) [][]tables.Field {
	s := run.Series(row)
	status := s.Status(i + 1)
	if status == "" {
		return nil
	}
	var rows [][]tables.Field
	add := func(index, metric string, value float64) {
		setting := summary.Entry{Cell: cell, Index: index}.Setting()
		rows = append(rows, []tables.Field{
			tables.Text(setting), tables.Int(i + 1), tables.Text(row.Label),
			tables.Text(metric), tables.Float(value), tables.Text(status),
		})
	}
	for _, metric := range metrics {
		add("", metric.Name, at(s.Values(metric), i))
	}
	_, listsTests := run.Metric("p_value")
	for step, pValues := range s.Steps {
		if p := at(pValues, i); listsTests && !math.IsNaN(p) {
			add(fmt.Sprint("step=", step), "p_value", p)
		}
	}
	return rows
}

// Frequencies has a row for each method and each variable that some method of the cell selects.
func Frequencies(run *store.Run) tables.Records {
	header := []string{"setting", "method", "variable", "frequency", "reps"}
	return tables.Records{Header: header, Rows: func(yield yielder) {
		for cell, row := range run.Rows() {
			columns := slices.Sorted(slices.Values(summary.SelectedVariables(run, cell)))
			for k, e := range summary.Frequencies(run, cell, row, columns) {
				fields := []tables.Field{
					tables.Text(cell.Setting), tables.Text(row.Label), tables.Text(cell.Name(columns[k])),
					tables.Float(e.Mean), tables.Int(e.Reps),
				}
				if !yield(fields) {
					return
				}
			}
		}
	}}
}

// Curves has a row for each corner of each ROC curve.
func Curves(run *store.Run) tables.Records {
	return tables.Records{Header: []string{"setting", "method", "fp", "fpr", "tpr"}, Rows: func(yield yielder) {
		for cell, row := range run.Rows() {
			for _, p := range summary.ROC(run, cell, row) {
				fields := []tables.Field{
					tables.Text(cell.Setting), tables.Text(row.Label),
					tables.Int(p.FalsePositives), tables.Float(p.FPR), tables.Float(p.TPR),
				}
				if !yield(fields) {
					return
				}
			}
		}
	}}
}

// Tuned has a row for each parameter that tuning chose in each fit. A method for one response has a set for each.
func Tuned(run *store.Run) tables.Records {
	header := []string{"setting", "replicate", "method", "response", "key", "chosen"}
	return tables.Records{Header: header, Rows: func(yield yielder) {
		for cell, row := range run.Rows() {
			for replicate := 1; replicate <= row.Replicates; replicate++ {
				fit := []tables.Field{tables.Text(cell.Setting), tables.Int(replicate), tables.Text(row.Label)}
				for _, fields := range tunedOfFit(run.Series(row).Tuned[replicate]) {
					if !yield(slices.Concat(fit, fields)) {
						return
					}
				}
			}
		}
	}}
}

func tunedOfFit(sets []map[string]string) (rows [][]tables.Field) {
	for response, set := range sets {
		for _, key := range slices.Sorted(maps.Keys(set)) {
			rows = append(rows, []tables.Field{tables.Int(response + 1), tables.Text(key), tables.Text(set[key])})
		}
	}
	return rows
}

// Coefficients has a row for the intercept and each non-zero coefficient of each fit, for each response.
// The fits are read as the rows are. If one cannot be, the rows end, and failure says why.
func Coefficients(run *store.Run) (records tables.Records, failure func() error) {
	header := []string{"setting", "replicate", "method", "response", "variable", "value"}
	var err error
	return tables.Records{Header: header, Rows: func(yield yielder) {
		for cell, row := range run.Rows() {
			for replicate := 1; replicate <= row.Replicates; replicate++ {
				var record *store.Record
				record, err = run.Series(row).Fit(replicate)
				if err != nil {
					return
				}
				fit := []tables.Field{tables.Text(cell.Setting), tables.Int(replicate), tables.Text(row.Label)}
				for _, fields := range coefficientsOfFit(cell, record) {
					if !yield(slices.Concat(fit, fields)) {
						return
					}
				}
			}
		}
	}}, func() error { return err }
}

func coefficientsOfFit(cell *store.Cell, record *store.Record) (rows [][]tables.Field) {
	if record == nil || len(record.Coefficients) != len(record.Columns)*len(record.Intercepts) {
		return nil
	}
	for k, intercept := range record.Intercepts {
		add := func(name string, value float64) {
			rows = append(rows, []tables.Field{tables.Int(k + 1), tables.Text(name), tables.Float(value)})
		}
		add("(intercept)", intercept)
		for i, j := range record.Columns {
			if b := record.Coefficients[i*len(record.Intercepts)+k]; b != 0 {
				add(cell.Name(j), b)
			}
		}
	}
	return rows
}
