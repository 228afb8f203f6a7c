package descent

import (
	"cmp"
	"math"
	"slices"

	"simbench/internal/numeric/linalg"
)

// sortedNorm is the penalty Σ w_i |b|_(i), for falling weights and the sizes of b sorted from the largest.
// It keeps the order of its last argument, as the next one's is much the same.
type sortedNorm struct {
	order []int
	runs  []run // workspace
}

// run is some neighbours in the order that share their mean.
type run struct {
	sum   float64
	count int
}

// sort puts the places of v in the order of falling size.
func (s *sortedNorm) sort(v []float64) {
	if len(s.order) != len(v) {
		s.order = linalg.Every(len(v))
		slices.SortFunc(s.order, func(i, j int) int { return cmp.Or(cmp.Compare(math.Abs(v[j]), math.Abs(v[i])), i-j) })
		return
	}
	for k, j := range s.order { // by insertion
		size := math.Abs(v[j])
		for ; k > 0 && math.Abs(v[s.order[k-1]]) < size; k-- {
			s.order[k] = s.order[k-1]
		}
		s.order[k] = j
	}
}

// shrink overwrites v with the b that minimises ||b - v||²/2 plus scale times the penalty: take the weights from the
// sorted sizes, average each run that rises, and clip at 0.
func (s *sortedNorm) shrink(v, weights []float64, scale float64) {
	s.sort(v)
	runs := s.runs[:0]
	for k, j := range s.order {
		next := run{math.Abs(v[j]) - scale*weights[k], 1}
		for len(runs) > 0 {
			last := runs[len(runs)-1]
			if last.sum*float64(next.count) > next.sum*float64(last.count) {
				break
			}
			next, runs = run{last.sum + next.sum, last.count + next.count}, runs[:len(runs)-1]
		}
		runs = append(runs, next)
	}
	rest := s.order
	for _, r := range runs {
		size := max(r.sum/float64(r.count), 0)
		for _, j := range rest[:r.count] {
			v[j] = math.Copysign(size, v[j])
		}
		rest = rest[r.count:]
	}
	s.runs = runs
}
