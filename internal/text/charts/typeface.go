package charts

import (
	"fmt"
	"image/color"
	"math"
	"strings"
	"sync"

	xfont "golang.org/x/image/font"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"

	"simbench/internal/text/tables"
)

const (
	typeSize    = 8
	lineSpacing = 10
	capHeight   = 0.7 * typeSize
)

var fonts = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })

// typeface is Liberation Sans, which has the widths of Arial and Helvetica.
type typeface struct {
	face font.Face
	// viewerDraws is set for SVG, whose viewer finds the characters that the font lacks. Elsewhere they show as codes.
	viewerDraws bool
}

func (t typeface) styled(weight xfont.Weight, size vg.Length) typeface {
	t.face = fonts().Lookup(font.Font{Typeface: "Liberation", Variant: "Sans", Weight: weight}, size)
	return t
}

func newTypeface(format Format) typeface {
	return typeface{viewerDraws: format == SVG}.styled(xfont.WeightNormal, typeSize)
}

func (t typeface) bold() typeface { return t.styled(xfont.WeightBold, t.face.Font.Size) }

func (t typeface) small() typeface { return t.styled(t.face.Font.Weight, typeSize-1) }

// spelt returns a text as it is drawn, and the number of characters in it that the font lacks.
func (t typeface) spelt(text string) (_ string, lacking int) {
	var out strings.Builder
	for _, r := range norm.NFC.String(tables.Printable(text)) {
		glyph, err := t.face.Face.GlyphIndex(nil, r)
		switch {
		case err == nil && glyph != 0:
			out.WriteRune(r)
		case t.viewerDraws && r != 0xfffe && r != 0xffff: // which XML forbids
			out.WriteRune(r)
			lacking++
		default:
			fmt.Fprintf(&out, "(%U)", r)
		}
	}
	return out.String(), lacking
}

func (t typeface) width(text string) vg.Length {
	spelt, lacking := t.spelt(text)
	return t.face.Width(spelt) + vg.Length(lacking)*t.face.Font.Size/2
}

func (t typeface) widest(texts []string) (widest vg.Length) {
	for _, text := range texts {
		widest = max(widest, t.width(text))
	}
	return widest
}

// shortened drops the middle of a text that is too wide, since labels tend to differ at their ends.
func (t typeface) shortened(text string, width vg.Length) string {
	const mostKept = 200
	if t.width(text) <= width {
		return text
	}
	runes := []rune(text)
	for kept := min(len(runes)-1, mostKept); kept > 0; kept-- {
		short := string(runes[:kept-kept/2]) + "…" + string(runes[len(runes)-kept/2:])
		if t.width(short) <= width {
			return short
		}
	}
	return "…"
}

// wrapped breaks a text into lines, after its commas where that will do, and otherwise between words.
func (t typeface) wrapped(text string, width vg.Length) (lines []string) {
	var pieces []string
	for phrase := range strings.SplitAfterSeq(text, ", ") {
		phrase = strings.TrimSpace(phrase)
		if phrase != "" && t.width(phrase) <= width {
			pieces = append(pieces, phrase)
		} else {
			pieces = append(pieces, strings.Fields(phrase)...)
		}
	}
	for _, piece := range pieces {
		last := len(lines) - 1
		if last >= 0 && t.width(lines[last]+" "+piece) <= width {
			lines[last] += " " + piece
		} else {
			lines = append(lines, t.shortened(piece, width))
		}
	}
	return lines
}

// anchor is the share of a text's width that comes before the point at which it is drawn.
type anchor = vg.Length

const (
	atStart  anchor = 0
	atMiddle anchor = 0.5
	atEnd    anchor = 1
)

// write draws a line of text whose capitals are centred on the point's height.
func (t typeface) write(c vg.Canvas, text string, at vg.Point, from anchor, ink color.Color) {
	spelt, _ := t.spelt(text)
	c.SetColor(ink)
	c.FillString(t.face, vg.Point{X: at.X - from*t.width(text), Y: at.Y - capHeight/2}, spelt)
}

// writeUpwards is write, turned by a quarter.
func (t typeface) writeUpwards(c vg.Canvas, text string, at vg.Point, from anchor) {
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Rotate(math.Pi / 2)
	t.write(c, text, vg.Point{}, from, color.Black)
}
