package plots

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/text/charts"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// shades runs from pale to dark in greys tinged with blue, which no method has.
var shades = []color.Color{
	color.RGBA{246, 248, 250, 255}, color.RGBA{219, 226, 234, 255}, color.RGBA{187, 200, 214, 255},
	color.RGBA{149, 168, 189, 255}, color.RGBA{98, 124, 153, 255}, color.RGBA{62, 87, 117, 255},
	color.RGBA{30, 49, 75, 255},
}

// classes divides some values into ranges that hold about as many each, so that one huge value flattens no others.
type classes struct {
	breaks    []float64 // each is the least value of a class after the first
	darkFirst bool
}

func classesOf(data []datum) classes {
	var values []float64
	for _, d := range data {
		values = append(values, d.Mean)
	}
	slices.Sort(values)
	c := classes{darkFirst: data[0].Metric.Better == store.Lower}
	// The breaks are as round as they can be without running together.
	for digits := 2; digits <= 4 && len(c.breaks) < len(shades)/2; digits++ {
		c.breaks = nil
		for k := 1; k < len(shades); k++ {
			quantile := values[k*len(values)/len(shades)]
			round, _ := strconv.ParseFloat(strconv.FormatFloat(quantile, 'g', digits, 64), 64) // it was just formatted
			if round > values[0] && !slices.Contains(c.breaks, round) {
				c.breaks = append(c.breaks, round)
			}
		}
	}
	if len(c.breaks) < len(shades)/2 { // most values are the same
		others := slices.Compact(values)
		c.breaks = nil
		for k := range min(len(others), len(shades)) - 1 {
			c.breaks = append(c.breaks, others[(k+1)*len(others)/min(len(others), len(shades))])
		}
	}
	return c
}

func (c classes) shade(class int) color.Color {
	if c.darkFirst {
		class = len(c.breaks) - class
	}
	return shades[class*(len(shades)-1)/max(len(c.breaks), 1)]
}

func (c classes) shadeOf(value float64) color.Color {
	return c.shade(len(filtered(c.breaks, func(least float64) bool { return least <= value })))
}

func (c classes) legend(title string) []charts.Key {
	keys := []charts.Key{{Label: title}}
	digits := 4
	spell := func(value float64) string { return strconv.FormatFloat(value, 'g', digits, 64) }
	for len(distinct(c.breaks, spell)) < len(c.breaks) { // the breaks differ, so 17 digits will do
		digits++
	}
	for k, least := range c.breaks {
		if k == 0 {
			keys = append(keys, charts.Key{Label: "below " + spell(least), Swatch: c.shade(0)})
		}
		label := spell(least) + " or more"
		if k+1 < len(c.breaks) {
			label = spell(least) + " to " + spell(c.breaks[k+1])
		}
		keys = append(keys, charts.Key{Label: label, Swatch: c.shade(k + 1)})
	}
	return keys
}

// briefly spells a value for a tile: to three digits, or to two if it is small.
func briefly(value float64) string {
	size := math.Abs(value)
	switch {
	case size == 0:
		return "0"
	case size < 0.001 || size >= 1e6:
		return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(value, 'e', 1, 64))
	}
	firstDigit := -int(math.Floor(math.Log10(size))) // its decimal place
	places := max(min(firstDigit+2, 3), firstDigit+1, 0)
	return strconv.FormatFloat(value, 'f', places, 64)
}

// heatMap has a row for each method, and a column for each value of x.
func (d *drawing) heatMap() *Figure {
	const narrowest, digitWidth = 22, 3.8
	if len(d.Facets) < 2 {
		d.facets = d.facets.inOneBand()
	}
	scale := classesOf(d.data)
	x, rows := d.keyAxis(d.data, d.facets.x), rowAxis(d.data, datum.label)
	x.Step = narrowest
	for _, e := range d.data {
		x.Step = max(x.Step, digitWidth*charts.Length(len(briefly(e.Mean))))
	}
	f := &Figure{Caption: "Each tile is " + d.summaryWords(d.data) + "."}
	if slices.ContainsFunc(d.data, func(e datum) bool { return e.leads }) {
		f.Caption += " Darker is better, and bold marks the methods that " +
			summary.Test(d.run) + " cannot tell from the best."
	}
	f.Legend = scale.legend(d.Title(d.data[0].Metric))
	f.Bands = d.bands(d.data, d.facets, func(own []datum) *charts.Panel {
		panel := &charts.Panel{X: x.Axis, Y: rows.Axis}
		for _, e := range own {
			at := charts.Point{X: x.place(e), Y: rows.place(e)}
			panel.Add(charts.Tile{Point: at, Color: scale.shadeOf(e.Mean), Text: briefly(e.Mean), Bold: e.leads})
		}
		return panel
	})
	return f
}
