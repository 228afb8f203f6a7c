package charts

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Point is in the coordinates of a panel's axes. One with a NaN is not drawn.
type Point struct{ X, Y float64 }

func (p Point) defined() bool { return !math.IsNaN(p.X) && !math.IsNaN(p.Y) }

// Mark is something that a panel shows.
type Mark interface{ drawIn(f *frame) }

// frame is a panel's part of the page.
type frame struct {
	draw.Canvas
	*Panel
	typeface
}

func (f *frame) place(p Point) vg.Point {
	size := f.Rectangle.Size()
	height := f.Panel.Y.offset(p.Y, size.Y)
	if f.Panel.Y.categorical() {
		height = size.Y - height
	}
	return f.Min.Add(vg.Point{X: f.Panel.X.offset(p.X, size.X), Y: height})
}

// Line joins points, and breaks at one that is undefined.
type Line struct {
	Points []Point
	Style
}

func (l Line) drawIn(f *frame) {
	pieces := [][]vg.Point{nil}
	for _, p := range l.Points {
		if p.defined() {
			pieces[len(pieces)-1] = append(pieces[len(pieces)-1], f.place(p))
		} else {
			pieces = append(pieces, nil)
		}
	}
	f.StrokeLines(l.line(), pieces...)
}

// Bar returns a thin solid line in a series' colour, as for an error.
func Bar(from, to Point, c color.Color) Line {
	return Line{[]Point{from, to}, Style{Color: c, Width: 0.6}}
}

// Dot is a series' shape at a point.
type Dot struct {
	Point
	Style
}

func (d Dot) drawIn(f *frame) {
	if d.defined() {
		d.mark(&f.Canvas, f.place(d.Point))
	}
}

// Tile fills the place of one category on each axis. Its text is left out unless all the panel's texts fit.
type Tile struct {
	Point
	Color color.Color
	Text  string
	Bold  bool
	Shape draw.GlyphDrawer // optional, in place of a text
}

func (t Tile) drawIn(f *frame) {
	const half, seam = 0.5, 0.2
	topLeft := f.place(Point{t.X - half, t.Y - half}).Add(vg.Point{X: seam, Y: -seam})
	bottomRight := f.place(Point{t.X + half, t.Y + half}).Add(vg.Point{X: -seam, Y: seam})
	fill(f.Canvas.Canvas, vg.Rectangle{Min: topLeft, Max: bottomRight}, t.Color)
	if t.Shape != nil {
		Style{Color: inkOn(t.Color), Shape: t.Shape}.mark(&f.Canvas, f.place(t.Point))
	}
}

// labelTiles writes the tiles' texts, if each has room.
func (f *frame) labelTiles() {
	plain := f.small()
	var tiles []Tile
	for _, mark := range f.Marks {
		tile, isTile := mark.(Tile)
		if !isTile || tile.Text == "" {
			continue
		}
		extent := f.place(Point{1, 0}).Sub(f.place(Point{0, 1}))
		if plain.bold().width(tile.Text) > extent.X || plain.face.Font.Size > extent.Y {
			return
		}
		tiles = append(tiles, tile)
	}
	for _, tile := range tiles {
		face := plain
		if tile.Bold {
			face = plain.bold()
		}
		face.write(f.Canvas.Canvas, tile.Text, f.place(tile.Point), atMiddle, inkOn(tile.Color))
	}
}

func fill(c vg.Canvas, r vg.Rectangle, paint color.Color) {
	c.SetColor(paint)
	c.Fill(r.Path())
}
