package plots

import (
	"errors"
	"fmt"

	"simbench/internal/text/charts"
	"simbench/internal/text/setting"
	"simbench/results/internal/summary"
)

// rows returns a datum without numbers for each row of the run.
func (p *Plotter) rows() (data []datum) {
	for cell, row := range p.run.Rows() {
		data = append(data, datum{Entry: summary.Entry{Cell: cell, Row: row}, keys: setting.Parse(cell.Setting)})
	}
	return data
}

func (p *Plotter) rowsWithCurves() []datum {
	if _, hasCurves := p.run.Metric("roc"); !hasCurves {
		return nil
	}
	return filtered(p.rows(), func(d datum) bool { return summary.ROC(p.run, d.Cell, d.Row) != nil })
}

// ROC draws the ROC curves, with a figure for every so many cells.
func (p *Plotter) ROC() (figures []*Figure) {
	for _, part := range inParts(p.rowsWithCurves()) {
		figures = append(figures, p.roc(part, nil))
	}
	return figures
}

func (p *Plotter) wholeROC(request Request) (f *Figure, err error) {
	data := p.rowsWithCurves()
	switch {
	case data == nil:
		return nil, fmt.Errorf("%w of roc, which needs a method with a path", errNoValues)
	case request.X != "" || request.Form != "" || request.XScale != Automatic || request.YScale != Automatic:
		return nil, errors.New("a ROC curve has axes of its own; leave out --x, --kind and the scales")
	}
	for _, key := range request.Facets {
		data, err = withKey(data, key)
		if err != nil {
			return nil, fmt.Errorf("--facet: %w", err)
		}
	}
	return p.roc(data, request.Facets), nil
}

// guideline is the false positive rate that Cho and Fryzlewicz look at: 2.5 |S| / p.
func (p *Plotter) guideline(d datum) float64 {
	return 2.5 * summary.TrueSize(p.run, d.Cell, d.Row) / float64(d.Cell.Columns)
}

// roc shows false positive rates up to twice the guideline.
func (p *Plotter) roc(data []datum, given []string) *Figure {
	x, y := &charts.Axis{Title: "false positive rate"}, &charts.Axis{Title: "true positive rate", Max: 1}
	for _, d := range data {
		x.Max = max(x.Max, min(2*p.guideline(d), 1))
	}
	arranged := facetsOf(data, nil, given)
	f := &Figure{Kind: "roc", Subject: "roc"}
	f.Caption = sentences("The figure shows the best true positive rate along each method's path, "+
		"as a mean over the replicates, for each limit on the false positive rate.",
		"The dotted line is where the false positives are 2.5 times the number of true covariates.", p.context(arranged))
	for _, key := range p.legend(distinct(data, datum.label), true) {
		key.Shape = nil
		f.Legend = append(f.Legend, key)
	}
	f.Bands = p.bands(data, arranged, func(own []datum) *charts.Panel {
		panel := &charts.Panel{X: x, Y: y}
		at := p.guideline(own[0])
		if at <= x.Max {
			panel.Add(charts.Line{Points: []charts.Point{{X: at}, {X: at, Y: 1}}, Style: charts.Dotted})
		}
		for _, d := range own {
			panel.Add(charts.Line{Points: staircase(summary.ROC(p.run, d.Cell, d.Row), x.Max), Style: p.style(d.label())})
		}
		return panel
	})
	return f
}

// staircase joins a curve's corners, the first of which is at 0, up to a false positive rate.
func staircase(corners []summary.Point, end float64) (points []charts.Point) {
	height := corners[0].TPR
	for _, corner := range corners {
		if corner.FPR <= end {
			points = append(points, charts.Point{X: corner.FPR, Y: height}, charts.Point{X: corner.FPR, Y: corner.TPR})
			height = corner.TPR
		}
	}
	return append(points, charts.Point{X: end, Y: height})
}

// Recovery is Figure 1 of Li and Shao: one point per cell, exact recovery against the irrepresentable margin.
func (p *Plotter) Recovery() (figures []*Figure) {
	margins, all := map[printedAt]float64{}, []float64{0}
	for _, d := range filtered(p.dataOf("eta"), datum.Plain) {
		margins[d.printedAt()], all = d.Mean, append(all, d.Mean)
	}
	hasMargin := func(d datum) bool {
		_, known := margins[d.printedAt()]
		return known && d.Plain()
	}
	x := charts.Covering("irrepresentable margin", all)
	for _, name := range []string{"path_exact", "hp"} {
		data := filtered(p.dataOf(name), hasMargin)
		if data == nil {
			continue
		}
		metric := data[0].Metric
		y := &charts.Axis{Title: p.Title(metric), Max: knownMetrics[metric.Name].ceiling}
		f := &Figure{Kind: "recovery", Subject: metric.Name}
		f.Caption = "The figure shows " + y.Title + " against the irrepresentable margin, with a point for each cell. " +
			"The lasso can recover the true model only to the right of the dotted line."
		f.Bands = []charts.Band{{}}
		for _, own := range grouped(data, datum.label) {
			panel := &charts.Panel{Title: own[0].label(), X: x, Y: y}
			panel.Add(charts.Line{Points: []charts.Point{{}, {Y: y.Max}}, Style: charts.Dotted})
			for _, d := range own {
				panel.Add(charts.Dot{Point: charts.Point{X: margins[d.printedAt()], Y: d.Mean}, Style: p.style(d.label())})
			}
			f.Bands[0].Panels = append(f.Bands[0].Panels, panel)
		}
		figures = append(figures, f)
	}
	return figures
}
