package results

import (
	"fmt"
	"io"
	"slices"

	"simbench/internal/text/charts"
	"simbench/results/internal/plots"
	"simbench/results/internal/summary"
)

// The formats of a figure.
const (
	PDF Format = "pdf"
	SVG Format = "svg"
	PNG Format = "png"
)

// PlotKind is a way to draw a metric.
type PlotKind string

// The kinds of plot.
const (
	Lines PlotKind = "lines" // a line for each method, along a quantity
	Dots  PlotKind = "dots"
	Heat  PlotKind = "heat" // a tile for each method and cell
)

// Scale says how values are placed on an axis.
type Scale string

// The scales.
const (
	Linear     Scale = "linear"
	Log        Scale = "log"
	Categories Scale = "categories" // for x only
)

// PlotOptions say what to draw. Metric and Format are required; what else is zero is chosen to suit the data.
type PlotOptions struct {
	Metric string
	// X and Facets are keys of the settings, or of the data model, such as data.n. The first facet goes across the
	// panels. Any other key that varies gets panels too, so that no two cells share a point.
	X      string
	Facets []string

	Kind           PlotKind
	XScale, YScale Scale // YScale is that of the metric

	Format        Format
	Width, Height float64 // in points
	DPI           int     // of a PNG
}

// WritePlot draws one metric as a figure for print, and returns a caption that says what it shows.
func (r *Run) WritePlot(w io.Writer, options PlotOptions) (caption string, err error) {
	switch {
	case !slices.Contains([]PlotKind{"", Lines, Dots, Heat}, options.Kind):
		return "", fmt.Errorf("a plot is of the kind lines, dots or heat, not %q", options.Kind)
	case !slices.Contains([]Scale{"", Linear, Log, Categories}, options.XScale):
		return "", fmt.Errorf("the scale of x is linear, log or categories, not %q", options.XScale)
	case !slices.Contains([]Scale{"", Linear, Log}, options.YScale):
		return "", fmt.Errorf("the scale of a metric is linear or log, not %q", options.YScale)
	}
	part, err := r.Select(Selection{Metrics: []string{options.Metric}})
	if err != nil {
		return "", err
	}
	figure, err := plots.New(part.scores, summary.Entries(part.scores)).Metric(part.scores.Metrics[0], plots.Request{
		X: options.X, Facets: options.Facets, Form: plots.Form(options.Kind),
		XScale: plots.Scale(options.XScale), YScale: plots.Scale(options.YScale),
	})
	if err != nil {
		return "", err
	}
	size := charts.Size{Width: charts.Length(options.Width), Height: charts.Length(options.Height), DPI: options.DPI}
	return figure.Caption, figure.Write(w, charts.Format(options.Format), size)
}
