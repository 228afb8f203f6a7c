package stats

import (
	"math"
	"slices"
)

// Running follows the standard error of the mean, or of the median, as values arrive. The zero value is empty.
type Running struct {
	Median bool

	count         int
	mean, squares float64 // by Welford's recurrence
	sorted        []float64
}

// Add takes in a value.
func (r *Running) Add(x float64) {
	r.count++
	shift := x - r.mean
	r.mean += shift / float64(r.count)
	r.squares += shift * (x - r.mean)
	if r.Median {
		place, _ := slices.BinarySearch(r.sorted, x)
		r.sorted = slices.Insert(r.sorted, place, x)
	}
}

// Count is the number of values so far.
func (r *Running) Count() int { return r.count }

// SE is what MeanSE or MedianSE gives for those values, up to rounding.
func (r *Running) SE() float64 {
	n := float64(r.count)
	switch {
	case r.count < 2:
		return math.NaN()
	case r.Median:
		_, se := sortedMedianSE(r.sorted)
		return se
	}
	return math.Sqrt(r.squares / (n - 1) / n)
}
