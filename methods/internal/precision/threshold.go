package precision

import (
	"maps"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

var thresholdParam = param.Spec{
	Name: "threshold", Kind: param.Float, Range: "[0, inf)",
	Help: "standardised coefficients up to this size become zero; if absent, every cut is a candidate",
}

// thresholded builds a path from vectors whose small coefficients become zero.
type thresholded struct {
	methods.Path
	sources []source // by candidate
}

// source is where a candidate came from.
type source struct {
	settings methods.Settings // of the vector
	cut      float64
}

// add appends the coefficients of b above the threshold or, without one, the k largest for every k < n.
// Those candidates share their memory, and each begins with the one before, which a refit exploits.
// Each takes its curve, level and status from like.
func (t *thresholded) add(
	p *methods.Problem, params param.Values, b []float64, like methods.Candidate, settings methods.Settings,
) {
	if params.Has("threshold") {
		cut := params.Float("threshold")
		like.Columns = kernel.Above(nil, b, math.Nextafter(cut, math.Inf(1)))
		like.Coefficients = valuesAt(b, like.Columns)
		t.Candidates, t.sources = append(t.Candidates, like), append(t.sources, source{settings, cut})
		return
	}
	columns := slices.DeleteFunc(linalg.Strongest(b, p.X.Rows), func(j int) bool { return b[j] == 0 })
	coefficients := valuesAt(b, columns)
	for k := range min(len(columns), p.X.Rows-1) + 1 {
		like.Columns, like.Coefficients = columns[:k], coefficients[:k]
		t.Candidates, t.sources = append(t.Candidates, like), append(t.sources, source{settings, cutAfter(coefficients, k)})
	}
}

// cutAfter returns a threshold halfway between the k-th of some falling magnitudes and the next.
func cutAfter(coefficients []float64, k int) float64 {
	dropped := 0.0
	if k < len(coefficients) {
		dropped = math.Abs(coefficients[k])
	}
	if k == 0 {
		return 2 * dropped
	}
	return (math.Abs(coefficients[k-1]) + dropped) / 2
}

func (t *thresholded) path() methods.Path {
	t.Complete = true
	t.Settings = func(i int) methods.Settings {
		settings := maps.Clone(t.sources[i].settings)
		settings["threshold"] = kit.Spell(t.sources[i].cut)
		return settings
	}
	return t.Path
}
