package layout

import (
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/tables"
	"simbench/results/store"
)

// VersusHeader names the columns that --versus adds to CSV and JSON.
var VersusHeader = []string{"versus", "difference", "difference_low", "difference_high"}

// VersusFields returns those columns for entry i. For a nil table they are empty.
func (t *Table) VersusFields(i int) []tables.Field {
	label, difference := "", stats.Pair(nil, nil)
	if t != nil {
		label, difference = t.Versus, t.differences[i]
	}
	low, high := difference.Interval()
	return []tables.Field{tables.Text(label), tables.Float(difference.Mean), tables.Float(low), tables.Float(high)}
}

// Records returns the run's table for programs.
func (t *Table) Records() tables.Records {
	if len(t.Across) == 0 {
		return t.longRecords()
	}
	return t.columns.widened(t.longRecords())
}

// longRecords has a row for each entry.
func (t *Table) longRecords() tables.Records {
	header := []string{"setting", "method", "metric", "mean", "se", "reps", "failed"}
	if t.Versus != "" {
		header = append(header, VersusHeader...)
	}
	hasSpreads := slices.ContainsFunc(t.Run.Metrics, func(m store.Metric) bool { return m.Spread != "" })
	if hasSpreads {
		header = append(header, "spread")
	}
	return tables.Records{Header: header, Rows: func(yield func([]tables.Field) bool) {
		for i, e := range t.Entries {
			row := []tables.Field{
				tables.Text(e.Setting()), tables.Text(e.Row.Label), tables.Text(e.Metric.Name),
				tables.Float(e.Mean), tables.Float(e.SE), tables.Int(e.Reps), tables.Int(e.Failed),
			}
			if t.Versus != "" {
				row = append(row, t.VersusFields(i)...)
			}
			if hasSpreads {
				row = append(row, tables.Float(e.Bracketed()))
			}
			if !yield(row) {
				return
			}
		}
	}}
}
