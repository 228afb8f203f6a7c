package stats

import (
	"math"
	"slices"
)

// Finite reports whether none of the values is NaN or infinite.
func Finite(values []float64) bool {
	for _, v := range values {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// Binary reports whether every value is 0 or 1.
func Binary(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 })
}

// Spaced returns number k, from 0, of so many that step evenly from one end to the other. Where they cross zero
// it is exactly 0.
func Spaced(from, to float64, k, count int) float64 {
	share := float64(k) / float64(max(count-1, 1))
	value := (1-share)*from + share*to
	if math.Abs(value) < 1e-14*math.Abs(from) {
		return 0
	}
	return value
}
