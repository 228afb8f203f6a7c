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
	level    float64 // min(0.05, 1/sqrt(p))
	freedom  float64 // of a null correlation; it stays the same along the path
	firstCut float64 // the |correlation| whose p-value is the level

	pairs     float64 // d
	cut, top  float64 // the ends of the band
	band      []float64
	aboveBand int
}

// headroom is how far the band reaches above the cut, or above the last step's.
const headroom = 1.15

// noThreshold is a threshold that no correlation exceeds.
const noThreshold = 1

func newFDRRule(p *methods.Problem) fdrRule {
	level := min(0.05, 1/math.Sqrt(float64(p.Width)))
	freedom := float64(p.X.Rows - 1)
	if p.Intercept {
		freedom = max(freedom-1, 1)
	}
	cut := stats.CorrelationCut(level, freedom)
	return fdrRule{
		level:    level,
		freedom:  freedom,
		firstCut: cut,
		cut:      cut,
		band:     buffers.Get(p.X.Cols * p.X.Cols / 8), // room for a quarter of the pairs
	}
}

// begin starts a step with the given number of unchosen columns. observe must then see every pair once.
func (r *fdrRule) begin(columns int) {
	r.pairs = float64(columns) * float64(columns-1) / 2
	r.top = headroom * r.cut
	r.cut = r.firstCut
	r.band = r.band[:0]
	r.aboveBand = 0
}

func (r *fdrRule) observe(correlations []float64) {
	var above int
	r.band, above = kernel.Between(r.band, correlations, r.cut, r.top)
	r.aboveBand += above
}

func (r *fdrRule) survivors() int { return len(r.band) + r.aboveBand }

// threshold returns the smallest rejected |correlation|, or noThreshold if there is none or it exceeds the ceiling.
func (r *fdrRule) threshold(correlations matrix.Dense, ceiling float64) float64 {
	for r.survivors() > 0 {
		before := r.survivors()
		r.cut = max(r.cut, stats.CorrelationCut(r.level*float64(before)/r.pairs, r.freedom))
		if r.cut > ceiling {
			break
		}
		r.band = kernel.Collect(r.band[:0], r.band, r.cut)
		switch {
		case len(r.band) == 0:
			r.raiseBand(correlations)
		case r.survivors() == before:
			return smallest(r.band)
		}
	}
	return noThreshold
}

// raiseBand replaces an empty band by a higher one, and observes every pair again.
func (r *fdrRule) raiseBand(correlations matrix.Dense) {
	r.top = headroom * headroom * max(r.cut, r.top)
	r.aboveBand = 0
	for j := range correlations.Cols {
		r.observe(correlations.Col(j)[j+1:])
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
