package report

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"simbench/matrix"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// shade runs from vermilion at -1 through white to blue at 1.
func shade(value float64) color.Color {
	end := blue
	if value < 0 {
		end = vermilion
	}
	strength := min(math.Abs(value), 1)
	mix := func(channel uint8) uint8 {
		return uint8(math.Round(255 - strength*float64(255-channel)))
	}
	return color.RGBA{mix(end.R), mix(end.G), mix(end.B), 255}
}

// tiles draws a matrix of values between -1 and 1, with row i at height -i.
type tiles struct{ matrix.Dense }

func (t tiles) Plot(c draw.Canvas, p *plot.Plot) {
	const faintest = 0.004 // about 1/255: a paler tile would be white
	x, y := p.Transforms(&c)
	for j := range t.Cols {
		for i, value := range t.Col(j) {
			if math.Abs(value) > faintest {
				left, right := x(float64(j)-0.5), x(float64(j)+0.5)
				top, bottom := y(0.5-float64(i)), y(-0.5-float64(i))
				corners := []vg.Point{{X: left, Y: top}, {X: right, Y: top}, {X: right, Y: bottom}, {X: left, Y: bottom}}
				c.FillPolygon(shade(value), corners)
			}
		}
	}
}

// heatMap draws a tile for each value, with the names of its rows and columns.
func heatMap(kind, caption string, values matrix.Dense, rows, columns []string) *Figure {
	f := newFigure(kind, caption, "", "")
	f.plot.Add(tiles{values})
	f.listRows(rows)
	tallest := f.listColumns(columns)

	// In points. The tiles take the place of most of the width that listRows leaves for a plot.
	const tileSide, replacedWidth, axisHeight, leastHeight = 12, 180, 24, 80
	f.width = f.width - replacedWidth + tileSide*vg.Length(len(columns))
	f.height = max(tallest+f.labelSlack/2+axisHeight+tileSide*vg.Length(len(rows)), leastHeight)
	return f
}

// listColumns labels the horizontal axis with one upright name per column, and returns the height of the tallest.
func (f *Figure) listColumns(names []string) (tallest vg.Length) {
	axis := &f.plot.X
	style := &axis.Tick.Label
	var ticks plot.ConstantTicks
	for j, name := range names {
		ticks = append(ticks, plot.Tick{Value: float64(j), Label: short(name)})
		tallest = max(tallest, style.Width(short(name)))
	}
	axis.Tick.Marker = ticks
	axis.Min, axis.Max = -0.5, float64(len(names))-0.5
	style.Rotation = math.Pi / 2
	style.XAlign, style.YAlign = draw.XRight, draw.YCenter
	return tallest
}

// key adds a value's shade to the legend.
func (f *Figure) key(label string, value float64) {
	outline := draw.LineStyle{Color: muted, Width: 0.5}
	f.name(label, &plotter.Polygon{Color: shade(value), LineStyle: outline, XYs: []plotter.XYs{{}}})
}

// frequencies shows how often each row selects the variables that are selected most.
func frequencies(run *store.Run, cell *store.Cell) []*Figure {
	columns := summary.MostSelected(run, cell)
	if len(columns) == 0 {
		return nil
	}
	rows := summary.ActiveRows(cell)
	values := matrix.New(len(rows), len(columns))
	var labels, names []string
	for i, row := range rows {
		labels = append(labels, row.Label)
		for k, e := range summary.Frequencies(run, cell, row, columns) {
			values.Set(i, k, e.Mean/100)
		}
	}
	for _, j := range columns {
		names = append(names, cell.Name(j))
	}
	f := heatMap("frequency", captioned("Selection frequency", cell.Setting), values, labels, names)
	for _, percent := range []float64{100, 50, 10} {
		f.key(fmt.Sprint(percent, "%"), percent/100)
	}
	return []*Figure{f}
}

// correlations shows the correlations between a cell's first columns.
func correlations(cell *store.Cell, values matrix.Dense) *Figure {
	names := make([]string, values.Cols)
	for j := range names {
		names[j] = cell.Name(j)
	}
	f := heatMap("correlation", captioned("Correlation", cell.Setting), values, names, names)
	for _, value := range []float64{1, 0.5, 0, -0.5, -1} {
		f.key(fmt.Sprint(value), value)
	}
	return f
}
