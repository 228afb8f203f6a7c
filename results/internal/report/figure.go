// Package report writes a run as one self-contained HTML page, with its plots.
package report

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	_ "gonum.org/v1/plot/vg/vgimg" // registers png
	_ "gonum.org/v1/plot/vg/vgpdf" // registers pdf
	_ "gonum.org/v1/plot/vg/vgsvg" // registers svg

	"simbench/internal/text/tables"
)

// Figure is one plot.
type Figure struct {
	Kind, Caption string
	width, height vg.Length
	plot          *plot.Plot
	legend        *plot.Legend // drawn to the right of the plot, if there is one
	legendWidth   vg.Length
	labelSlack    vg.Length // the margin in which row labels may outgrow their measured width
}

// palette is Okabe and Ito's, which stays distinct under the common forms of colour blindness.
var palette = []color.Color{blue, vermilion, green, purple, orange, skyBlue, color.Black}

var (
	blue      = color.RGBA{0, 114, 178, 255}
	vermilion = color.RGBA{213, 94, 0, 255}
	green     = color.RGBA{0, 158, 115, 255}
	purple    = color.RGBA{204, 121, 167, 255}
	orange    = color.RGBA{230, 159, 0, 255}
	skyBlue   = color.RGBA{86, 180, 233, 255}
	faint     = color.Gray{Y: 225}
	muted     = color.Gray{Y: 110}
)

var (
	shapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{},
	}
	dashes = [][]vg.Length{nil, {5, 2}, {1.5, 2}} // solid, dashed, dotted
)

// fontSlack leaves room for a viewer that substitutes a wider font.
const fontSlack = 1.25

// mostSeries is the number of curves that one plot can tell apart.
const mostSeries = 12

// Series differ in shape and dash as well as in colour.
func glyphOf(series int) draw.GlyphStyle {
	return draw.GlyphStyle{Color: palette[series%len(palette)], Radius: 2.5, Shape: shapes[series%len(shapes)]}
}

func lineOf(series int) draw.LineStyle {
	round := series / len(palette) // the dash changes whenever the colours start again
	return draw.LineStyle{Color: palette[series%len(palette)], Width: 1.2, Dashes: dashes[round%len(dashes)]}
}

func sans(style *text.Style, size vg.Length) {
	style.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// short keeps a label from crowding out its plot.
func short(label string) string {
	const most = 28
	runes := []rune(tables.Printable(label))
	if len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return string(runes)
}

func newFigure(kind, caption, xLabel, yLabel string) *Figure {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		sans(&axis.Label.TextStyle, 10)
		sans(&axis.Tick.Label, 9)
	}
	gridLine := draw.LineStyle{Color: faint, Width: 0.5}
	p.Add(&plotter.Grid{Vertical: gridLine, Horizontal: gridLine})
	return &Figure{Kind: kind, Caption: caption, width: 300, height: 220, plot: p}
}

// listRows labels the vertical axis with one name per row, the first at the top, and makes room for them.
func (f *Figure) listRows(labels []string) {
	var ticks plot.ConstantTicks
	widest := vg.Length(0)
	for i, label := range labels {
		ticks = append(ticks, plot.Tick{Value: -float64(i), Label: short(label)})
		widest = max(widest, f.plot.Y.Tick.Label.Width(short(label)))
	}
	axis := &f.plot.Y
	axis.Tick.Marker = ticks
	axis.Min, axis.Max = 0.4-float64(len(labels)), 0.6 // 0.6 of a row beyond the first and the last

	const plotWidth, axisHeight, rowHeight = 210, 45, 14 // in points
	f.labelSlack = (fontSlack - 1) * widest
	f.width = plotWidth + widest + f.labelSlack
	f.height = axisHeight + f.labelSlack/2 + rowHeight*vg.Length(len(labels))
}

// name adds an entry to the legend.
func (f *Figure) name(label string, thumbnails ...plot.Thumbnailer) {
	const thumbnailWidth = 30
	if f.legend == nil {
		f.legend = new(plot.NewLegend())
		f.legend.Top, f.legend.Left = true, true
		f.legend.Padding = 4
		sans(&f.legend.TextStyle, 9)
	}
	f.legend.Add(short(label), thumbnails...)
	f.legendWidth = max(f.legendWidth, fontSlack*f.legend.TextStyle.Width(short(label))+thumbnailWidth)
}

func (f *Figure) line(points plotter.XYs, style draw.LineStyle) *plotter.Line {
	line := &plotter.Line{XYs: points, LineStyle: style}
	f.plot.Add(line)
	return line
}

func (f *Figure) dots(points plotter.XYs, style draw.GlyphStyle) *plotter.Scatter {
	scatter := &plotter.Scatter{XYs: points, GlyphStyle: style}
	f.plot.Add(scatter)
	return scatter
}

// errorBar draws two standard errors on either side of a point, across or up.
func (f *Figure) errorBar(at plotter.XY, se float64, across bool, series int) {
	if !(se > 0) {
		return
	}
	from, to := at, at
	if across {
		from.X, to.X = at.X-2*se, at.X+2*se
	} else {
		from.Y, to.Y = at.Y-2*se, at.Y+2*se
	}
	solid := lineOf(series % len(palette))
	f.line(plotter.XYs{from, to}, solid)
}

// spreadOut makes an axis logarithmic if it is positive and one large value would flatten the rest.
func spreadOut(axis *plot.Axis) {
	if axis.Min <= 0 || axis.Max < 10*axis.Min || axis.Max > 1e4*axis.Min {
		return
	}
	axis.Scale = plot.LogScale{}
	axis.Tick.Marker = logTicks(axis)
	axis.Label.Text += " (log scale)"
}

// logTicks marks 1, 2 and 5 times each power of ten. Over two decades or more, it labels the powers alone.
func logTicks(axis *plot.Axis) (ticks plot.ConstantTicks) {
	for power := math.Floor(math.Log10(axis.Min)); power <= math.Log10(axis.Max); power++ {
		for _, digit := range []float64{1, 2, 5} {
			tick := plot.Tick{Value: digit * math.Pow(10, power)}
			if digit == 1 || axis.Max < 100*axis.Min {
				tick.Label = tables.Number(tick.Value)
			}
			if tick.Value >= axis.Min && tick.Value <= axis.Max {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// widenIfFlat gives an axis whose values are equal up to rounding a range that ticks can divide.
func widenIfFlat(axis *plot.Axis) {
	size := max(math.Abs(axis.Min), math.Abs(axis.Max))
	if axis.Max-axis.Min < 1e-9*size {
		axis.Min -= size / 10
		axis.Max += size / 10
	}
}

// Write draws the figure as svg, pdf or png.
func (f *Figure) Write(w io.Writer, format string) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // gonum/plot panics on a range that it cannot divide into ticks
			err = fmt.Errorf("cannot draw %s: %v", f.Caption, cause)
		}
	}()
	widenIfFlat(&f.plot.X)
	widenIfFlat(&f.plot.Y)
	canvas, err := draw.NewFormattedCanvas(f.width+f.legendWidth, f.height, format)
	if err != nil {
		return err
	}
	whole := draw.New(canvas)
	// Crop moves each edge right or up, so the right and the top margin are negative.
	left, right := 2+f.labelSlack, -f.legendWidth-6
	bottom, top := 2+f.labelSlack/2, vg.Length(-4)
	f.plot.Draw(draw.Crop(whole, left, right, bottom, top))
	if f.legend != nil {
		f.legend.Draw(draw.Crop(whole, f.width+2, 0, 0, top))
	}
	_, err = canvas.WriteTo(w)
	return err
}
