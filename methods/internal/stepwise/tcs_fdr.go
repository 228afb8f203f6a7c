package stepwise

import (
	"math"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/stats"
	"simbench/matrix"
	"simbench/methods"
)

// fdrRule finds the Benjamini-Hochberg threshold of the pairwise correlations without sorting them: while M of the
// d pairs survive, discard those whose p-value exceeds level M/d. That fixed point is the step-up rule's.
// Only the survivors in a band above the cut are listed. The others are counted, and are looked at again only if
// the cut leaves the band.
type fdrRule struct {
	level, freedom float64
	firstCut       float64

	pairs     float64
	cut, top  float64 // the band
	band      []float64
	aboveBand int
}

// headroom is how far the band reaches above the cut, or above the last step's.
const headroom = 1.15

func newFDRRule(p *methods.Problem) fdrRule {
	r := fdrRule{level: min(0.05, 1/math.Sqrt(float64(p.Width))), freedom: float64(p.X.Rows - 1), band: buffers.Get(p.X.Cols * p.X.Cols / 8)}
	if p.Intercept {
		r.freedom = max(r.freedom-1, 1)
	}
	r.firstCut = stats.CorrelationCut(r.level, r.freedom)
	r.cut = r.firstCut
	return r
}

// begin starts a step with the given number of unchosen columns. observe must then see every pair once.
func (r *fdrRule) begin(columns int) {
	r.pairs = float64(columns) * float64(columns-1) / 2
	r.cut, r.top, r.band, r.aboveBand = r.firstCut, headroom*r.cut, r.band[:0], 0
}

func (r *fdrRule) observe(correlations []float64) {
	var above int
	r.band, above = kernel.Between(r.band, correlations, r.cut, r.top)
	r.aboveBand += above
}

// threshold returns the smallest rejected |correlation|, or 1 if there is none or it would exceed the ceiling.
func (r *fdrRule) threshold(correlations matrix.Dense, ceiling float64) float64 {
	for {
		count := r.aboveBand + len(r.band)
		if count == 0 {
			return 1
		}
		if r.cut = max(r.cut, stats.CorrelationCut(r.level*float64(count)/r.pairs, r.freedom)); r.cut > ceiling {
			return 1
		}
		if r.band = kernel.Collect(r.band[:0], r.band, r.cut); len(r.band) == 0 {
			r.top, r.aboveBand = headroom*headroom*max(r.cut, r.top), 0
			for j := range correlations.Cols {
				r.observe(correlations.Col(j)[j+1:])
			}
		} else if r.aboveBand+len(r.band) == count {
			return smallest(r.band)
		}
	}
}

// smallest is slices.Min without its care for NaN, which makes that several times slower.
func smallest(values []float64) float64 {
	least := values[0]
	for _, v := range values {
		if v < least {
			least = v
		}
	}
	return least
}
