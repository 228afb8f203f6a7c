package plots

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"simbench/internal/numeric/linalg"
	"simbench/internal/text/charts"
	"simbench/internal/text/setting"
	"simbench/matrix"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// tone runs from a brown at -1 through white to the darkest shade at 1.
func tone(value float64) color.Color {
	end := shades[len(shades)-1]
	if value < 0 {
		end = color.RGBA{110, 62, 20, 255}
	}
	return charts.Tint(end, min(math.Abs(value), 1))
}

// addTone draws a value's tile, unless it would be white.
func addTone(panel *charts.Panel, column, row int, value float64) {
	const faintest = 0.004
	if math.Abs(value) > faintest {
		panel.Add(charts.Tile{Point: charts.Point{X: float64(column), Y: float64(row)}, Color: tone(value)})
	}
}

func variableAxis(cell *store.Cell, columns []int, step charts.Length) *charts.Axis {
	axis := &charts.Axis{Step: step}
	for _, j := range columns {
		axis.Categories = append(axis.Categories, cell.Name(j))
	}
	return axis
}

// Frequencies shows how often each method selects the variables that are selected most, for every so many cells.
func (p *Plotter) Frequencies() (figures []*Figure) {
	const tileWidth = 8.2
	selecting := map[*store.Cell]bool{}
	for c := range p.run.Cells {
		selecting[&p.run.Cells[c]] = len(summary.SelectedVariables(p.run, &p.run.Cells[c])) > 0
	}
	for _, data := range inParts(filtered(p.rows(), func(d datum) bool { return selecting[d.Cell] })) {
		rows, arranged := rowAxis(data, datum.label), facetsOf(data, nil, nil).inOneBand()
		f := &Figure{Kind: "frequency", Subject: "selected"}
		f.Caption = sentences("The figure shows the share of the replicates in which each method selects a variable, "+
			"for the variables that are selected most often.", p.context(arranged))
		for _, percent := range []float64{100, 50, 10, 0} {
			f.Legend = append(f.Legend, charts.Key{Label: fmt.Sprint(percent, "%"), Swatch: tone(percent / 100)})
		}
		f.Bands = p.bands(data, arranged, func(own []datum) *charts.Panel {
			columns := summary.MostSelected(p.run, own[0].Cell)
			panel := &charts.Panel{X: variableAxis(own[0].Cell, columns, tileWidth), Y: rows.Axis}
			for _, d := range own {
				for k, e := range summary.Frequencies(p.run, d.Cell, d.Row, columns) {
					addTone(panel, k, int(rows.place(d)), e.Mean/100)
				}
			}
			return panel
		})
		figures = append(figures, f)
	}
	return figures
}

// Correlation gives the leading block of a cell's correlation matrix, if it can.
type Correlation func(*store.Cell) (matrix.Dense, bool)

// Designs shows the correlations between the first columns of each distinct design.
func (p *Plotter) Designs(correlation Correlation) (figures []*Figure) {
	const mostDesigns, side = 3 * mostCells, 115
	designOf := func(d datum) string { return fmt.Sprint(d.Cell.Spec["design"], d.Cell.Spec["marginals"]) }
	designs := grouped(p.rows(), designOf)
	var panels []*charts.Panel
	for _, own := range designs[:min(len(designs), mostDesigns)] {
		values, known := correlation(own[0].Cell)
		if !known {
			continue
		}
		axis := variableAxis(own[0].Cell, linalg.Every(values.Cols), side/charts.Length(values.Cols))
		panel := &charts.Panel{Title: p.names.Heading(commonPairs(own)), X: axis, Y: axis}
		for j := range values.Cols {
			for i, value := range values.Col(j) {
				addTone(panel, j, i, value)
			}
		}
		panels = append(panels, panel)
	}
	for part := range slices.Chunk(panels, mostCells) {
		f := &Figure{Kind: "correlation", Subject: "design"}
		f.Caption = "The figure shows the correlations between the first covariates. They are exact where the design " +
			"has a known covariance, and otherwise those of the first replicate's rows."
		for _, value := range []float64{1, 0.5, 0, -0.5, -1} {
			f.Legend = append(f.Legend, charts.Key{Label: fmt.Sprint(value), Swatch: tone(value)})
		}
		f.Bands = []charts.Band{{Panels: part}}
		figures = append(figures, f)
	}
	return figures
}

// commonPairs returns what the settings of some data have in common.
func commonPairs(data []datum) setting.Setting {
	return data[0].keys.Without(varyingKeys(data)...)
}
