package precision

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/param"
)

var thresholdParam = param.Spec{
	Name: "threshold", Kind: param.Float, Range: "[0, inf)",
	Help: "standardised coefficients up to this size become zero; if absent, every cut is a candidate",
}

// addThresholded appends the coefficients of b above the threshold or, without one, the k largest for every k < n.
// Those candidates share their memory, and each begins with the one before, which a refit exploits.
// Each takes its curve, level and status from like.
func addThresholded(path *methods.Path, p *methods.Problem, params param.Values, b []float64, like methods.Candidate) {
	if params.Has("threshold") {
		justAbove := math.Nextafter(params.Float("threshold"), math.Inf(1))
		like.Columns = kernel.Above(nil, b, justAbove)
		like.Coefficients = valuesAt(b, like.Columns)
		path.Candidates = append(path.Candidates, like)
		return
	}
	columns := slices.DeleteFunc(linalg.Strongest(b, p.X.Rows-1), func(j int) bool { return b[j] == 0 })
	coefficients := valuesAt(b, columns)
	for k := range len(columns) + 1 {
		like.Columns, like.Coefficients = columns[:k], coefficients[:k]
		path.Candidates = append(path.Candidates, like)
	}
}
