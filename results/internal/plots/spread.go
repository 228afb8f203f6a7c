package plots

import (
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/charts"
	"simbench/results/internal/summary"
)

// Spreads draws how each metric varies over the replicates. It returns the figures of the first cells, then those of
// the next, and so on.
func (p *Plotter) Spreads() (pages [][]*Figure) {
	varied := filtered(p.data, func(d datum) bool { return d.Plain() && !d.Metric.Share && d.Reps > 1 })
	for _, part := range inParts(varied) {
		var page []*Figure
		for _, data := range grouped(part, func(d datum) string { return d.Metric.Name }) {
			page = append(page, p.spread(data))
		}
		pages = append(pages, page)
	}
	return pages
}

func (d datum) quantile(share float64) float64 {
	return stats.Quantile(summary.Defined(d.Values), share)
}

func (p *Plotter) spread(data []datum) *Figure {
	const boxHeight, paler = 5, 0.45
	var ends []float64
	medians := slices.Clone(data)
	for i, d := range data {
		ends = append(ends, d.quantile(0.05), d.quantile(0.95))
		medians[i].Mean, medians[i].SE = d.quantile(0.5), 0
	}
	values, _ := p.valueAxis(medians, ends, Automatic) // only a scale that is asked for can fail
	metric, rows, arranged := data[0].Metric, rowAxis(data, datum.label), facetsOf(data, nil, nil)
	f := &Figure{Kind: "spread", Subject: metric.Name}
	f.Caption = sentences("The figure shows how the replicates vary in "+p.Title(metric)+".",
		"The mark is their median, the box holds the middle half of them, and the line the middle 90%.",
		p.context(arranged))
	f.Bands = p.bands(data, arranged, func(own []datum) *charts.Panel {
		panel := &charts.Panel{X: values, Y: rows.Axis}
		for _, d := range own {
			at := func(share float64) charts.Point { return charts.Point{X: d.quantile(share), Y: rows.place(d)} }
			style := p.style(d.label())
			box := charts.Style{Color: charts.Tint(style.Color, paler), Width: boxHeight}
			panel.Add(
				charts.Bar(at(0.05), at(0.95), style.Color),
				charts.Line{Points: []charts.Point{at(0.25), at(0.75)}, Style: box},
				charts.Dot{Point: at(0.5), Style: style},
			)
		}
		return panel
	})
	return f
}
