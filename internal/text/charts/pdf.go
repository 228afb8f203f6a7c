package charts

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"math"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a vg.Canvas that embeds the characters of its fonts that it uses. gonum's own has only those of
// Western Europe, and so no σ.
type pdfCanvas struct {
	*fpdf.Fpdf
	height float64 // fpdf measures from the top
	fonts  map[string]bool
}

var _ vg.Canvas = (*pdfCanvas)(nil)

func newPDF(width, height vg.Length) *pdfCanvas {
	size := fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}
	document := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: size})
	document.SetCatalogSort(true)
	document.SetCreationDate(time.Unix(0, 0).UTC())
	document.SetModificationDate(time.Unix(0, 0).UTC())
	document.AddPage()
	document.SetLineCapStyle("butt")
	document.SetLineJoinStyle("round")
	return &pdfCanvas{document, height.Points(), map[string]bool{}}
}

func (c *pdfCanvas) point(p vg.Point) (x, y float64) { return p.X.Points(), c.height - p.Y.Points() }

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.Fpdf.SetLineWidth(width.Points()) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	lengths := make([]float64, len(pattern))
	for i, length := range pattern {
		lengths[i] = length.Points()
	}
	c.SetDashPattern(lengths, offset.Points())
}

func (c *pdfCanvas) SetColor(paint color.Color) {
	rgb := color.RGBAModel.Convert(paint).(color.RGBA)
	for _, set := range []func(r, g, b int){c.SetDrawColor, c.SetFillColor, c.SetTextColor} {
		set(int(rgb.R), int(rgb.G), int(rgb.B))
	}
}

func (c *pdfCanvas) Push() { c.TransformBegin() }
func (c *pdfCanvas) Pop()  { c.TransformEnd() }

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) Translate(by vg.Point) {
	c.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Scale(x, y float64) { c.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) Stroke(path vg.Path) { c.trace(path, "D") }
func (c *pdfCanvas) Fill(path vg.Path)   { c.trace(path, "F") }

// trace draws a path of lines and arcs. The arcs are those of small marks, and are drawn as many short lines.
func (c *pdfCanvas) trace(path vg.Path, operation string) {
	const pieces = 24
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.MoveTo(c.point(part.Pos))
		case vg.LineComp:
			c.LineTo(c.point(part.Pos))
		case vg.CloseComp:
			c.ClosePath()
		case vg.ArcComp:
			for k := range pieces + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(k)/pieces)
				c.LineTo(c.point(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))))
			}
		default:
			c.SetError(errors.New("a figure has no curves"))
		}
	}
	c.DrawPath(operation)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	name := face.Name()
	if !c.fonts[name] {
		var file bytes.Buffer
		_, err := face.Face.WriteSourceTo(nil, &file)
		c.SetError(err)
		c.AddUTF8FontFromBytes(name, "", file.Bytes())
		c.fonts[name] = true
	}
	c.SetFont(name, "", face.Font.Size.Points())
	x, y := c.point(at)
	c.Text(x, y, text)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.SetError(errors.New("a figure has no images"))
}
