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
	labelSlack    vg.Length
}

// palette is Okabe and Ito's, which stays distinct under the common forms of colour blindness.
var palette = []color.Color{
	color.RGBA{0, 114, 178, 255}, color.RGBA{213, 94, 0, 255}, color.RGBA{0, 158, 115, 255}, color.RGBA{204, 121, 167, 255},
	color.RGBA{230, 159, 0, 255}, color.RGBA{86, 180, 233, 255}, color.Black,
}

var (
	faint  = color.Gray{Y: 225}
	muted  = color.Gray{Y: 110}
	shapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}}
	dashes = [][]vg.Length{nil, {5, 2}, {1.5, 2}}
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
	return draw.LineStyle{Color: palette[series%len(palette)], Width: 1.2, Dashes: dashes[series/len(palette)%len(dashes)]}
}

func sans(style *text.Style, size vg.Length) {
	style.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// short keeps a label from crowding out its plot.
func short(label string) string {
	const most = 28
	if runes := []rune(tables.Printable(label)); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return tables.Printable(label)
}

func newFigure(kind, caption, xLabel, yLabel string) *Figure {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		sans(&axis.Label.TextStyle, 10)
		sans(&axis.Tick.Label, 9)
	}
	p.Add(&plotter.Grid{Vertical: draw.LineStyle{Color: faint, Width: 0.5}, Horizontal: draw.LineStyle{Color: faint, Width: 0.5}})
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
	f.plot.Y.Tick.Marker, f.plot.Y.Min, f.plot.Y.Max = ticks, 0.4-float64(len(labels)), 0.6
	f.labelSlack = (fontSlack - 1) * widest
	f.width, f.height = 210+widest+f.labelSlack, 45+f.labelSlack/2+14*vg.Length(len(labels))
}

func (f *Figure) name(label string, thumbnails ...plot.Thumbnailer) {
	if f.legend == nil {
		f.legend = new(plot.NewLegend())
		f.legend.Top, f.legend.Left, f.legend.Padding = true, true, 4
		sans(&f.legend.TextStyle, 9)
	}
	f.legend.Add(short(label), thumbnails...)
	f.legendWidth = max(f.legendWidth, fontSlack*f.legend.TextStyle.Width(short(label))+30)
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
	if se > 0 && across {
		f.line(plotter.XYs{{X: at.X - 2*se, Y: at.Y}, {X: at.X + 2*se, Y: at.Y}}, lineOf(series%len(palette)))
	} else if se > 0 {
		f.line(plotter.XYs{{X: at.X, Y: at.Y - 2*se}, {X: at.X, Y: at.Y + 2*se}}, lineOf(series%len(palette)))
	}
}

// spreadOut makes an axis logarithmic if it is positive and one large value would flatten the rest.
func spreadOut(axis *plot.Axis) {
	if axis.Min <= 0 || axis.Max < 10*axis.Min || axis.Max > 1e4*axis.Min {
		return
	}
	var ticks plot.ConstantTicks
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
	axis.Scale, axis.Tick.Marker, axis.Label.Text = plot.LogScale{}, ticks, axis.Label.Text+" (log scale)"
}

// Write draws the figure as svg, pdf or png.
func (f *Figure) Write(w io.Writer, format string) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // gonum/plot panics on a range that it cannot divide into ticks
			err = fmt.Errorf("cannot draw %s: %v", f.Caption, cause)
		}
	}()
	for _, axis := range []*plot.Axis{&f.plot.X, &f.plot.Y} {
		if size := max(math.Abs(axis.Min), math.Abs(axis.Max)); axis.Max-axis.Min < 1e-9*size {
			axis.Min, axis.Max = axis.Min-size/10, axis.Max+size/10
		}
	}
	canvas, err := draw.NewFormattedCanvas(f.width+f.legendWidth, f.height, format)
	if err != nil {
		return err
	}
	whole := draw.New(canvas)
	f.plot.Draw(draw.Crop(whole, 2+f.labelSlack, -f.legendWidth-6, 2+f.labelSlack/2, -4))
	if f.legend != nil {
		f.legend.Draw(draw.Crop(whole, f.width+2, 0, 0, -4))
	}
	_, err = canvas.WriteTo(w)
	return err
}
