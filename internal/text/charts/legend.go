package charts

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Key is one entry of a legend: a line, a shape or both in a style, or a shape on a swatch. With none it is a heading.
type Key struct {
	Label string
	Style
	Line   bool
	Swatch color.Color
}

// The room for a key's sample, and that between two keys.
const (
	lineSample, smallSample = 20, 12
	keyGap, keyHeight       = 10, 12
)

func (k Key) sampleWidth() vg.Length {
	switch {
	case k.Line:
		return lineSample
	case k.Shape != nil || k.Swatch != nil:
		return smallSample
	}
	return 0
}

// placedKey is a key with its distance from the left of the legend, and its line.
type placedKey struct {
	Key
	left vg.Length
	line int
}

// flow sets the keys in lines of some width, and returns the height that they take.
func (t typeface) flow(keys []Key, width vg.Length) (placed []placedKey, height vg.Length) {
	var next placedKey
	for _, key := range keys {
		key.Label = t.shortened(key.Label, width-key.sampleWidth())
		own := key.sampleWidth() + t.width(key.Label)
		if next.left > 0 && next.left+own > width {
			next.left, next.line = 0, next.line+1
		}
		next.Key = key
		placed = append(placed, next)
		next.left += own + keyGap
		height = vg.Length(next.line+1) * keyHeight
	}
	return placed, height
}

func (k placedKey) draw(c *draw.Canvas, t typeface, topLeft vg.Point) {
	const beforeLabel, swatchReach = 3, 4
	start := topLeft.Add(vg.Point{X: k.left, Y: -keyHeight * (vg.Length(k.line) + 0.5)})
	end := start.Add(vg.Point{X: k.sampleWidth() - beforeLabel})
	style := k.Style
	if k.Swatch != nil {
		reach := vg.Point{Y: swatchReach}
		swatch := vg.Rectangle{Min: start.Sub(reach), Max: end.Add(reach)}
		fill(c.Canvas, swatch, k.Swatch)
		outline(c, swatch)
		style.Color = inkOn(k.Swatch)
	}
	if k.Line {
		c.StrokeLines(style.line(), []vg.Point{start, end})
	}
	if k.Shape != nil {
		style.mark(c, start.Add(end).Scale(0.5))
	}
	t.write(c.Canvas, k.Label, start.Add(vg.Point{X: k.sampleWidth()}), atStart, color.Black)
}

func outline(c *draw.Canvas, r vg.Rectangle) {
	c.SetLineStyle(draw.LineStyle{Color: Muted, Width: 0.5})
	c.Stroke(r.Path())
}
