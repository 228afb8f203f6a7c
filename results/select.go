package results

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"simbench/internal/text/setting"
	"simbench/internal/text/suggest"
	"simbench/results/internal/layout"
	"simbench/results/store"
)

// Selection names a part of a run. The zero value is all of it.
type Selection struct {
	// Where holds conditions such as "p=1000". A cell must meet one of those on each key.
	Where []string
	// Methods holds labels, or lists of them separated by commas. In a label, * matches anything.
	Methods []string
	// Metrics holds names, in the order in which they are to be shown.
	Metrics []string
}

// rowName identifies a row of a table.
type rowName struct{ setting, label string }

// narrowing is a selection that has been checked against a run.
type narrowing struct {
	rows    map[rowName]bool
	metrics []store.Metric
}

func (n *narrowing) apply(scores *store.Run) *store.Run {
	keep := func(cell *store.Cell, row *store.Row) bool { return n.rows[rowName{cell.Setting, row.Label}] }
	return scores.Narrowed(keep, n.metrics)
}

// Select returns a part of the run, for its tables, exports, figures and report. No number changes, but the methods
// that are left are compared only with one another.
func (r *Run) Select(selection Selection) (*Run, error) {
	if len(selection.Where)+len(selection.Methods)+len(selection.Metrics) == 0 {
		return r, nil
	}
	m := r.Manifest()
	rows, err := rowsWhere(m, selection.Where)
	if err != nil {
		return nil, err
	}
	rows, err = rowsLabelled(rows, selection.Methods)
	if err != nil {
		return nil, err
	}
	narrow := &narrowing{rows: map[rowName]bool{}}
	for _, row := range rows {
		narrow.rows[row] = true
	}
	narrow.metrics, err = metricsNamed(m, selection.Metrics)
	if err != nil {
		return nil, err
	}
	return &Run{scores: narrow.apply(r.scores), folder: r.folder, whole: r.whole, narrow: narrow}, nil
}

// rowsWhere returns the rows of the cells that meet the conditions. Each condition must hold in some cell,
// since a misspelt value would otherwise go unnoticed beside another of its key.
func rowsWhere(m *store.Manifest, where []string) (rows []rowName, err error) {
	conditions, err := setting.ParseConditions(where)
	if err != nil {
		return nil, err
	}
	var settings []string
	for cell, row := range m.Rows() {
		settings = append(settings, cell.Setting)
		if conditions.Admit(cell.Setting) {
			rows = append(rows, rowName{cell.Setting, row.Label})
		}
	}
	settings = slices.Compact(settings)
	wanted := strings.Join(where, ";")
	for _, pair := range setting.Parse(wanted) {
		alone, _ := setting.ParseConditions([]string{pair.String()}) // it has just been parsed with the others
		if !slices.ContainsFunc(settings, alone.Admit) {
			return nil, fmt.Errorf("no cell of %s has %s; %s", m.Name, pair, suggest.Among(pair.String(), pairsOf(settings)))
		}
	}
	if rows == nil {
		return nil, fmt.Errorf("no cell of %s has %s; %s", m.Name, wanted, suggest.Among(wanted, settings))
	}
	return rows, nil
}

func pairsOf(settings []string) (pairs []string) {
	for _, pair := range setting.Parse(strings.Join(settings, ";")) {
		pairs = append(pairs, pair.String())
	}
	slices.Sort(pairs)
	return slices.Compact(pairs)
}

func rowsLabelled(rows []rowName, lists []string) ([]rowName, error) {
	if len(lists) == 0 {
		return rows, nil
	}
	var offered []string
	for _, row := range rows {
		if !slices.Contains(offered, row.label) {
			offered = append(offered, row.label)
		}
	}
	named, unmatched := setting.Match(setting.SplitLabels(lists, offered), offered)
	if len(unmatched) > 0 {
		pattern := unmatched[0]
		return nil, fmt.Errorf("no method of these cells is labelled %q; %s", pattern, suggest.Among(pattern, offered))
	}
	if len(named) == 0 {
		return nil, errors.New("the list of methods is empty; give a label")
	}
	return slices.DeleteFunc(rows, func(row rowName) bool { return !named[row.label] }), nil
}

func metricsNamed(m *store.Manifest, names []string) (metrics []store.Metric, err error) {
	if len(names) == 0 {
		return m.Metrics, nil
	}
	for _, name := range names {
		metric, known := m.Metric(name)
		if !known {
			return nil, fmt.Errorf("%s has no metric %q; %s", m.Name, name, suggest.Among(name, layout.MetricNames(m)))
		}
		if !slices.Contains(metrics, metric) {
			metrics = append(metrics, metric)
		}
	}
	return metrics, nil
}
