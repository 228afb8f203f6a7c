package stats

import (
	"math"
	"slices"
)

// Quantile interpolates between the order statistics, as R's default (type 7) does. It is NaN without values.
func Quantile(x []float64, probability float64) float64 {
	if len(x) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(x))
	place, share := math.Modf(probability * float64(len(x)-1))
	below, above := sorted[int(place)], sorted[min(int(place)+1, len(x)-1)]
	return below + share*(above-below)
}

// IQR is the distance between the quartiles.
func IQR(x []float64) float64 { return Quantile(x, 0.75) - Quantile(x, 0.25) }

// MAD is the median absolute deviation from the median, times the 1.4826 that makes it a normal law's deviation.
func MAD(x []float64) float64 {
	median, deviations := Quantile(x, 0.5), make([]float64, len(x))
	for i, v := range x {
		deviations[i] = math.Abs(v - median)
	}
	return 1.4826 * Quantile(deviations, 0.5)
}

// DeviationSE returns the standard deviation s, and its standard error by the delta method, whatever the law:
// Var(s²) = (m₄ - s⁴ (n - 3)/(n - 1))/n, for the fourth central moment m₄.
func DeviationSE(x []float64) (sd, se float64) {
	mean, sd := Mean(x)
	if !(sd > 0) {
		return sd, sd
	}
	n, kurtosis := float64(len(x)), 0.0
	for _, v := range x {
		kurtosis += math.Pow((v-mean)/sd, 4) / n
	}
	return sd, sd / 2 * math.Sqrt(max(kurtosis-(n-3)/(n-1), 0)/n)
}
