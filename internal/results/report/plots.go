package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"simbench/internal/results"
	"simbench/internal/results/published"
)

func captioned(subject, setting string) string { return strings.TrimSuffix(subject+", "+setting, ", ") }

// grouped splits items by a key, in order of first mention.
func grouped[T any](items []T, key func(T) string) (groups [][]T) {
	places := map[string]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := places[k]; !seen {
			places[k], groups = len(groups), append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], item)
	}
	return groups
}

// plain returns the entries that are one defined mean per row and cell.
func plain(entries []results.Entry) []results.Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e results.Entry) bool { return e.Metric.Aggregate != "" || math.IsNaN(e.Mean) })
}

func againstPublished(c *published.Comparison) (figures []*Figure) {
	lines := slices.DeleteFunc(slices.Clone(c.Lines), func(l published.Line) bool {
		return l.Text == "" || l.Verdict == published.NotCompared || math.IsNaN(l.Mean)
	})
	for _, group := range grouped(lines, func(l published.Line) string { return c.Summary.Entries[l.Entry].Cell.Setting + "\n" + l.Metric }) {
		first := c.Summary.Entries[group[0].Entry]
		f := newFigure("published", captioned(first.Metric.Name, first.Cell.Setting), first.Metric.Name, "")
		var labels []string
		var ours, theirs plotter.XYs
		for i, l := range group {
			label := cmp.Or(c.Summary.Entries[l.Entry].Index, l.Method)
			if l.Verdict != published.Agrees {
				label = "* " + label
			}
			labels = append(labels, label)
			ours, theirs = append(ours, plotter.XY{X: l.Mean, Y: 0.18 - float64(i)}), append(theirs, plotter.XY{X: l.Value, Y: -0.18 - float64(i)})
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

// splitSetting returns a key's value in a setting, and the rest of the setting.
func splitSetting(setting, key string) (value, rest string) {
	pairs := slices.DeleteFunc(strings.Split(setting, ";"), func(pair string) bool {
		v, found := strings.CutPrefix(pair, key+"=")
		if found {
			value = v
		}
		return found
	})
	return value, strings.Join(pairs, ";")
}

// alongAxes plots each metric against each key of the settings that takes several values while the others stay.
func alongAxes(entries []results.Entry) (figures []*Figure) {
	var keys []string
	for _, e := range entries {
		for pair := range strings.SplitSeq(e.Cell.Setting, ";") {
			if key, _, ok := strings.Cut(pair, "="); ok && !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	for _, key := range keys {
		valueOf := func(e results.Entry) string { value, _ := splitSetting(e.Cell.Setting, key); return value }
		restOf := func(e results.Entry) string { _, rest := splitSetting(e.Cell.Setting, key); return rest }
		own := slices.DeleteFunc(slices.Clone(entries), func(e results.Entry) bool { return valueOf(e) == "" })
		// With one method, the other keys' values become the curves; otherwise they get a plot each.
		panelOf, curveOf := restOf, func(e results.Entry) string { return e.Row.Label }
		if len(grouped(own, curveOf)) == 1 && len(grouped(own, restOf)) > 1 {
			panelOf, curveOf = curveOf, restOf
		}
		for _, panel := range grouped(own, func(e results.Entry) string { return e.Metric.Name + "\n" + panelOf(e) }) {
			if curves := grouped(panel, curveOf); len(curves) < len(panel) {
				for chunk := range slices.Chunk(curves, mostSeries) {
					f := newFigure("axis", captioned(panel[0].Metric.Name+" against "+key, panelOf(panel[0])), key, panel[0].Metric.Name)
					drawCurves(f, chunk, positions(f, panel, valueOf), curveOf)
					spreadOut(&f.plot.Y)
					figures = append(figures, f)
				}
			}
		}
	}
	return figures
}

// positions places an axis's values by number if they all are numbers, else in order, and labels the axis with them.
func positions(f *Figure, entries []results.Entry, valueOf func(results.Entry) string) func(results.Entry) float64 {
	var ticks plot.ConstantTicks
	places, groups := map[string]float64{}, grouped(entries, valueOf)
	numeric := !slices.ContainsFunc(entries, func(e results.Entry) bool {
		number, err := strconv.ParseFloat(valueOf(e), 64)
		return err != nil || number-number != 0
	})
	for i, group := range groups {
		value := valueOf(group[0])
		if places[value] = float64(i); numeric {
			places[value], _ = strconv.ParseFloat(value, 64)
		}
		ticks = append(ticks, plot.Tick{Value: places[value], Label: short(value)})
	}
	if !numeric || len(ticks) <= 6 {
		f.plot.X.Tick.Marker = ticks
	}
	return func(e results.Entry) float64 { return places[valueOf(e)] }
}

func drawCurves(f *Figure, curves [][]results.Entry, position func(results.Entry) float64, name func(results.Entry) string) {
	for series, curve := range curves {
		slices.SortStableFunc(curve, func(a, b results.Entry) int { return cmp.Compare(position(a), position(b)) })
		var points plotter.XYs
		for i, e := range curve {
			points = append(points, plotter.XY{X: position(e), Y: e.Mean})
			f.errorBar(points[i], e.SE, false, series)
		}
		f.name(name(curve[0]), f.line(points, lineOf(series)), f.dots(points, glyphOf(series)))
	}
}

// spreads draws, for each row, the range, the middle 80% and 50%, and the median of its replicates.
func spreads(entries []results.Entry) (figures []*Figure) {
	for _, group := range grouped(entries, func(e results.Entry) string { return e.Cell.Setting + "\n" + e.Metric.Name }) {
		f := newFigure("spread", captioned(group[0].Metric.Name, group[0].Cell.Setting), group[0].Metric.Name, "")
		var labels []string
		for i, e := range group {
			sorted := slices.Sorted(slices.Values(results.Defined(e.Values)))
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

func activeRows(cell *results.Cell) (rows []*results.Row) {
	for i := range cell.Rows {
		if cell.Rows[i].Replicates > 0 {
			rows = append(rows, &cell.Rows[i])
		}
	}
	return rows
}

// rocCurves shows false positive rates up to twice the guideline of Cho and Fryzlewicz, 2.5 |S| / p.
func rocCurves(run *results.Run, cell *results.Cell) (figures []*Figure) {
	rows := slices.DeleteFunc(activeRows(cell), func(row *results.Row) bool { return run.ROC(cell, row) == nil })
	guideline := 2.5 * float64(cell.TrueSize) / float64(cell.Columns)
	right := min(2*guideline, 1)
	for chunk := range slices.Chunk(rows, mostSeries) {
		f := newFigure("roc", captioned("ROC", cell.Setting), "false positive rate", "true positive rate")
		for series, row := range chunk {
			var points plotter.XYs
			for _, p := range run.ROC(cell, row) {
				if p.FPR <= right {
					points = append(points, plotter.XY{X: p.FPR, Y: p.TPR})
				}
			}
			line := f.line(append(points, plotter.XY{X: right, Y: points[len(points)-1].Y}), lineOf(series))
			line.StepStyle = plotter.PostStep
			f.name(row.Label, line)
		}
		f.name("guideline", f.line(plotter.XYs{{X: guideline}, {X: guideline, Y: 1}}, draw.LineStyle{Color: muted, Width: 1, Dashes: dashes[2]}))
		f.plot.X.Min, f.plot.X.Max, f.plot.Y.Min, f.plot.Y.Max = 0, right, 0, 1.02
		figures = append(figures, f)
	}
	return figures
}

// recovery is Figure 1 of Li and Shao: one point per cell, exact recovery against the irrepresentable margin.
func recovery(entries []results.Entry) (figures []*Figure) {
	margins := map[*results.Row]float64{}
	for _, e := range entries {
		if e.Metric.Name == "eta" {
			margins[e.Row] = e.Mean
		}
	}
	for _, group := range grouped(entries, func(e results.Entry) string { return e.Metric.Name + "\n" + e.Row.Label }) {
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
		if f.plot.Y.Min, f.plot.Y.Max = 0, 1; name == "hp" {
			f.plot.Y.Max = 100
		}
		f.line(plotter.XYs{{}, {Y: f.plot.Y.Max}}, draw.LineStyle{Color: muted, Width: 1, Dashes: dashes[2]})
		figures = append(figures, f)
	}
	return figures
}
