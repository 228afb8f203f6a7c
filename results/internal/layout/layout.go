// Package layout arranges a run's summaries as tables, for people and for programs.
package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/setting"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Table is a run's entries, ready to be shown.
type Table struct {
	View
	Run     *store.Run
	Entries []summary.Entry

	names       setting.Names
	columns     columns
	places      map[string]tables.Places // by metric
	differences []stats.Paired           // by entry, if the view asks for them
	leads       []bool                   // by entry
}

// New prepares a run for a view.
func New(run *store.Run, view View) (t *Table, err error) {
	if err := view.Suits(run.Manifest); err != nil {
		return nil, err
	}
	t = &Table{View: view, Run: run, Entries: summary.Entries(run), names: run.Names}
	t.columns, _ = view.columnsOf(run.Manifest) // Suits has checked it
	estimates := map[string][]tables.Estimate{}
	for _, e := range t.Entries {
		estimates[e.Metric.Name] = append(estimates[e.Metric.Name], estimateOf(e))
	}
	t.places = view.placesOf(estimates)
	t.leads = make([]bool, len(t.Entries))
	if view.Bold {
		t.leads = summary.Leaders(t.Entries)
	}
	if view.Versus != "" {
		t.differences, err = summary.Differences(t.Entries, view.Versus)
	}
	return t, err
}

func estimateOf(e summary.Entry) tables.Estimate {
	return tables.Estimate{Mean: e.Mean, Error: e.Bracketed()}
}

// subtitle says what the numbers are.
func (t *Table) subtitle() string {
	of := fmt.Sprintf("of %s, at seed %d", summary.Replicates(t.Run), t.Run.Seed)
	forms := summary.Forms(t.Run)
	if len(forms) == 1 {
		return fmt.Sprintf("Each entry is the %s %s.", forms[0].Text, of)
	}
	var parts []string
	for _, form := range forms {
		parts = append(parts, fmt.Sprintf("the %s for %s", form.Text, words.List(form.Metrics)))
	}
	return fmt.Sprintf("Each entry is a summary %s: %s.", of, strings.Join(parts, "; "))
}

// MetricName is the scenario's name for a metric, or else its own.
func (t *Table) MetricName(metric string) string { return cmp.Or(t.names[metric], metric) }

// Place positions entry i. line is the second row label.
func (t *Table) Place(i int, line string) Placed {
	e := t.Entries[i]
	metric, whole := t.MetricName(e.Metric.Name), setting.Parse(e.Cell.Setting)
	p := Placed{
		Sheet: t.names.Heading(whole.Without(t.columns.keys...)), Row: [2]string{e.Row.Label, line},
		Group: t.names.Heading(whole.Only(t.columns.keys...)), Column: metric,
		Cell: tables.Cell{Text: t.places[e.Metric.Name].Spell(estimateOf(e)), Bold: t.leads[i]},
	}
	switch {
	case e.Index != "": // a sheet of its own, with a row per variable or step
		p.Sheet = titled(metric, p.Sheet)
		p.Row[0], p.Column = t.names.Heading(setting.Parse(e.Index)), e.Row.Label
	case t.columns.methods:
		p.Row[0], p.Column = metric, e.Row.Label
	case p.Group != "" && len(t.Run.Metrics) == 1:
		p.Sheet = titled(metric, p.Sheet)
		p.Group, p.Column = "", p.Group
	}
	return p
}

// titled puts a subject before a heading, which may be empty.
func titled(subject, heading string) string {
	if heading == "" {
		return subject
	}
	return subject + ": " + heading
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
	rankings := t.rankings()
	d := tables.Document{
		Title: cmp.Or(t.Caption, t.Run.Title, t.Run.Name), Subtitle: t.subtitle(), Page: t.Page,
		Sheets: slices.Concat(sheets, t.differenceSheets(), rankings), Notes: summary.Notes(t.Run),
	}
	if rankings != nil {
		d.Notes = append(d.Notes, "A method leads a cell when "+summary.Test(t.Run)+" cannot tell it from the best. "+
			"Its wins, draws and losses are such tests against each other method in each cell. "+
			"A test needs at least two replicates.")
	}
	if slices.Contains(t.leads, true) {
		d.Subtitle += " Bold marks the best method, and those that " + summary.Test(t.Run) + " cannot tell from it."
	}
	if _, hasCurves := t.Run.Metric("roc"); hasCurves && !t.Bold { // a hint for the screen, and not for print
		d.Notes = append(d.Notes, "To see the ROC curves, use `simbench report` or `simbench export --what roc`.")
	}
	return d
}

func (t *Table) differenceSheets() []tables.Sheet {
	estimates := map[string][]tables.Estimate{}
	for i, difference := range t.differences {
		metric := t.Entries[i].Metric.Name
		estimates[metric] = append(estimates[metric], tables.Estimate{Mean: difference.Mean, Error: difference.SE})
	}
	places := t.placesOf(estimates)
	var cells []Placed
	for i, difference := range t.differences {
		if difference.N == 0 {
			continue
		}
		low, high := difference.Interval()
		p := t.Place(i, "")
		p.Sheet = titled("Paired difference from "+t.Versus+" [95% interval]", p.Sheet)
		p.Cell = tables.Cell{Text: places[t.Entries[i].Metric.Name].Interval(difference.Mean, low, high)}
		cells = append(cells, p)
	}
	return Pivot(cells, "")
}

// rankings returns a sheet for each metric that the scenario ranks by, if the table has it.
func (t *Table) rankings() (sheets []tables.Sheet) {
	for _, metric := range slices.Concat([]string{t.Run.RankBy}, t.Run.AlsoRankBy) {
		if _, shown := t.Run.Metric(metric); shown {
			sheets = append(sheets, t.ranking(metric))
		}
	}
	return sheets
}

func (t *Table) ranking(metric string) tables.Sheet {
	sheet := tables.Sheet{
		Title:  "Ranking by " + t.MetricName(metric) + " over all cells",
		Header: []string{"", "mean rank", "cells led", "wins", "draws", "losses"},
		Labels: 1,
	}
	_, timed := t.Run.Metric(store.TimeScore)
	if timed {
		sheet.Header = append(sheet.Header, "seconds")
	}
	for _, s := range summary.Ranking(t.Entries, metric) {
		row := []string{
			s.Label, fmt.Sprintf("%.1f", s.MeanRank()), fmt.Sprint(s.Leads, " of ", s.Cells),
			fmt.Sprint(s.Wins), fmt.Sprint(s.Draws), fmt.Sprint(s.Losses),
		}
		if timed {
			row = append(row, t.places[store.TimeScore].Number(s.Seconds()))
		}
		sheet.Add(row...)
	}
	return sheet
}
