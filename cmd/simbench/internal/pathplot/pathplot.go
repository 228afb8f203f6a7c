// Package pathplot draws a fit's coefficient path above its tuning curve.
package pathplot

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/text/charts"
	"simbench/methods"
)

// Fit is a result with its traces, and the names that it is shown under.
type Fit struct {
	methods.Result
	Method    methods.Method
	Name      func(column int) string
	Responses []string
	Refitted  bool
}

// mostLines keeps the figure of a dense path small.
const mostLines = 200

// Draw returns the figure, with a column of panels for each response that was fitted by itself, and its caption.
func Draw(fit Fit) (figure *charts.Figure, caption string, err error) {
	if !slices.ContainsFunc(fit.Traces, func(t methods.Trace) bool { return len(t.Candidates) > 1 }) {
		return nil, "", errors.New("there is a single fit here, and so no path to plot; " +
			"leave out --plot, or the parameter that fixes the fit")
	}
	named := strongest(fit)
	figure = &charts.Figure{}
	for i, column := range named {
		key := charts.Key{Label: fit.Name(column), Style: charts.Series(i), Line: true}
		key.Shape = nil
		figure.Legend = append(figure.Legend, key)
	}
	var paths, curves charts.Band
	for k, trace := range fit.Traces {
		x := axisOf(trace, fit.Method)
		path, curve := pathPanel(trace, x, named), curvePanel(trace, x)
		for _, panel := range []*charts.Panel{path, curve} {
			if panel != nil && len(fit.Traces) > 1 {
				panel.Title = fit.Responses[k]
			}
		}
		paths.Panels, curves.Panels = append(paths.Panels, path), append(curves.Panels, curve)
	}
	figure.Bands = []charts.Band{paths, curves}
	return figure, captionOf(fit), nil
}

// strongest returns the selected columns that get a colour: those with the largest standardised coefficients.
func strongest(fit Fit) []int {
	sizes := map[int]float64{}
	for _, trace := range fit.Traces {
		for column, values := range coefficients(trace) {
			sizes[column] = max(sizes[column], math.Abs(values[int(math.Ceil(trace.Chosen))]))
		}
	}
	named := slices.Clone(fit.Columns)
	slices.SortStableFunc(named, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return named[:min(len(named), charts.DistinctSeries)]
}

// responsesOf is the number of coefficients that a trace has for each column.
func responsesOf(trace methods.Trace) int {
	for _, c := range trace.Candidates {
		if len(c.Columns) > 0 {
			return len(c.Coefficients) / len(c.Columns)
		}
	}
	return 1
}

// coefficients returns each column's along the trace; for several responses, their Euclidean length.
func coefficients(trace methods.Trace) map[int][]float64 {
	byColumn, m := map[int][]float64{}, responsesOf(trace)
	for i, c := range trace.Candidates {
		for k, column := range c.Columns {
			if byColumn[column] == nil {
				byColumn[column] = make([]float64, len(trace.Candidates))
			}
			byColumn[column][i] = c.Coefficients[k]
			if m > 1 {
				byColumn[column][i] = floats.Norm(c.Coefficients[k*m:(k+1)*m], 2)
			}
		}
	}
	return byColumn
}

// pathAxis runs from the simplest fit on the left.
type pathAxis struct {
	*charts.Axis
	levels []float64 // nil if the axis counts positions
}

func axisOf(trace methods.Trace, method methods.Method) pathAxis {
	var levels []float64
	falling := !method.Stepwise
	for i, c := range trace.Candidates {
		falling = falling && c.Level > 0 && (i == 0 || c.Level < levels[i-1])
		levels = append(levels, c.Level)
	}
	if falling {
		axis := charts.CoveringLog("level of the penalty, λ", levels)
		axis.Reversed = true
		return pathAxis{axis, levels}
	}
	axis := &charts.Axis{Title: "position on the path", Max: float64(max(len(levels)-1, 1)), Whole: true}
	if method.Stepwise {
		axis.Title = "step"
	}
	return pathAxis{Axis: axis}
}

func (a pathAxis) at(position float64) float64 {
	if a.levels == nil {
		return position
	}
	return a.levels[int(position)] // only a step path has positions between its candidates
}

// markChoice draws a line down a panel at the chosen fit.
func (a pathAxis) markChoice(panel *charts.Panel, trace methods.Trace) {
	x := a.at(trace.Chosen)
	panel.Add(charts.Line{Points: []charts.Point{{X: x, Y: panel.Y.Min}, {X: x, Y: panel.Y.Max}}, Style: charts.Dotted})
}

func pathPanel(trace methods.Trace, x pathAxis, named []int) *charts.Panel {
	byColumn := coefficients(trace)
	peaks := map[int]float64{}
	for column, values := range byColumn {
		peaks[column] = floats.Norm(values, math.Inf(1))
	}
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(byColumn)), func(j int) bool { return slices.Contains(named, j) })
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(peaks[b], peaks[a]) })

	panel, values := &charts.Panel{X: x.Axis}, []float64{0}
	add := func(column int, style charts.Style) {
		line := charts.Line{Style: style}
		for i, value := range byColumn[column] {
			line.Points = append(line.Points, charts.Point{X: x.at(float64(i)), Y: value})
		}
		panel.Add(line)
		values = append(values, byColumn[column]...)
	}
	for _, column := range others[:min(len(others), mostLines)] {
		add(column, charts.Style{Color: charts.Pale, Width: 0.5})
	}
	for i, column := range named {
		add(column, charts.Series(i))
	}
	panel.Y = charts.Covering("standardised coefficient", values)
	if responsesOf(trace) > 1 {
		panel.Y.Title = "length of the standardised coefficients"
	}
	x.markChoice(panel, trace)
	return panel
}

