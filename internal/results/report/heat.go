package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"simbench/internal/results"
	"simbench/matrix"
)

// shade runs from vermilion at -1 through white to blue at 1.
func shade(value float64) color.Color {
	end := palette[0].(color.RGBA)
	if value < 0 {
		end = palette[1].(color.RGBA)
	}
	mix := func(channel uint8) uint8 {
		return uint8(math.Round(255 - min(math.Abs(value), 1)*float64(255-channel)))
	}
	return color.RGBA{mix(end.R), mix(end.G), mix(end.B), 255}
}

// tiles draws a matrix of values between -1 and 1, with row i at height -i.
type tiles struct{ matrix.Dense }

func (t tiles) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for j := range t.Cols {
		for i, value := range t.Col(j) {
			if math.Abs(value) > 0.004 {
				left, right, top, bottom := x(float64(j)-0.5), x(float64(j)+0.5), y(0.5-float64(i)), y(-0.5-float64(i))
				c.FillPolygon(shade(value), []vg.Point{{X: left, Y: top}, {X: right, Y: top}, {X: right, Y: bottom}, {X: left, Y: bottom}})
			}
		}
	}
}

func heatMap(kind, caption string, values matrix.Dense, rows, columns []string) *Figure {
	f := newFigure(kind, caption, "", "")
	f.plot.Add(tiles{values})
	f.listRows(rows)
	var ticks plot.ConstantTicks
	tallest := vg.Length(0)
	for j, name := range columns {
		ticks, tallest = append(ticks, plot.Tick{Value: float64(j), Label: short(name)}), max(tallest, f.plot.X.Tick.Label.Width(short(name)))
	}
	axis := &f.plot.X
	axis.Min, axis.Max, axis.Tick.Marker = -0.5, float64(len(columns))-0.5, ticks
	axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	f.width, f.height = f.width-180+12*vg.Length(len(columns)), max(tallest+f.labelSlack/2+24+12*vg.Length(len(rows)), 80)
	return f
}

func (f *Figure) key(label string, value float64) {
	f.name(label, &plotter.Polygon{Color: shade(value), LineStyle: draw.LineStyle{Color: muted, Width: 0.5}, XYs: []plotter.XYs{{}}})
}

// frequencies shows how often each row selects the variables that are selected most.
func frequencies(run *results.Run, cell *results.Cell) []*Figure {
	columns, rows := run.SelectedVariables(cell), activeRows(cell)
	columns = slices.Sorted(slices.Values(columns[:min(len(columns), results.MostListed)]))
	if len(columns) == 0 {
		return nil
	}
	values := matrix.New(len(rows), len(columns))
	var labels, names []string
	for i, row := range rows {
		labels = append(labels, row.Label)
		for k, e := range run.Frequencies(cell, row, columns) {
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

func correlations(cell *results.Cell, values matrix.Dense) *Figure {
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
