package tables

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
)

// undefined stands for NaN.
const undefined = "-"

// Estimate is a mean with what stands in brackets after it, which is NaN if nothing does.
type Estimate struct{ Mean, Error float64 }

// String gives the error to two digits.
func (e Estimate) String() string { return PlacesFor([]Estimate{e}).Spell(e) }

// Places says to how many decimal places some estimates are spelt.
type Places struct {
	Count int
	Given bool // the count was asked for, so it holds even for a number that it rounds to zero
}

// PlacesFor returns the places that show two digits of the median error, and one digit of the smallest.
// Without errors they show four digits of the median number.
func PlacesFor(estimates []Estimate) Places {
	const fewest, most, rounding = 2, 6, 1e-9
	var errors, bare []float64
	for _, e := range estimates {
		switch {
		case e.Error > rounding*math.Abs(e.Mean):
			errors = append(errors, e.Error)
		case math.IsNaN(e.Error) && math.Abs(e.Mean) > 0:
			bare = append(bare, math.Abs(e.Mean))
		}
	}
	slices.Sort(errors)
	slices.Sort(bare)
	count := fewest
	switch {
	case errors != nil:
		count = max(placeOfFirstDigit(errors[len(errors)/2])+1, placeOfFirstDigit(errors[0]))
	case bare != nil:
		count = placeOfFirstDigit(bare[len(bare)/2]) + 3
	}
	return Places{Count: min(max(count, fewest), most)}
}

func placeOfFirstDigit(size float64) int {
	return -int(math.Floor(math.Log10(min(size, math.MaxFloat64))))
}

// Spell returns "mean (error)".
func (p Places) Spell(e Estimate) string {
	if math.IsNaN(e.Mean) || math.IsNaN(e.Error) {
		return p.Number(e.Mean)
	}
	if p.needExponent(max(math.Abs(e.Mean), e.Error)) {
		return fmt.Sprintf("%.3g (%.2g)", e.Mean, e.Error)
	}
	return p.fixed(e.Mean) + " (" + p.fixed(e.Error) + ")"
}

// Interval returns "+difference [low, high]".
func (p Places) Interval(difference, low, high float64) string {
	// An end near zero needs no more digits than the other.
	p.Given = p.Given || high-low >= math.Pow10(-p.Count)
	text := fmt.Sprintf("%s [%s, %s]", p.Number(difference), p.Number(low), p.Number(high))
	if difference > 0 {
		return "+" + text
	}
	return text
}

// Number spells one value.
func (p Places) Number(value float64) string {
	switch {
	case math.IsNaN(value):
		return undefined
	case p.needExponent(math.Abs(value)):
		return fmt.Sprintf("%.3g", value)
	}
	return p.fixed(value)
}

// needExponent reports whether a size is too long in the places, or would be lost in them.
func (p Places) needExponent(size float64) bool {
	return size >= 1e7 || !p.Given && size > 0 && size < math.Pow10(-p.Count)
}

var negativeZero = regexp.MustCompile(`^-([0.]+)$`)

func (p Places) fixed(value float64) string {
	return negativeZero.ReplaceAllString(strconv.FormatFloat(value, 'f', p.Count, 64), "$1")
}

// Number spells a value to four digits.
func Number(value float64) string {
	if math.IsNaN(value) {
		return undefined
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}
