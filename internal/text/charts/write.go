package charts

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Format is a kind of file, as its extension spells it.
type Format string

// The formats.
const (
	PDF Format = "pdf"
	SVG Format = "svg"
	PNG Format = "png"
)

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if !slices.Contains([]Format{PDF, SVG, PNG}, format) {
		return "", fmt.Errorf("%s: the name of a figure's file must end in .pdf, .svg or .png", path)
	}
	return format, nil
}

// Write draws the figure. The same figure always gives the same bytes.
func (f *Figure) Write(w io.Writer, format Format, size Size) error {
	if len(f.Panels()) == 0 {
		return errors.New("the figure has nothing to show")
	}
	l, err := arrange(f, newTypeface(format), size)
	if err != nil {
		return err
	}
	switch format {
	case PDF:
		canvas := newPDF(l.width, l.height)
		l.draw(draw.NewCanvas(canvas, l.width, l.height))
		return canvas.Output(w)
	case SVG:
		return l.writeSVG(w)
	case PNG:
		return l.writePNG(w, cmp.Or(size.DPI, PrintDPI))
	}
	return fmt.Errorf("a figure is pdf, svg or png, not %q", format)
}

func (l *layout) writePNG(w io.Writer, dpi int) error {
	const mostPixels = 150e6 // 600 MB while they are drawn
	pixels := l.width.Dots(float64(dpi)) * l.height.Dots(float64(dpi))
	if dpi < 1 || pixels > mostPixels {
		return fmt.Errorf("at %d dpi the figure has %.0f million pixels; lower the resolution, or write a PDF",
			dpi, pixels/1e6)
	}
	canvas := vgimg.NewWith(vgimg.UseWH(l.width, l.height), vgimg.UseDPI(dpi))
	l.draw(draw.New(canvas))
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, canvas.Image()); err != nil {
		return err
	}
	const headerEnd = 33 // of the signature and the chunk IHDR
	_, err := w.Write(slices.Insert(encoded.Bytes(), headerEnd, resolutionChunk(dpi)...))
	return err
}

// resolutionChunk is PNG's pHYs, which image/png does not write. Without it a figure is taken to have 72 dpi.
func resolutionChunk(dpi int) []byte {
	const inMetres = 1
	perMetre := uint32(math.Round(float64(dpi) * float64(1000*vg.Millimeter/vg.Inch)))
	data := []byte("pHYs")
	data = binary.BigEndian.AppendUint32(data, perMetre)
	data = binary.BigEndian.AppendUint32(data, perMetre)
	data = append(data, inMetres)
	chunk := binary.BigEndian.AppendUint32(nil, uint32(len(data)-len("pHYs")))
	return binary.BigEndian.AppendUint32(append(chunk, data...), crc32.ChecksumIEEE(data))
}
