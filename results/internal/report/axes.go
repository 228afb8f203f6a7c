package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"simbench/results/internal/summary"
)

// splitSetting returns a key's value in a setting, and the rest of the setting.
func splitSetting(setting, key string) (value, rest string) {
	var others []string
	for pair := range strings.SplitSeq(setting, ";") {
		if own, found := strings.CutPrefix(pair, key+"="); found {
			value = own
		} else {
			others = append(others, pair)
		}
	}
	return value, strings.Join(others, ";")
}

// alongAxes plots each metric against each key of the settings that takes several values while the others stay.
func alongAxes(entries []summary.Entry) (figures []*Figure) {
	var keys []string
	for _, e := range entries {
		for pair := range strings.SplitSeq(e.Cell.Setting, ";") {
			if key, _, ok := strings.Cut(pair, "="); ok && !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	for _, key := range keys {
		figures = append(figures, alongAxis(entries, key)...)
	}
	return figures
}

func alongAxis(entries []summary.Entry, key string) (figures []*Figure) {
	valueOf := func(e summary.Entry) string {
		value, _ := splitSetting(e.Cell.Setting, key)
		return value
	}
	restOf := func(e summary.Entry) string {
		_, rest := splitSetting(e.Cell.Setting, key)
		return rest
	}
	labelOf := func(e summary.Entry) string { return e.Row.Label }
	own := slices.DeleteFunc(slices.Clone(entries), func(e summary.Entry) bool { return valueOf(e) == "" })
	// With one method, the other keys' values become the curves; otherwise they get a plot each.
	panelOf, curveOf := restOf, labelOf
	if len(grouped(own, labelOf)) == 1 && len(grouped(own, restOf)) > 1 {
		panelOf, curveOf = labelOf, restOf
	}
	for _, panel := range grouped(own, func(e summary.Entry) subject { return subject{e.Metric.Name, panelOf(e)} }) {
		curves := grouped(panel, curveOf)
		if len(curves) == len(panel) {
			continue // every curve would be a single point
		}
		metric := panel[0].Metric.Title()
		for chunk := range slices.Chunk(curves, mostSeries) {
			f := newFigure("axis", captioned(metric+" against "+key, panelOf(panel[0])), key, metric)
			drawCurves(f, chunk, positions(f, panel, valueOf), curveOf)
			spreadOut(&f.plot.Y)
			figures = append(figures, f)
		}
	}
	return figures
}

// positions places an axis's values by number if they all are numbers, else in order, and labels the axis with them.
func positions(f *Figure, entries []summary.Entry, valueOf func(summary.Entry) string) func(summary.Entry) float64 {
	var ticks plot.ConstantTicks
	places, groups := map[string]float64{}, grouped(entries, valueOf)
	numeric := !slices.ContainsFunc(entries, func(e summary.Entry) bool {
		number, err := strconv.ParseFloat(valueOf(e), 64)
		return err != nil || math.IsNaN(number) || math.IsInf(number, 0)
	})
	for i, group := range groups {
		value := valueOf(group[0])
		places[value] = float64(i)
		if numeric {
			places[value], _ = strconv.ParseFloat(value, 64)
		}
		ticks = append(ticks, plot.Tick{Value: places[value], Label: short(value)})
	}
	if !numeric || len(ticks) <= 6 {
		f.plot.X.Tick.Marker = ticks
	}
	return func(e summary.Entry) float64 { return places[valueOf(e)] }
}

func drawCurves(
	f *Figure, curves [][]summary.Entry, position func(summary.Entry) float64, name func(summary.Entry) string,
) {
	for series, curve := range curves {
		slices.SortStableFunc(curve, func(a, b summary.Entry) int { return cmp.Compare(position(a), position(b)) })
		var points plotter.XYs
		for i, e := range curve {
			points = append(points, plotter.XY{X: position(e), Y: e.Mean})
			f.errorBar(points[i], e.SE, false, series)
		}
		f.name(name(curve[0]), f.line(points, lineOf(series)), f.dots(points, glyphOf(series)))
	}
}