// curvePanel is nil for a trace without scores.
func curvePanel(trace methods.Trace, x pathAxis) *charts.Panel {
	if trace.Scores == nil {
		return nil
	}
	panel, line := &charts.Panel{X: x.Axis}, charts.Line{Style: charts.Style{Color: charts.Dark}}
	var values []float64
	for _, s := range trace.Scores {
		if math.IsInf(s.Value, 0) || s.Position > float64(len(trace.Candidates)-1) {
			continue
		}
		at := x.at(s.Position)
		line.Points, values = append(line.Points, charts.Point{X: at, Y: s.Value}), append(values, s.Value)
		if s.SE > 0 { // of a loss, which is never negative
			low, high := max(s.Value-s.SE, 0), s.Value+s.SE
			panel.Add(charts.Bar(charts.Point{X: at, Y: low}, charts.Point{X: at, Y: high}, charts.Pale))
			values = append(values, low, high)
		}
	}
	panel.Add(line)
	if len(line.Points) == 1 {
		panel.Add(charts.Dot{Point: line.Points[0], Style: charts.Style{Color: charts.Dark, Shape: charts.Plus}})
	}
	panel.Y = charts.Covering(trace.Criterion, values)
	x.markChoice(panel, trace)
	return panel
}

func captionOf(fit Fit) string {
	trace := fit.Traces[0]
	parts := []string{"The figure shows the coefficients along the path of " + fit.Method.Name + "."}
	if trace.Scores != nil {
		parts = append(parts, "Beneath them is the "+trace.Criterion+".")
		if trace.Scores[0].SE > 0 {
			parts = append(parts, "Each bar extends one standard error to either side.")
		}
	}
	parts = append(parts, "The dotted line marks the chosen fit.")
	if fit.Refitted {
		parts = append(parts, "The printed coefficients come from a refit without a penalty, and may differ from these.")
	}
	if len(fit.Columns) > charts.DistinctSeries {
		parts = append(parts, fmt.Sprintf("The %d strongest of the %d selected variables are in colour.",
			charts.DistinctSeries, len(fit.Columns)))
	} else {
		parts = append(parts, "The selected variables are in colour.")
	}
	if len(coefficients(trace)) > mostLines+charts.DistinctSeries {
		parts = append(parts, fmt.Sprintf("Of the others, only the %d largest are drawn.", mostLines))
	}
	if trace.Curves > 1 {
		parts = append(parts, "The other tuned parameters are at their chosen values.")
	}
	return strings.Join(parts, " ")
}
