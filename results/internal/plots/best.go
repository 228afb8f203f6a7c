package plots

import (
	"simbench/internal/text/charts"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Best maps which method has the best figure in each cell, for the outcomes of one metric.
func (p *Plotter) Best(outcomes []summary.Outcome) *Figure {
	const tileSide, unclear = 10, 0.35
	var data []datum
	byCell := map[*store.Cell]summary.Outcome{}
	for _, o := range outcomes {
		data = append(data, datum{Entry: o.Leaders[0], keys: o.Setting})
		byCell[o.Leaders[0].Cell] = o
	}
	arranged := facetsOf(data, p.bestAxis(data, nil), nil)
	if arranged.rows == nil || arranged.within != nil {
		arranged = arranged.inOneBand()
		arranged.rows, arranged.columns = arranged.columns, nil
	}
	x, y := p.keyAxis(data, arranged.x), p.keyAxis(data, arranged.rows)
	x.Step, y.Step = tileSide, tileSide
	arranged.rows = nil

	metric := data[0].Metric
	f := &Figure{Kind: "best", Subject: metric.Name}
	f.Caption = sentences("The figure shows the best method of each cell by "+p.Title(metric)+".",
		"A tile is pale where "+summary.Test(p.run)+" cannot tell that method from some other.", p.context(arranged))
	winners := map[string]bool{}
	tie := charts.Key{Label: "a tie", Swatch: charts.Pale}
	hasTies := false
	f.Bands = p.bands(data, arranged, func(own []datum) *charts.Panel {
		panel := &charts.Panel{X: x.Axis, Y: y.Axis}
		for _, d := range own {
			o, style := byCell[d.Cell], p.style(d.label())
			tile := charts.Tile{Point: charts.Point{X: x.place(d), Y: y.place(d)}, Color: style.Color, Shape: style.Shape}
			switch {
			case o.Tied > 1:
				tile.Color, tile.Shape, hasTies = tie.Swatch, nil, true
			case len(o.Leaders) > 1:
				tile.Color = charts.Tint(style.Color, unclear)
			}
			winners[d.label()] = winners[d.label()] || o.Tied == 1
			panel.Add(tile)
		}
		return panel
	})
	for _, label := range filtered(p.labels, func(label string) bool { return winners[label] }) {
		f.Legend = append(f.Legend, charts.Key{Label: label, Style: p.style(label), Swatch: p.style(label).Color})
	}
	if hasTies {
		f.Legend = append(f.Legend, tie)
	}
	return f
}
