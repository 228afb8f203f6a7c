package published

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/internal/text/setting"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/results/internal/layout"
)

// group is the lines that share a remark.
type group struct {
	remark string
	lines  []Line
}

func groups(lines []Line, remark func(Line) string) (all []group) {
	for _, line := range lines {
		text := remark(line)
		i := slices.IndexFunc(all, func(g group) bool { return g.remark == text })
		switch {
		case text == "":
		case i < 0:
			all = append(all, group{text, []Line{line}})
		default:
			all[i].lines = append(all[i].lines, line)
		}
	}
	return all
}

// distinct lists the different values of a field, in order of first mention.
func (g group) distinct(field func(Line) string) []string {
	var values []string
	for _, line := range g.lines {
		if !slices.Contains(values, field(line)) {
			values = append(values, field(line))
		}
	}
	return values
}

func (g group) methods() string { return families(g.distinct(func(l Line) string { return l.Method })) }

// cells words the group's size and methods.
func (g group) cells() string { return words.Count(len(g.lines), "cell") + " of " + g.methods() }

func reasonOf(l Line) string { return l.Reason.String() }

const looseNote = "loose: the allowance exceeds half of the larger figure"

func evidenceOf(l Line) string {
	if l.Inconsistent {
		return l.Note
	}
	return ""
}

// Document shows each of our numbers above the paper's, with the verdict.
func (c *Comparison) Document() tables.Document {
	if c.Summary == nil {
		return tables.Document{Title: c.Name + ": " + string(NoData), Notes: []string{c.Absence}}
	}
	var cells []layout.Placed
	for _, line := range c.Lines {
		cells = append(cells, c.Summary.Place(line.Entry, "ours"))
		if paper := c.Summary.Place(line.Entry, "paper"); line.Text != "" {
			paper.Cell = tables.Cell{Text: line.Text + " " + string(line.ShownVerdict())}
			cells = append(cells, paper)
		}
	}
	d := c.Summary.Around(layout.Pivot(cells, "", ""))
	if !c.Summary.Bold && c.Summary.Caption == "" && d.Title != c.Name { // print has no use for the scenario's name
		d.Title = c.Name + ". " + d.Title
	}
	for _, g := range groups(c.Lines, reasonOf) {
		d.Notes = append(d.Notes, fmt.Sprintf("We differ from the paper in %s; %s.", g.cells(), g.lines[0].Reason.clause()))
	}
	for _, g := range groups(c.Lines, evidenceOf) {
		d.Notes = append(d.Notes, fmt.Sprintf("The paper is inconsistent in %s: %s.", g.cells(), g.remark))
	}
	for _, g := range groups(c.Lines, func(l Line) string { return l.Untested }) {
		d.Notes = append(d.Notes, fmt.Sprintf("There is no verdict on %s, because %s.", g.cells(), g.remark))
	}
	d.Notes = append(d.Notes, c.UnmatchedNotes()...)
	if Count(c)[agreesLoosely] > 0 {
		d.Notes = append(d.Notes,
			"A loose agreement says little: the gap that chance allows is more than half of the larger figure.")
	}
	d.Notes = append(d.Notes, Tally(c))
	return d
}

// UnmatchedNotes names the figures for which the run has no number.
func (c *Comparison) UnmatchedNotes() (notes []string) {
	for _, f := range c.Unmatched {
		notes = append(notes, fmt.Sprintf("The run has no %s of %s at %s, for which %s is published.",
			f.Metric, f.Method, setting.Names(c.Summary.Run.Names).Heading(setting.Parse(f.Setting)), f.Text))
	}
	return notes
}

// Records returns the lines of several comparisons for programs.
func Records(comparisons []*Comparison, versus bool) tables.Records {
	header := []string{
		"study", "table", "setting", "method", "metric", "published", "mean", "se", "reps", "verdict", "note",
	}
	if versus {
		header = append(header, layout.VersusHeader...)
	}
	header = append(header, "allowance", "loose")
	return tables.Records{Header: header, Rows: func(yield func([]tables.Field) bool) {
		for _, c := range comparisons {
			study, _ := Split(c.Name)
			for _, line := range c.Lines {
				row := line.fields(study)
				if versus {
					row = append(row, c.Summary.VersusFields(line.Entry)...)
				}
				row = append(row, tables.Float(line.Allowance), line.looseField())
				if !yield(row) {
					return
				}
			}
		}
	}}
}

// looseField is 1 or 0 for an agreement, and otherwise empty.
func (l Line) looseField() tables.Field {
	switch {
	case l.Loose:
		return tables.Int(1)
	case l.Verdict == Agrees:
		return tables.Int(0)
	}
	return tables.Float(math.NaN())
}

func (l Line) fields(study string) []tables.Field {
	notes := []string{l.Reason.String(), l.Untested, l.Note}
	notes = slices.DeleteFunc(notes, func(note string) bool { return note == "" })
	if l.Loose {
		notes = append(notes, looseNote)
	}
	if l.Provisional() {
		notes = append(notes, "provisional: fewer replicates than the paper")
	}
	return []tables.Field{
		tables.Text(study), tables.Text(l.Table), tables.Text(l.Setting), tables.Text(l.Method), tables.Text(l.Metric),
		{Text: l.Text, IsNumber: true}, tables.Float(l.Mean), tables.Float(l.SE), tables.Int(l.Reps),
		tables.Text(string(l.Verdict)), tables.Text(strings.Join(notes, "; ")),
	}
}
