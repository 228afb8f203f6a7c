package charts

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// Axis is a range of numbers, or a list of categories.
type Axis struct {
	Title string

	Min, Max      float64
	Log, Reversed bool
	Whole         bool      // its ticks are whole numbers
	Values        []float64 // are its ticks, if there is room for all

	// Category i is at the coordinate i. They run to the right, or downwards.
	Categories []string
	Step       vg.Length // the room that one would like
}

// Covering returns a linear axis for some values, NaN aside. It reaches 0 if that is near, and is never flat.
func Covering(title string, values []float64) *Axis {
	const near, flat = 0.3, 1e-9
	a := &Axis{Title: title, Min: math.Inf(1), Max: math.Inf(-1)}
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			a.Min, a.Max = min(a.Min, v), max(a.Max, v)
		}
	}
	size := max(math.Abs(a.Min), math.Abs(a.Max))
	switch {
	case a.Min > a.Max || size == 0:
		a.Min, a.Max = 0, 1
	case a.Max-a.Min < flat*size || a.Min > 0 && a.Min < near*a.Max:
		a.Min, a.Max = min(a.Min, 0), max(a.Max, 0)
	}
	return a
}

// CoveringLog returns a logarithmic axis for the positive ones of some values.
func CoveringLog(title string, values []float64) *Axis {
	a := &Axis{Title: title + " (log scale)", Log: true, Min: math.Inf(1)}
	for _, v := range values {
		if v > 0 && !math.IsInf(v, 0) {
			a.Min, a.Max = min(a.Min, v), max(a.Max, v)
		}
	}
	switch {
	case a.Min > a.Max:
		a.Min, a.Max = 1, 10
	case a.Max < 1.001*a.Min:
		a.Min /= 2
	}
	return a
}

func (a *Axis) categorical() bool { return a.Categories != nil }

// inset is the room between the ends of a range and the panel's frame, so that no mark sits on the frame.
const inset = 5

// offset returns how far along an axis of some length a value lies. Values beyond an end are put at that end.
func (a *Axis) offset(value float64, length vg.Length) vg.Length {
	if a.categorical() {
		return length * vg.Length((value+0.5)/float64(len(a.Categories)))
	}
	value = min(max(value, a.Min), a.Max)
	share := (value/2 - a.Min/2) / (a.Max/2 - a.Min/2) // the halves cannot overflow
	if a.Log {
		share = (math.Log(value) - math.Log(a.Min)) / (math.Log(a.Max) - math.Log(a.Min))
	}
	if a.Reversed {
		share = 1 - share
	}
	return inset + vg.Length(share)*(length-2*inset)
}
