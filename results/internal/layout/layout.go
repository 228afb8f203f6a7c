// Package layout arranges a run's summaries as tables, for people and for programs.
package layout

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/tables"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// View says how to show a run.
type View struct {
	Across bool   // methods as columns
	Bold   bool   // mark the leaders
	Versus string // a label from which to take paired differences
}

// Table is a run's entries, ready to be shown.
type Table struct {
	View
	Run     *store.Run
	Entries []summary.Entry

	differences []stats.Paired // by entry, if the view asks for them
	leads       []bool         // by entry
}

// New prepares a run for a view.
func New(run *store.Run, view View) (t *Table, err error) {
	t = &Table{View: view, Run: run, Entries: summary.Entries(run)}
	t.leads = make([]bool, len(t.Entries))
	if view.Bold {
		t.leads = summary.Leaders(t.Entries)
	}
	if view.Versus != "" {
		t.differences, err = summary.Differences(t.Entries, view.Versus)
	}
	return t, err
}

// title names the run, its replicates and its seed.
func (t *Table) title() string {
	fewest, most := math.MaxInt, 0
	for _, row := range t.Run.Rows() {
		fewest, most = min(fewest, row.Replicates), max(most, row.Replicates)
	}
	replicates := fmt.Sprint(most)
	if fewest < most {
		replicates = fmt.Sprint(fewest, " to ", most)
	}
	return fmt.Sprintf("%s: %s of %s replicates, seed %d",
		cmp.Or(t.Run.Title, t.Run.Name), summary.Form(t.Run), replicates, t.Run.Seed)
}

// Place positions entry i. line is the second row label.
func (t *Table) Place(i int, line string) Placed {
	e := t.Entries[i]
	p := Placed{
		Sheet: e.Cell.Setting, Row: [2]string{e.Row.Label, line}, Column: e.Metric.Name,
		Cell: tables.Cell{Text: tables.Estimate(e.Mean, e.Bracketed()), Bold: t.leads[i]},
	}
	switch {
	case e.Index != "": // a sheet of its own, with a row per variable or step
		p.Sheet = e.Metric.Name
		if e.Cell.Setting != "" {
			p.Sheet += ", " + e.Cell.Setting
		}
		p.Row[0], p.Column = e.Index, e.Row.Label
	case t.Across:
		p.Row[0], p.Column = e.Metric.Name, e.Row.Label
	}
	return p
}

// Document returns the run's table for people.
func (t *Table) Document() tables.Document {
	cells := make([]Placed, len(t.Entries))
	for i := range cells {
		cells[i] = t.Place(i, "")
	}
	return t.Around(Pivot(cells, ""))
}

// Around returns a document with the given sheets, followed by the comparisons and notes that go with any table.
func (t *Table) Around(sheets []tables.Sheet) tables.Document {
	d := tables.Document{Title: t.title(), Sheets: append(sheets, t.differenceSheets()...), Notes: summary.Notes(t.Run)}
	if t.Run.RankBy != "" {
		for _, metric := range slices.Concat([]string{t.Run.RankBy}, t.Run.AlsoRankBy) {
			d.Sheets = append(d.Sheets, t.ranking(metric))
		}
		d.Notes = append(d.Notes,
			"Ranking: a method leads a cell when a paired t test at 5% cannot tell it from the best; "+
				"wins, draws and losses are such tests against each other method in each cell.")
	}
	if slices.Contains(t.leads, true) {
		d.Notes = append(d.Notes, "Bold: the best method, and those that a paired t test at 5% cannot tell from it.")
	}
	if _, hasCurves := t.Run.Metric("roc"); hasCurves {
		d.Notes = append(d.Notes, "The ROC curves are in `simbench export --what roc` and in the report.")
	}
	return d
}

func (t *Table) differenceSheets() []tables.Sheet {
	var cells []Placed
	for i, difference := range t.differences {
		if difference.N == 0 {
			continue
		}
		low, high := difference.Interval()
		p := t.Place(i, "")
		p.Sheet = fmt.Sprintf("Paired difference from %s [95%% interval] %s", t.Versus, p.Sheet)
		p.Cell = tables.Cell{Text: fmt.Sprintf("%+.3g [%.3g, %.3g]", difference.Mean, low, high)}
		cells = append(cells, p)
	}
	return Pivot(cells, "")
}

func (t *Table) ranking(metric string) tables.Sheet {
	sheet := tables.Sheet{
		Title:  "Ranking by " + metric + " over all cells",
		Header: []string{"", "mean rank", "cells led", "wins", "draws", "losses", "seconds"},
		Labels: 1,
	}
	for _, s := range summary.Ranking(t.Entries, metric) {
		sheet.Add(s.Label, fmt.Sprintf("%.1f", s.MeanRank()), fmt.Sprint(s.Leads, " of ", s.Cells),
			fmt.Sprint(s.Wins), fmt.Sprint(s.Draws), fmt.Sprint(s.Losses), tables.Number(s.Seconds()))
	}
	return sheet
}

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
