// The variance w'Σw of a weighted sum of columns, in time linear in their number where Σ has a structure.

package designs

import (
	"math"
	"slices"
)

// quadraticForm visits every pair of columns, and so serves any Σ.
func quadraticForm(covariance func(i, j int) float64) func(columns []int, weights []float64) float64 {
	return func(columns []int, weights []float64) (total float64) {
		for a, i := range columns {
			total += weights[a] * weights[a] * covariance(i, i)
			for b, j := range columns[:a] {
				total += 2 * weights[a] * weights[b] * covariance(min(i, j), max(i, j))
			}
		}
		return total
	}
}

// term is a column with its weight.
type term struct {
	column int
	weight float64
}

// fewTerms are summed by pairs at no cost worth saving. Noise levels and stored scores rest on the bits of that sum.
const fewTerms = 256

// structured gives a law a faster form of its variance. That sees each column once, in increasing order.
func (l Law) structured(form func(terms []term) float64) Law {
	byPairs := quadraticForm(l.Covariance)
	l.variance = func(columns []int, weights []float64) float64 {
		if len(columns) <= fewTerms {
			return byPairs(columns, weights)
		}
		dense := make([]float64, slices.Max(columns)+1)
		for k, j := range columns {
			dense[j] += weights[k]
		}
		terms := make([]term, 0, len(columns))
		for j, weight := range dense {
			if weight != 0 {
				terms = append(terms, term{j, weight})
			}
		}
		return form(terms)
	}
	return l
}

// independentVariance is Σ w².
func independentVariance(terms []term) (total float64) {
	for _, t := range terms {
		total += t.weight * t.weight
	}
	return total
}

// autoregressiveVariance is for the correlations rho^|i-j|.
func autoregressiveVariance(terms []term, rho float64) (total float64) {
	earlier, last := 0.0, 0 // Σ w_i rho^(last - i) over the terms so far
	for _, t := range terms {
		earlier *= math.Pow(rho, float64(t.column-last))
		total += t.weight * (t.weight + 2*earlier)
		earlier, last = earlier+t.weight, t.column
	}
	return total
}

// bandedVariance is for a Toeplitz matrix whose first row is zero beyond the given entries.
func bandedVariance(terms []term, row []float64) (total float64) {
	for k, t := range terms {
		total += t.weight * t.weight * row[0]
		for _, later := range terms[k+1:] {
			lag := later.column - t.column
			if lag >= len(row) {
				break
			}
			total += 2 * t.weight * later.weight * row[lag]
		}
	}
	return total
}

// factorVariance is for unit variances, and the covariances loading(i) loading(j).
func factorVariance(terms []term, loading func(j int) float64) (total float64) {
	common := 0.0
	for _, t := range terms {
		shared := t.weight * loading(t.column)
		common += shared
		total += t.weight*t.weight - shared*shared
	}
	return total + common*common
}

// variance takes the pairs across blocks as all pairs less those within. Later columns are in no block.
func (b blocks) variance(terms []term, blockOf []int) (total float64) {
	sums := make([]float64, len(b.sizes))
	for _, t := range terms {
		own := 1.0
		if t.column < len(blockOf) {
			sums[blockOf[t.column]] += t.weight
			own -= b.within[blockOf[t.column]]
		}
		total += own * t.weight * t.weight
	}
	all := 0.0
	for k, sum := range sums {
		total += (b.within[k] - b.between) * sum * sum
		all += sum
	}
	return total + b.between*all*all
}

// variance uses that the covariance across the blocks has rank one.
func (d blockAR) variance(terms []term) float64 {
	var outside, first, second []term
	var fromFirst, fromSecond float64 // Σ w between^distance, to the second block's start
	for _, t := range terms {
		switch {
		case t.column < d.start || t.column >= d.end:
			outside = append(outside, t)
		case t.column < d.middle:
			first = append(first, t)
			fromFirst += t.weight * math.Pow(d.between, float64(d.middle-t.column))
		default:
			second = append(second, t)
			fromSecond += t.weight * math.Pow(d.between, float64(t.column-d.middle))
		}
	}
	within := autoregressiveVariance(first, d.within[0]) + autoregressiveVariance(second, d.within[1])
	return independentVariance(outside) + within + 2*fromFirst*fromSecond
}
