package scenarios

import (
	"slices"

	"simbench/internal/text/suggest"
	"simbench/metrics"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// Presentation is how one metric's replicates are shown. Each field is empty unless the scenario asks for more than
// its Summary with a standard error.
type Presentation struct {
	Summary    string // mean or median
	Spread     string // sd, mad or iqr: what stands in brackets
	RelativeTo string // the label of the row by which it is divided in each replicate
}

// byMetric lists the top-level keys that may be tables by metric.
var byMetric = []string{"summary", "spread", "relative_to"}

// isTableByMetric reports whether a top-level value is such a table.
func isTableByMetric(key string, value *document.Node) bool {
	return slices.Contains(byMetric, key) && value.Kind == document.Table
}

// readPresentations reads those keys. spread is the one for all metrics.
func (l *loader) readPresentations(spread string) error {
	l.Presentations = map[string]Presentation{}
	plain := l.metricNames(func(m metrics.Measure) bool { return m.Aggregate == "" })
	for _, m := range l.Metrics {
		if spread != "se" && m.Aggregate == "" && !m.Share {
			l.Presentations[m.Name] = Presentation{Spread: spread}
		}
	}
	tables := l.root.Filtered(isTableByMetric)
	for _, key := range tables.Keys {
		for _, name := range tables.Get(key).Keys {
			value := tables.Get(key).Get(name)
			if !slices.Contains(plain, name) {
				return value.Errorf("%s: %q is not among the scenario's metrics with a number per replicate; %s",
					key, name, suggest.Among(name, plain))
			}
			if err := l.present(name, key, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// present takes one entry of a table by metric.
func (l *loader) present(name, key string, value *document.Node) error {
	spec := topParams[slices.Index(namesOf(topParams), key)]
	spec.Kind = param.Text
	entry := value.Blank()
	entry.Set(key, value)
	if _, err := entry.Parse([]param.Spec{spec}); err != nil {
		return err
	}
	p := l.Presentations[name]
	isShare := slices.Contains(l.metricNames(func(m metrics.Measure) bool { return m.Share }), name)
	switch {
	case isShare && (value.Text == "median" || key == "relative_to"):
		return value.Errorf("%s: %s is a share of replicates, and so a plain mean; remove it here", key, name)
	case key == "summary":
		p.Summary = value.Text
	case key == "spread" && value.Text != "se":
		p.Spread = value.Text
	case key == "relative_to":
		p.RelativeTo = value.Text
	}
	l.Presentations[name] = p
	if key == "relative_to" {
		return l.checkReference(value)
	}
	return nil
}

// checkReference requires a row of this label in every cell.
func (l *loader) checkReference(label *document.Node) error {
	for _, cell := range l.Cells {
		labels := cell.labels()
		if !slices.Contains(labels, label.Text) {
			return label.Errorf("relative_to: no method of the cell %q is labelled %q; %s",
				cell.Setting, label.Text, suggest.Among(label.Text, labels))
		}
	}
	return nil
}

// withReferences also selects, in each cell that has a selected row, the rows that metrics are relative to.
func (s *Scenario) withReferences() *Scenario {
	for _, cell := range s.Cells {
		if !slices.ContainsFunc(cell.Rows, func(row Row) bool { return row.Selected }) {
			continue
		}
		for r := range cell.Rows {
			for _, p := range s.Presentations {
				cell.Rows[r].Selected = cell.Rows[r].Selected || cell.Rows[r].Label == p.RelativeTo
			}
		}
	}
	return s
}
