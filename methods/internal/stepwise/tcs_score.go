package stepwise

import (
	"cmp"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// singularPivot is the Cholesky pivot below which a correlation matrix counts as singular.
const singularPivot = 1e-10

// scorer is the workspace of the tilted correlations.
type scorer struct {
	most         int // members of a conditioning set
	set          []int
	sizes, spare []float64
	factor       matrix.Dense
	work         []float64
}

func newScorer(most int) scorer {
	return scorer{most: most, factor: linalg.Enlarged(matrix.Dense{}, most+2), work: make([]float64, most+2)}
}

// score returns column j's tilted correlation with the residual, in units of the residual's length.
func (t *tilting) score(j, leader int, threshold float64) float64 {
	capped := t.conditioningSet(j, leader, threshold)
	score, singular := t.tilt(j)
	if singular && capped {
		// Only now does the order matter: a singular set sheds members from its end.
		column := t.correlations.Col(j)
		slices.SortStableFunc(t.set, func(a, b int) int {
			if a == leader {
				return -1
			} else if b == leader {
				return 1
			}
			return cmp.Compare(math.Abs(column[b]), math.Abs(column[a]))
		})
		score, _ = t.tilt(j)
	}
	return score
}

// conditioningSet finds, in column order, the columns whose correlation with j reaches the threshold. If they are
// too many it keeps the leader and the most correlated, and reports so.
func (t *tilting) conditioningSet(j, leader int, threshold float64) (capped bool) {
	column := t.correlations.Col(j)
	diagonal, withLeader := column[j], column[leader]
	column[leader], column[j] = 2, 0 // in this order, for j may be the leader
	t.sizes = kernel.Collect(t.sizes[:0], column, threshold)
	if capped = len(t.sizes) > t.most; capped {
		threshold = t.cutForMost(threshold)
	}
	t.set = kernel.Above(t.set, column, threshold)
	for len(t.set) > t.most {
		weakest := 0
		for i, member := range t.set {
			if math.Abs(column[member]) <= math.Abs(column[t.set[weakest]]) {
				weakest = i
			}
		}
		t.set = slices.Delete(t.set, weakest, weakest+1)
	}
	column[leader], column[j] = withLeader, diagonal
	return capped
}

// cutForMost bisects for a cut that leaves the permitted number of sizes, or barely more.
func (s *scorer) cutForMost(low float64) float64 {
	for high := 1 + 1e-9; len(s.sizes) > s.most && high-low > 1e-5; {
		middle := (low + high) / 2
		if s.spare = kernel.Collect(s.spare[:0], s.sizes, middle); len(s.spare) >= s.most {
			low, s.sizes, s.spare = middle, s.spare, s.sizes
		} else {
			high = middle
		}
	}
	return low
}

// tilt takes one Cholesky factor of the correlations of (set, j, residual). Its last two rows hold the coordinates
// of j and of the residual in the span of the set.
func (t *tilting) tilt(j int) (score float64, singular bool) {
	size, withJ := len(t.set), t.correlations.Col(j)
	for k, member := range t.set {
		source, column := t.correlations.Col(member), t.factor.Col(k)[k:]
		for i, other := range t.set[k:] {
			column[i] = source[other]
		}
		column[size-k], column[size-k+1] = withJ[member], t.withResidual[member]
	}
	usable := linalg.Factor(t.factor, size+2, size, singularPivot, t.work)
	ownLeft, residualLeft, product, used := 1.0, 1.0, t.withResidual[j], 0
	for ; used < usable; used++ {
		own, residual := t.factor.At(size, used), t.factor.At(size+1, used)
		if ownLeft-own*own < singularPivot {
			break
		}
		ownLeft, residualLeft, product = ownLeft-own*own, residualLeft-residual*residual, product-own*residual
	}
	switch {
	case used == 0:
		return 0, true
	case t.rescale == 1:
		return product / ownLeft, used < size
	}
	return product / math.Sqrt(ownLeft*max(residualLeft, 1e-14)), used < size
}
