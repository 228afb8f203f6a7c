package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"simbench/results/internal/published"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

func captioned(subject, setting string) string { return strings.TrimSuffix(subject+", "+setting, ", ") }

// grouped splits items by a key, in order of first mention.
func grouped[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	places := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := places[k]; !seen {
			places[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], item)
	}
	return groups
}

// subject is what one plot is of: a metric in one setting, or of one method.
type subject struct{ metric, within string }

// againstPublished draws our means beside the paper's, a plot for each setting and metric.
func againstPublished(c *published.Comparison) (figures []*Figure) {
	lines := slices.DeleteFunc(slices.Clone(c.Lines), func(l published.Line) bool {
		return l.Text == "" || l.Verdict == published.NotCompared || math.IsNaN(l.Mean)
	})
	entryOf := func(l published.Line) summary.Entry { return c.Summary.Entries[l.Entry] }
	subjectOf := func(l published.Line) subject { return subject{l.Metric, entryOf(l).Cell.Setting} }
	for _, group := range grouped(lines, subjectOf) {
		const offset = 0.18 // of our mark above a row's line, and of the paper's below it
		of := subjectOf(group[0])
		f := newFigure("published", captioned(of.metric, of.within), of.metric, "")
		var labels []string
		var ours, theirs plotter.XYs
		for i, l := range group {
			label := cmp.Or(entryOf(l).Index, l.Method)
			switch {
			case l.Verdict != published.Agrees:
				label = "* " + label
			case l.Loose:
				label = "~ " + label
			}
			labels = append(labels, label)
			ours = append(ours, plotter.XY{X: l.Mean, Y: offset - float64(i)})
			theirs = append(theirs, plotter.XY{X: l.Value, Y: -offset - float64(i)})
			f.errorBar(ours[i], l.SE, true, 0)
			f.errorBar(theirs[i], l.Figure.SE, true, 1)
		}
		f.name("ours", f.dots(ours, glyphOf(0)))
		f.name("paper", f.dots(theirs, glyphOf(1)))
		f.listRows(labels)
		spreadOut(&f.plot.X)
		figures = append(figures, f)
	}
	return figures
}

// spreads draws, for each row, the range, the middle 80% and 50%, and the median of its replicates.
func spreads(entries []summary.Entry) (figures []*Figure) {
	bySetting := func(e summary.Entry) subject { return subject{e.Metric.Name, e.Cell.Setting} }
	for _, group := range grouped(entries, bySetting) {
		metric := group[0].Metric.Title()
		f := newFigure("spread", captioned(metric, group[0].Cell.Setting), metric, "")
		var labels []string
		for i, e := range group {
			sorted := slices.Sorted(slices.Values(summary.Defined(e.Values)))
			at := func(share float64) plotter.XY {
				return plotter.XY{X: sorted[int(math.Round(share*float64(len(sorted)-1)))], Y: -float64(i)}
			}
			f.line(plotter.XYs{at(0), at(1)}, draw.LineStyle{Color: muted, Width: 0.5})
			f.line(plotter.XYs{at(0.1), at(0.9)}, draw.LineStyle{Color: palette[5], Width: 3})
			f.line(plotter.XYs{at(0.25), at(0.75)}, draw.LineStyle{Color: palette[0], Width: 7})
			f.dots(plotter.XYs{at(0.5)}, draw.GlyphStyle{Color: palette[4], Radius: 2.5, Shape: shapes[0]})
			labels = append(labels, e.Row.Label)
		}
		f.listRows(labels)
		spreadOut(&f.plot.X)
		figures = append(figures, f)
	}
	return figures
}

var guideStyle = draw.LineStyle{Color: muted, Width: 1, Dashes: dashes[2]}

// rocCurves shows false positive rates up to twice the guideline of Cho and Fryzlewicz, 2.5 |S| / p.
func rocCurves(run *store.Run, cell *store.Cell) (figures []*Figure) {
	rows := slices.DeleteFunc(summary.ActiveRows(cell), func(row *store.Row) bool {
		return summary.ROC(run, cell, row) == nil
	})
	if len(rows) == 0 {
		return nil
	}
	guideline := 2.5 * summary.TrueSize(run, cell, rows[0]) / float64(cell.Columns)
	right := min(2*guideline, 1)
	for chunk := range slices.Chunk(rows, mostSeries) {
		f := newFigure("roc", captioned("ROC", cell.Setting), "false positive rate", "true positive rate")
		for series, row := range chunk {
			var points plotter.XYs
			for _, p := range summary.ROC(run, cell, row) {
				if p.FPR <= right {
					points = append(points, plotter.XY{X: p.FPR, Y: p.TPR})
				}
			}
			line := f.line(append(points, plotter.XY{X: right, Y: points[len(points)-1].Y}), lineOf(series))
			line.StepStyle = plotter.PostStep
			f.name(row.Label, line)
		}
		f.name("guideline", f.line(plotter.XYs{{X: guideline}, {X: guideline, Y: 1}}, guideStyle))
		f.plot.X.Min, f.plot.X.Max = 0, right
		f.plot.Y.Min, f.plot.Y.Max = 0, 1.02
		figures = append(figures, f)
	}
	return figures
}

// recovery is Figure 1 of Li and Shao: one point per cell, exact recovery against the irrepresentable margin.
func recovery(entries []summary.Entry) (figures []*Figure) {
	margins := map[*store.Row]float64{}
	for _, e := range entries {
		if e.Metric.Name == "eta" {
			margins[e.Row] = e.Mean
		}
	}
	byMethod := func(e summary.Entry) subject { return subject{e.Metric.Name, e.Row.Label} }
	for _, group := range grouped(entries, byMethod) {
		name := group[0].Metric.Name
		if len(margins) == 0 || name != "path_exact" && name != "hp" {
			continue
		}
		f := newFigure("recovery", fmt.Sprintf("%s of %s", name, group[0].Row.Label), "irrepresentable margin (eta)", name)
		var points plotter.XYs
		for _, e := range group {
			points = append(points, plotter.XY{X: margins[e.Row], Y: e.Mean})
		}
		f.dots(points, draw.GlyphStyle{Color: palette[0], Radius: 2.5, Shape: draw.RingGlyph{}})
		f.plot.Y.Min, f.plot.Y.Max = 0, 1
		if name == "hp" {
			f.plot.Y.Max = 100
		}
		f.line(plotter.XYs{{}, {Y: f.plot.Y.Max}}, guideStyle)
		figures = append(figures, f)
	}
	return figures
}
