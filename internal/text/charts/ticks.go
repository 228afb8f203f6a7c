package charts

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// tick is a label at some distance along an axis.
type tick struct {
	at    vg.Length
	label string
}

// direction says which way an axis runs, and so how much of its length a label takes.
type direction int

const (
	across direction = iota
	upright
)

// overhang is how far a label may reach beyond the end of its axis.
const overhang = 4

// numberTicks returns the finest round numbers whose labels stand well apart; or failing that, do not touch; or
// failing that, the outer two of the coarsest that are several.
func (t typeface) numberTicks(a *Axis, length vg.Length, way direction) []tick {
	const mostValues, touching, apart = 7, 3, 13
	own := labelled(a, a.Values, length)
	if len(own) > 1 && len(own) <= mostValues && t.leastGap(own, length, way) >= touching {
		return own
	}
	var fallback, outer []tick
	for _, values := range a.roundValues() {
		ticks := labelled(a, values, length)
		if len(ticks) > 2 {
			outer = []tick{ticks[0], ticks[len(ticks)-1]}
		}
		gap := t.leastGap(ticks, length, way)
		switch {
		case len(ticks) > 1 && gap >= apart:
			return ticks
		case gap >= touching && len(ticks) >= min(len(fallback), 2):
			fallback = ticks
		}
	}
	if len(fallback) < 2 && outer != nil && t.leastGap(outer, length, way) >= touching {
		return outer
	}
	return fallback
}

func labelled(a *Axis, values []float64, length vg.Length) (ticks []tick) {
	places := 0
	for _, v := range values {
		_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
		places = max(places, len(fraction))
	}
	const mostPlaces, largest = 5, 1e6
	evenly := !a.Log && places <= mostPlaces && max(-a.Min, a.Max) < largest
	exponents := slices.ContainsFunc(values, func(v float64) bool {
		return strings.Contains(strconv.FormatFloat(v, 'g', -1, 64), "e")
	})
	for _, v := range values {
		label := strconv.FormatFloat(v, 'g', -1, 64)
		switch {
		case v == 0:
		case evenly:
			label = strconv.FormatFloat(v, 'f', places, 64)
		case exponents && (math.Abs(v) >= 1e3 || math.Abs(v) <= 1e-3):
			label = strconv.FormatFloat(v, 'e', -1, 64)
		}
		ticks = append(ticks, tick{a.offset(v, length), strings.ReplaceAll(label, "-", "−")})
	}
	slices.SortFunc(ticks, func(a, b tick) int { return cmp.Compare(a.at, b.at) })
	return ticks
}

// labelStart returns where a tick's label begins on a horizontal axis.
func (t typeface) labelStart(k tick, length vg.Length) vg.Length {
	width := t.width(k.label)
	return max(min(k.at-width/2, length+overhang-width), -overhang)
}

// leastGap is the least room between two neighbouring labels.
func (t typeface) leastGap(ticks []tick, length vg.Length, way direction) vg.Length {
	least := length
	for i := 1; i < len(ticks); i++ {
		before, after := ticks[i-1], ticks[i]
		gap := after.at - before.at - typeSize
		if way == across {
			gap = t.labelStart(after, length) - t.labelStart(before, length) - t.width(before.label)
		}
		least = min(least, gap)
	}
	return least
}

// roundValues lists sets of ticks, from fine to coarse.
func (a *Axis) roundValues() (sets [][]float64) {
	// A logarithmic axis over less than this factor may hold only one of 1, 2, 5, 10, and is marked as a linear one.
	const severalTicks = 5
	if a.Log && a.Max >= severalTicks*a.Min {
		sets = [][]float64{a.powers(1, 1, 2, 5), a.powers(1, 1, 3)}
		for _, every := range []int{1, 2, 3, 5, 10, 20, 50, 100} {
			sets = append(sets, a.powers(every, 1))
		}
		return sets
	}
	finest := int(math.Floor(math.Log10(a.Max/2-a.Min/2))) - 1
	for power := finest; power <= finest+2; power++ {
		for _, digit := range []float64{1, 2, 5} {
			if power >= 0 || !a.Whole {
				sets = append(sets, a.multiples(digit*math.Pow10(power)))
			}
		}
	}
	return sets
}

// tidy removes the rounding error of a product of round numbers.
func tidy(value float64) float64 {
	tidied, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 13, 64), 64) // it was just formatted
	return tidied + 0                                                            // and not -0
}

func (a *Axis) multiples(step float64) (values []float64) {
	const slack, most = 1e-9, 250
	first := math.Ceil(a.Min/step - slack)
	for k := 0.0; k < most && first+k <= a.Max/step+slack; k++ {
		values = append(values, tidy((first+k)*step))
	}
	return values
}

// powers returns the digits times every so many powers of ten.
func (a *Axis) powers(every int, digits ...float64) (values []float64) {
	const slack = 1 + 1e-9
	for power := int(math.Floor(math.Log10(a.Min))); power <= int(math.Ceil(math.Log10(a.Max))); power++ {
		for _, digit := range digits {
			value := tidy(digit * math.Pow10(power))
			if power%every == 0 && value*slack >= a.Min && value <= a.Max*slack {
				values = append(values, value)
			}
		}
	}
	return values
}

// categoryTicks labels every category, or every so many if their labels, each so wide, would touch.
func (t typeface) categoryTicks(a *Axis, length, extent, longest vg.Length) (ticks []tick) {
	step := length / vg.Length(len(a.Categories))
	every := max(int(math.Ceil(float64(extent/step))), 1)
	for i := 0; i < len(a.Categories); i += every {
		ticks = append(ticks, tick{a.offset(float64(i), length), t.shortened(a.Categories[i], longest)})
	}
	return ticks
}

// bottomTicks returns those of a horizontal axis, and whether their labels must stand on end.
func (t typeface) bottomTicks(a *Axis, length vg.Length) (ticks []tick, onEnd bool) {
	const apart, longest = 3, 130
	if !a.categorical() {
		return t.numberTicks(a, length, across), false
	}
	widest := t.widest(a.Categories) + apart
	if widest <= length/vg.Length(len(a.Categories)) {
		return t.categoryTicks(a, length, widest, widest), false
	}
	return t.categoryTicks(a, length, typeSize, longest), true
}

// sideTicks returns those of a vertical axis, by their height above its foot.
func (t typeface) sideTicks(a *Axis, length, longest vg.Length) []tick {
	if !a.categorical() {
		return t.numberTicks(a, length, upright)
	}
	ticks := t.categoryTicks(a, length, typeSize, longest)
	for i := range ticks {
		ticks[i].at = length - ticks[i].at
	}
	return ticks
}

func (t typeface) widestTick(ticks []tick) (widest vg.Length) {
	for _, k := range ticks {
		widest = max(widest, t.width(k.label))
	}
	return widest
}
