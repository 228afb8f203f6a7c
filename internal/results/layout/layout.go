// Package layout arranges a run as tables.
package layout

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/results"
	"simbench/internal/text/tables"
)

// Placed is a cell with its sheet, row and column.
type Placed struct {
	Sheet  string
	Row    [2]string // the second label tells apart the lines of one method
	Column string
	tables.Cell
}

// Pivot arranges cells into sheets, in order of first mention. headings names one or both row labels.
func Pivot(cells []Placed, headings ...string) (sheets []tables.Sheet) {
	type rowKey struct {
		sheet  int
		labels [2]string
	}
	sheetOf, rowOf, previous := map[string]int{}, map[rowKey]int{}, map[int]string{}
	for _, c := range cells {
		if _, seen := sheetOf[c.Sheet]; !seen {
			sheetOf[c.Sheet], sheets = len(sheets), append(sheets, tables.Sheet{Title: c.Sheet, Header: slices.Clone(headings), Labels: len(headings)})
		}
		if s := &sheets[sheetOf[c.Sheet]]; !slices.Contains(s.Header[s.Labels:], c.Column) {
			s.Header = append(s.Header, c.Column)
		}
	}
	for _, c := range cells {
		key := rowKey{sheetOf[c.Sheet], c.Row}
		s := &sheets[key.sheet]
		if _, seen := rowOf[key]; !seen {
			texts := make([]string, len(s.Header))
			if copy(texts, c.Row[:s.Labels]); previous[key.sheet] == c.Row[0] {
				texts[0] = ""
			}
			rowOf[key], previous[key.sheet] = len(s.Rows), c.Row[0]
			s.Add(texts...)
		}
		s.Rows[rowOf[key]][s.Labels+slices.Index(s.Header[s.Labels:], c.Column)] = c.Cell
	}
	return sheets
}

// View says how to show a run.
type View struct {
	Across bool   // methods as columns
	Bold   bool   // mark the leaders
	Versus string // a label from which to take paired differences
}

// Summary is a run's entries, ready to be shown.
type Summary struct {
	View
	Run         *results.Run
	Entries     []results.Entry
	Differences []stats.Paired // by entry, if the view asks for them
	leads       []bool
}

// Summarize prepares a run for a view.
func Summarize(run *results.Run, view View) (s *Summary, err error) {
	s = &Summary{View: view, Run: run, Entries: run.Entries()}
	if s.leads = make([]bool, len(s.Entries)); view.Bold {
		s.leads = results.Leaders(s.Entries)
	}
	if view.Versus != "" {
		s.Differences, err = results.Differences(s.Entries, view.Versus)
	}
	return s, err
}

// Title names the run, its replicates and its seed.
func (s *Summary) Title() string {
	fewest, most := math.MaxInt, 0
	for _, row := range s.Run.EachRow {
		fewest, most = min(fewest, row.Replicates), max(most, row.Replicates)
	}
	replicates := fmt.Sprint(most)
	if fewest < most {
		replicates = fmt.Sprint(fewest, " to ", most)
	}
	return fmt.Sprintf("%s: %s (se) of %s replicates, seed %d", cmp.Or(s.Run.Title, s.Run.Name), s.Run.Summary, replicates, s.Run.Seed)
}

// Place positions entry i. line is the second row label.
func (s *Summary) Place(i int, line string) Placed {
	e := s.Entries[i]
	p := Placed{Sheet: e.Cell.Setting, Row: [2]string{e.Row.Label, line}, Column: e.Metric.Name, Cell: tables.Cell{Text: tables.Estimate(e.Mean, e.SE), Bold: s.leads[i]}}
	if e.Index != "" {
		if p.Sheet = e.Metric.Name; e.Cell.Setting != "" {
			p.Sheet += ", " + e.Cell.Setting
		}
		p.Row[0], p.Column = e.Index, e.Row.Label
	} else if s.Across {
		p.Row[0], p.Column = e.Metric.Name, e.Row.Label
	}
	return p
}

// Document returns the run's table.
func (s *Summary) Document() tables.Document {
	cells := make([]Placed, len(s.Entries))
	for i := range cells {
		cells[i] = s.Place(i, "")
	}
	return s.Around(Pivot(cells, ""))
}

// Around returns a document with the given sheets, followed by the comparisons and notes that go with any table.
func (s *Summary) Around(sheets []tables.Sheet) tables.Document {
	d := tables.Document{Title: s.Title(), Sheets: sheets, Notes: s.Run.Notes()}
	var cells []Placed
	for i, difference := range s.Differences {
		if difference.N > 0 {
			p := s.Place(i, "")
			low, high := difference.Interval()
			p.Sheet = fmt.Sprintf("Paired difference from %s [95%% interval] %s", s.Versus, p.Sheet)
			p.Cell = tables.Cell{Text: fmt.Sprintf("%+.3g [%.3g, %.3g]", difference.Mean, low, high)}
			cells = append(cells, p)
		}
	}
	d.Sheets = append(d.Sheets, Pivot(cells, "")...)
	if s.Run.RankBy != "" {
		d.Sheets = append(d.Sheets, s.ranking())
		d.Notes = append(d.Notes, "Ranking: a method leads a cell when a paired t test at 5% cannot tell it from the best; "+
			"wins, draws and losses are such tests against each other method in each cell.")
	}
	if slices.Contains(s.leads, true) {
		d.Notes = append(d.Notes, "Bold: the best method, and those that a paired t test at 5% cannot tell from it.")
	}
	if _, ok := s.Run.Metric("roc"); ok {
		d.Notes = append(d.Notes, "The ROC curves are in `simbench export --what roc` and in the report.")
	}
	return d
}

func (s *Summary) ranking() tables.Sheet {
	sheet := tables.Sheet{Title: "Ranking by " + s.Run.RankBy + " over all cells", Labels: 1, Header: []string{"", "mean rank", "cells led", "wins", "draws", "losses", "seconds"}}
	for _, r := range results.Ranking(s.Entries, s.Run.RankBy) {
		sheet.Add(r.Label, fmt.Sprintf("%.1f", r.MeanRank), fmt.Sprint(r.Leads, " of ", r.Cells), fmt.Sprint(r.Wins), fmt.Sprint(r.Draws), fmt.Sprint(r.Losses), tables.Number(r.Seconds))
	}
	return sheet
}

// VersusHeader names the columns that --versus adds to CSV and JSON.
var VersusHeader = []string{"versus", "difference", "difference_low", "difference_high"}

// VersusFields returns those columns for entry i; a negative i leaves them empty.
func (s *Summary) VersusFields(i int) []tables.Field {
	difference := stats.Pair(nil, nil)
	if i >= 0 {
		difference = s.Differences[i]
	}
	low, high := difference.Interval()
	return []tables.Field{tables.Text(s.Versus), tables.Float(difference.Mean), tables.Float(low), tables.Float(high)}
}

// Records returns the run's table for programs.
func (s *Summary) Records() tables.Records {
	header := []string{"setting", "method", "metric", "mean", "se", "reps", "failed"}
	if s.Versus != "" {
		header = append(header, VersusHeader...)
	}
	return tables.Records{Header: header, Rows: func(yield func([]tables.Field) bool) {
		for i, e := range s.Entries {
			row := []tables.Field{tables.Text(e.Setting()), tables.Text(e.Row.Label), tables.Text(e.Metric.Name), tables.Float(e.Mean), tables.Float(e.SE), tables.Int(e.Reps), tables.Int(e.Failed)}
			if s.Versus != "" {
				row = append(row, s.VersusFields(i)...)
			}
			if !yield(row) {
				return
			}
		}
	}}
}
