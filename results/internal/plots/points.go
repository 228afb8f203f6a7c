package plots

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/text/charts"
)

// xAxis is logarithmic for a log-spaced grid.
func (d *drawing) xAxis() (*charts.Axis, error) {
	key := d.facets.x[0]
	var values []float64
	for _, group := range levels(d.data, key) {
		values = append(values, group[0].number(key))
	}
	axis := charts.Covering(d.names.Key(key), values)
	switch {
	case d.XScale == Log && values[0] <= 0:
		return nil, fmt.Errorf("%s is %g in some cell, which a logarithmic scale cannot show; use a linear one",
			key, values[0])
	case d.XScale == Log || d.XScale == Automatic && isLogSpaced(values):
		axis = charts.CoveringLog(d.names.Key(key), values)
	case len(values) > 1:
		axis.Min, axis.Max = values[0], values[len(values)-1]
	}
	axis.Values = values
	axis.Whole = !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
	return axis, nil
}

// uprightPoint draws a datum's bar and mark at a place on the horizontal axis.
func (p *Plotter) uprightPoint(panel *charts.Panel, e datum, x float64) {
	style := p.style(e.label())
	if e.SE > 0 {
		low, high := e.reach()
		panel.Add(charts.Bar(charts.Point{X: x, Y: low}, charts.Point{X: x, Y: high}, style.Color))
	}
	panel.Add(charts.Dot{Point: charts.Point{X: x, Y: e.Mean}, Style: style})
}

// levelPoint is uprightPoint for a place on the vertical axis.
func (p *Plotter) levelPoint(panel *charts.Panel, e datum, y float64) {
	style := p.style(e.label())
	if e.SE > 0 {
		low, high := e.reach()
		panel.Add(charts.Bar(charts.Point{X: low, Y: y}, charts.Point{X: high, Y: y}, style.Color))
	}
	panel.Add(charts.Dot{Point: charts.Point{X: e.Mean, Y: y}, Style: style})
}

func (d *drawing) lines(values *charts.Axis) (*Figure, error) {
	x, err := d.xAxis()
	if err != nil {
		return nil, err
	}
	key := d.facets.x[0]
	f := &Figure{Caption: d.pointWords(d.data)}
	f.Legend = d.legend(d.methods, true)
	f.Bands = d.bands(d.data, d.facets, func(own []datum) *charts.Panel {
		panel := &charts.Panel{X: x, Y: values}
		places := levels(own, key)
		for _, label := range d.methods {
			line := charts.Line{Style: d.style(label)}
			for _, place := range places {
				point := charts.Point{X: place[0].number(key), Y: math.NaN()} // the line breaks where a value is missing
				for _, e := range filtered(place, func(e datum) bool { return e.label() == label }) {
					point.Y = e.Mean
				}
				line.Points = append(line.Points, point)
			}
			panel.Add(line)
		}
		for _, e := range own {
			d.uprightPoint(panel, e, e.number(key))
		}
		return panel
	})
	return f, nil
}

// dodgedDots sets the methods side by side above each category.
func (d *drawing) dodgedDots(values *charts.Axis) *Figure {
	const dotWidth, between, leastStep, spread = 5, 8, 28, 0.62
	count := float64(len(d.methods))
	x := d.keyAxis(d.data, d.facets.x)
	x.Step = charts.Length(max(dotWidth*count+between, leastStep))
	f := &Figure{Caption: d.pointWords(d.data)}
	f.Legend = d.legend(d.methods, false)
	f.Bands = d.bands(d.data, d.facets, func(own []datum) *charts.Panel {
		panel := &charts.Panel{X: x.Axis, Y: values}
		for _, e := range own {
			rank := float64(slices.Index(d.methods, e.label()))
			d.uprightPoint(panel, e, x.place(e)+spread*((rank+0.5)/count-0.5))
		}
		return panel
	})
	return f
}

// dotsByMethod has a row for each method, and a panel for each cell.
func (d *drawing) dotsByMethod(values *charts.Axis) *Figure {
	given := d.Facets
	if len(d.facets.x) == 1 {
		given = slices.Concat(d.facets.x, given)
	}
	d.facets = facetsOf(d.data, nil, given)
	rows := rowAxis(d.data, datum.label)
	f := &Figure{Caption: d.pointWords(d.data)}
	f.Bands = d.bands(d.data, d.facets, func(own []datum) *charts.Panel {
		panel := &charts.Panel{X: values, Y: rows.Axis}
		for _, e := range own {
			d.levelPoint(panel, e, rows.place(e))
		}
		return panel
	})
	return f
}
