package stepwise

import (
	"math"

	"simbench/internal/buffers"
	"simbench/internal/kernel"
	"simbench/internal/stats"
	"simbench/matrix"
	"simbench/methods"
)

// fdrRule finds the Benjamini-Hochberg threshold of the pairwise correlations without sorting them: while M of the
// d pairs survive, discard those whose p-value exceeds level M/d. That fixed point is the step-up rule's.
type fdrRule struct {
	level, freedom float64
	firstCut       float64
	room           int // survivors are listed only while they fit in a fraction of the matrix's memory

	pairs     float64
	cut       float64
	count     int
	survivors []float64 // all of them if count <= room, else scratch
}

func newFDRRule(p *methods.Problem) fdrRule {
	width := p.X.Cols
	r := fdrRule{level: min(0.05, 1/math.Sqrt(float64(p.Width))), freedom: float64(p.X.Rows - 1), room: width * width / 8}
	if p.Intercept {
		r.freedom = max(r.freedom-1, 1)
	}
	r.firstCut, r.survivors = stats.CorrelationCut(r.level, r.freedom), buffers.Get(r.room+width+8)
	return r
}

// begin starts a step with the given number of unchosen columns. observe must then see every pair once.
func (r *fdrRule) begin(columns int) {
	r.pairs = float64(columns) * float64(columns-1) / 2
	r.restart(r.firstCut)
}

func (r *fdrRule) restart(cut float64) { r.cut, r.count, r.survivors = cut, 0, r.survivors[:0] }

func (r *fdrRule) observe(correlations []float64) {
	if r.count > r.room {
		r.survivors = r.survivors[:0]
	}
	held := len(r.survivors)
	r.survivors = kernel.Collect(r.survivors, correlations, r.cut)
	r.count += len(r.survivors) - held
}

// threshold returns the smallest rejected |correlation|, or 1 if there is none or it would exceed the ceiling.
func (r *fdrRule) threshold(correlations matrix.Dense, ceiling float64) float64 {
	for previous := -1; r.count != previous; {
		if previous = r.count; r.count == 0 {
			return 1
		}
		cut := max(r.cut, stats.CorrelationCut(r.level*float64(r.count)/r.pairs, r.freedom))
		if cut > ceiling {
			return 1
		}
		if r.count <= r.room {
			r.survivors = kernel.Collect(r.survivors[:0], r.survivors, cut)
			r.cut, r.count = cut, len(r.survivors)
			continue
		}
		r.restart(cut)
		for j := range correlations.Cols {
			r.observe(correlations.Col(j)[j+1:])
		}
	}
	if r.count <= r.room {
		return smallest(r.survivors, 1)
	}
	least := 1.0
	for j := range correlations.Cols {
		least = smallest(kernel.Collect(r.survivors[:0], correlations.Col(j)[j+1:], r.cut), least)
	}
	return least
}

func smallest(values []float64, least float64) float64 {
	for _, v := range values {
		if v < least {
			least = v
		}
	}
	return least
}
