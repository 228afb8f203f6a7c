// Package charts draws figures of one or many panels as PDF, SVG or PNG. It knows nothing of what they show.
//
// All strings are plain text. Lengths are in points, and the type has 8 points whatever the figure's size.
package charts

import "gonum.org/v1/plot/vg"

// Figure is some panels under one legend.
type Figure struct {
	Bands  []Band
	Legend []Key
}

// Band is a row of panels. If they are too many for the width, it goes on in further rows.
type Band struct {
	Title  string
	Panels []*Panel // a nil one leaves a gap
}

// Panel is one plot. Panels share a scale by pointing to the same axis.
type Panel struct {
	Title string
	X, Y  *Axis
	Marks []Mark
}

// Add draws marks above those that the panel has.
func (p *Panel) Add(marks ...Mark) { p.Marks = append(p.Marks, marks...) }

// Panels lists those of all bands.
func (f *Figure) Panels() (panels []*Panel) {
	for _, band := range f.Bands {
		for _, p := range band.Panels {
			if p != nil {
				panels = append(panels, p)
			}
		}
	}
	return panels
}

// Length is a distance on the page, in points.
type Length = vg.Length

// Size is a figure's extent. What is zero follows from the figure.
type Size struct {
	Width, Height vg.Length
	DPI           int // of a PNG
}

// The defaults of Size.
const (
	FullWidth = 165 * vg.Millimeter // a journal's two columns; a figure with few panels is narrower
	PrintDPI  = 300
)
