package metrics

import (
	"cmp"
	"math"
	"slices"

	"simbench/internal/numeric/linalg"
	"simbench/param"
)

// below counts the sorted values that are below v, with those that equal it as a half.
func below(sorted []float64, v float64) float64 {
	under, _ := slices.BinarySearch(sorted, v)
	notAbove, _ := slices.BinarySearch(sorted, math.Nextafter(v, math.Inf(1)))
	return float64(under+notAbove) / 2
}

// areaUnderCurve is the statistic of Mann and Whitney. It is undefined if the test rows are of one class.
func areaUnderCurve(fit Fit, truth *Truth, _ param.Values) (wins float64) {
	test := truth.Test()
	var byClass [2][]float64
	for i, eta := range fit.Predict(test.Col, test.Y.Rows).Data {
		class := int(test.Y.Data[i])
		byClass[class] = append(byClass[class], eta)
	}
	slices.Sort(byClass[0])
	for _, eta := range byClass[1] {
		wins += below(byClass[0], eta)
	}
	return wins / (float64(len(byClass[0])) * float64(len(byClass[1])))
}

func concordance(fit Fit, truth *Truth, _ param.Values) float64 {
	test := truth.Test()
	return harrell(test.Y.Col(0), test.Y.Col(1), fit.Predict(test.Col, test.Y.Rows).Data)
}

// harrell compares each event with the rows that outlived it: those with a later time, and those censored at its own.
// It is undefined if there is no such pair.
func harrell(times, status, risks []float64) float64 {
	latestFirst := func(i, j int) int {
		return cmp.Or(cmp.Compare(times[j], times[i]), cmp.Compare(status[i], status[j]))
	}
	rows := linalg.Every(len(times))
	slices.SortFunc(rows, latestFirst)
	var wins, pairs float64
	var outliving []float64 // their risks, sorted
	for _, i := range rows {
		for latestFirst(rows[len(outliving)], i) < 0 {
			risk := risks[rows[len(outliving)]]
			place, _ := slices.BinarySearch(outliving, risk)
			outliving = slices.Insert(outliving, place, risk)
		}
		if status[i] == 1 {
			wins += below(outliving, risks[i])
			pairs += float64(len(outliving))
		}
	}
	return wins / pairs
}
