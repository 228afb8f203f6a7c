// Package stats holds the statistics that several packages share: summaries, paired tests and null distributions.
package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Mean returns the mean and the standard deviation with divisor n-1. Either is NaN if there are too few values.
func Mean(x []float64) (mean, sd float64) {
	if len(x) == 0 {
		return math.NaN(), math.NaN()
	}
	// Plain sums in index order keep a table the same on every processor.
	n := float64(len(x))
	for _, v := range x {
		mean += v
	}
	mean /= n
	if slices.Min(x) == slices.Max(x) {
		mean = x[0] // so that rounding gives a constant no spread
	}
	// A power of two as the unit keeps the squares in range, and changes no digit.
	_, exponent := math.Frexp(slices.Max(x) - slices.Min(x))
	unit, squares := math.Ldexp(1, min(max(exponent, -1000), 1000)), 0.0
	for _, v := range x {
		deviation := (v - mean) / unit
		squares += deviation * deviation
	}
	return mean, unit * math.Sqrt(squares/(n-1))
}

// MeanSE returns the mean and its standard error.
func MeanSE(x []float64) (mean, se float64) {
	mean, sd := Mean(x)
	return mean, sd / math.Sqrt(float64(len(x)))
}

// MedianSE returns the median and its McKean-Schrader standard error: the width of the distribution-free
// 95% interval over 2 * 1.96.
func MedianSE(x []float64) (median, se float64) {
	if len(x) < 2 {
		return MeanSE(x)
	}
	return sortedMedianSE(slices.Sorted(slices.Values(x)))
}

func sortedMedianSE(sorted []float64) (median, se float64) {
	const z = 1.959963984540054 // the normal law's 97.5% point
	n := len(sorted)
	median = (sorted[(n-1)/2] + sorted[n/2]) / 2
	// The interval's ends are the values of rank (n+1)/2 - z sqrt(n)/2, counted from either end.
	rank := max(1, int(math.Round(float64(n+1)/2-z*math.Sqrt(float64(n))/2)))
	low, high := sorted[rank-1], sorted[n-rank]
	return median, (high - low) / (2 * z)
}

// Paired is the mean of the differences a - b over the replicates that have both.
type Paired struct {
	Mean, SE     float64
	N            int
	Above, Below int // the differences of each sign
}

// Pair compares two series by replicate. NaN marks a missing value.
func Pair(a, b []float64) (pair Paired) {
	var differences []float64
	for i := range min(len(a), len(b)) {
		if d := a[i] - b[i]; !math.IsNaN(d) {
			differences = append(differences, d)
		}
	}
	for _, d := range differences {
		switch {
		case d > 0:
			pair.Above++
		case d < 0:
			pair.Below++
		}
	}
	pair.Mean, pair.SE = MeanSE(differences)
	pair.N = len(differences)
	return pair
}

func (d Paired) law() distuv.StudentsT { return distuv.StudentsT{Sigma: 1, Nu: float64(d.N - 1)} }

// PAbove is the one-sided p-value of the paired t test for a mean difference above zero.
// Several differences that are all equal make t infinite, which is the strongest evidence; a single one is none.
func (d Paired) PAbove() float64 {
	switch {
	case d.SE > 0:
		return d.law().Survival(d.Mean / d.SE)
	case d.Mean > 0 && d.N > 1:
		return 0
	case d.Mean > 0:
		return 0.5
	}
	return 1
}

// PMostlyAbove is the one-sided p-value of the sign test, which no outlier can blunt.
func (d Paired) PMostlyAbove() float64 {
	if d.Above == 0 {
		return 1
	}
	return mathext.RegIncBeta(float64(d.Above), float64(d.Below+1), 0.5)
}

// Reversed is the comparison b - a.
func (d Paired) Reversed() Paired { return Paired{-d.Mean, d.SE, d.N, d.Below, d.Above} }

// Interval is the 95% confidence interval.
func (d Paired) Interval() (low, high float64) {
	if d.N < 2 {
		return math.NaN(), math.NaN()
	}
	half := d.law().Quantile(0.975) * d.SE
	return d.Mean - half, d.Mean + half
}

// Holm returns p-values adjusted for their number, in the order given.
func Holm(p []float64) []float64 {
	sorted := slices.Sorted(slices.Values(p))
	// The value of rank k, from 0, is multiplied by m - k, and raised to the one before so that the order is kept.
	byRank := make([]float64, len(p))
	highest := 0.0
	for rank, value := range sorted {
		highest = max(highest, float64(len(p)-rank)*value)
		byRank[rank] = min(1, highest)
	}
	adjusted := make([]float64, len(p))
	for i, value := range p {
		rank, _ := slices.BinarySearch(sorted, value)
		adjusted[i] = byRank[rank]
	}
	return adjusted
}
