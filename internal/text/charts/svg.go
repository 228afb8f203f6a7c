package charts

import (
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas notes the width of each text, to which a viewer that lacks the font is then held.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, typeface{face, true}.width(text))
	c.Canvas.FillString(face, at, text)
}

func (l *layout) writeSVG(w io.Writer) error {
	canvas := &svgCanvas{Canvas: vgsvg.New(l.width, l.height)}
	l.draw(draw.New(canvas))
	var plain, held strings.Builder
	if _, err := canvas.WriteTo(&plain); err != nil {
		return err
	}
	// vgsvg escapes the texts, so only its own markup matches.
	const family = `style="font-family:Liberation Sans`
	svg := strings.ReplaceAll(plain.String(), family, family+",Arial,Helvetica,sans-serif")
	for i, part := range strings.Split(svg, "<text ") {
		if i > 0 {
			fmt.Fprintf(&held, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, canvas.widths[i-1])
		}
		held.WriteString(part)
	}
	_, err := io.WriteString(w, held.String())
	return err
}
