package charts

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style is how a series is drawn.
type Style struct {
	Color  color.Color
	Shape  draw.GlyphDrawer
	Dashes []vg.Length
	Width  vg.Length // of its lines; 0 is the usual one
}

// palette is Okabe and Ito's without its yellow, and then three of Tol's. Both stay distinct under the common forms
// of colour blindness.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
	{86, 180, 233, 255}, {0, 0, 0, 255}, {136, 34, 85, 255}, {153, 153, 51, 255}, {51, 34, 136, 255},
}

// DistinctSeries is the number of series that have a colour each.
const DistinctSeries = 10

// Greys, for what is no series.
var (
	Dark  = color.Gray{Y: 60}
	Muted = color.Gray{Y: 140}
	Pale  = color.Gray{Y: 200}
	faint = color.Gray{Y: 232}
)

// Dotted is for guide lines.
var Dotted = Style{Color: Dark, Dashes: []vg.Length{1.5, 2}, Width: 0.7}

var (
	// Solid and open shapes alternate, so that two methods with the same value can both be seen.
	shapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, polygon{corners: 4, turn: 0.5, open: true},
		polygon{corners: 3}, polygon{corners: 4, open: true},
		polygon{corners: 4, turn: 0.5}, polygon{corners: 3, turn: 0.5, open: true},
		polygon{corners: 4}, polygon{corners: 16, open: true},
		polygon{corners: 3, turn: 0.5}, polygon{corners: 3, open: true},
		polygon{corners: 3, turn: 0.25},
	}
	dashes = [][]vg.Length{nil, {4, 1.5}, {1.5, 1.5}}
)

// Series returns the style of the i-th series. The colours and the shapes repeat at different rates, so that the
// first 110 all differ, and the first eleven do in black and white.
func Series(i int) Style {
	round := i / len(palette)
	return Style{Color: palette[i%len(palette)], Shape: shapes[i%len(shapes)], Dashes: dashes[round%len(dashes)]}
}

// Tint mixes a colour with white. At a strength of 1 it is the colour itself.
func Tint(c color.Color, strength float64) color.Color {
	full := color.RGBAModel.Convert(c).(color.RGBA)
	mix := func(channel uint8) uint8 { return uint8(math.Round(255 - strength*float64(255-channel))) }
	return color.RGBA{mix(full.R), mix(full.G), mix(full.B), 255}
}

// inkOn returns the colour that can be read on a background.
func inkOn(background color.Color) color.Color {
	const darkest = 135 // that takes black
	if color.GrayModel.Convert(background).(color.Gray).Y < darkest {
		return color.White
	}
	return color.Black
}

func (s Style) line() draw.LineStyle {
	const usual = 0.9
	if s.Width == 0 {
		s.Width = usual
	}
	return draw.LineStyle{Color: s.Color, Width: s.Width, Dashes: s.Dashes}
}

func (s Style) mark(c *draw.Canvas, at vg.Point) {
	const radius = 2
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: s.Color, Radius: radius, Shape: s.Shape}, at)
}

// polygon is a regular one with a corner at the top, turned by some share of the angle between two corners.
type polygon struct {
	corners int
	turn    float64
	open    bool
}

// DrawGlyph gives the polygon the area of the style's circle, and an open one a little more.
func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	angle := 2 * math.Pi / float64(p.corners)
	radius := style.Radius * vg.Length(math.Sqrt(angle/math.Sin(angle)))
	if p.open {
		radius *= 1.15
	}
	var outline vg.Path
	for k := range p.corners {
		sin, cos := math.Sincos(angle * (float64(k) + p.turn))
		corner := vg.Point{X: at.X + radius*vg.Length(sin), Y: at.Y + radius*vg.Length(cos)}
		if k == 0 {
			outline.Move(corner)
		} else {
			outline.Line(corner)
		}
	}
	outline.Close()
	if !p.open {
		c.Fill(outline)
		return
	}
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 0.8})
	c.Stroke(outline)
}

// Strokes are shapes that no series has.
var (
	Plus  draw.GlyphDrawer = strokes{{X: 1.3}, {Y: 1.3}}
	Cross draw.GlyphDrawer = strokes{{X: 1, Y: 1}, {X: 1, Y: -1}}
)

// strokes are lines through a point, each given by one end, in radii.
type strokes []vg.Point

func (s strokes) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	for _, end := range s {
		reach := end.Scale(style.Radius)
		c.StrokeLines(draw.LineStyle{Color: style.Color, Width: 1}, []vg.Point{at.Sub(reach), at.Add(reach)})
	}
}
