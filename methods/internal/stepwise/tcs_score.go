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
	most         int       // members of a conditioning set
	set          []int     // C_j
	sizes, spare []float64 // |correlations| that may be in it
	factor       matrix.Dense
	work         []float64
}

func newScorer(most int) scorer {
	side := most + 2 // the set, the column and the residual
	return scorer{most: most, factor: linalg.Enlarged(matrix.Dense{}, side), work: make([]float64, side)}
}

// score returns column j's tilted correlation with the residual, in units of the residual's length.
func (t *tilting) score(j, leader int, threshold float64) float64 {
	capped := t.findConditioningSet(j, leader, threshold)
	score, singular := t.tilt(j)
	if singular && capped {
		// Only in this case does the order matter: a singular set sheds members from its end.
		t.rankSet(j, leader)
		score, _ = t.tilt(j)
	}
	return score
}

// rankSet puts the leader first, and the others by their falling |correlation| with j.
func (t *tilting) rankSet(j, leader int) {
	for _, member := range t.set {
		t.column(member) // out of column order, the set's correlations are no longer all in the lower triangle
	}
	column := t.column(j)
	claim := func(member int) float64 {
		if member == leader {
			return leadersClaim
		}
		return math.Abs(column[member])
	}
	slices.SortStableFunc(t.set, func(a, b int) int { return cmp.Compare(claim(b), claim(a)) })
}

// leadersClaim exceeds every correlation, so that the leader is the last to be cut from a set.
const leadersClaim = 2

// findConditioningSet lists, in column order, the columns whose correlation with j reaches the threshold. If they are
// too many it keeps the leader and the most correlated, and reports so.
func (t *tilting) findConditioningSet(j, leader int, threshold float64) (capped bool) {
	// For the length of the search, the column holds each one's claim to a place.
	claims := t.column(j)
	withItself, withLeader := claims[j], claims[leader]
	claims[leader] = leadersClaim
	claims[j] = 0 // second, as j may be the leader

	t.sizes = kernel.Collect(t.sizes[:0], claims, threshold)
	capped = len(t.sizes) > t.most
	if capped {
		threshold = t.cutForMost(threshold)
	}
	t.set = kernel.Above(t.set, claims, threshold)
	for len(t.set) > t.most {
		t.dropWeakest(claims)
	}

	claims[leader] = withLeader
	claims[j] = withItself
	return capped
}

// cutForMost bisects for a cut that leaves the permitted number of sizes, or barely more.
func (s *scorer) cutForMost(low float64) float64 {
	const resolution = 1e-5
	high := 1 + 1e-9
	for len(s.sizes) > s.most && high-low > resolution {
		middle := (low + high) / 2
		s.spare = kernel.Collect(s.spare[:0], s.sizes, middle)
		if len(s.spare) < s.most {
			high = middle
			continue
		}
		low = middle
		s.sizes, s.spare = s.spare, s.sizes
	}
	return low
}

// dropWeakest removes the member with the smallest claim, the last of equals.
func (s *scorer) dropWeakest(claims []float64) {
	weakest := 0
	for i, member := range s.set {
		if math.Abs(claims[member]) <= math.Abs(claims[s.set[weakest]]) {
			weakest = i
		}
	}
	s.set = slices.Delete(s.set, weakest, weakest+1)
}

// tilt returns the tilted correlation of j given the set. With u and v the coordinates of z_j and of r/||r|| in an
// orthonormal basis of the set, 1 - a_j = 1 - u'u, 1 - a_r = 1 - v'v, and z_j'(I - Π_j)r/||r|| = z_j'r/||r|| - u'v.
// If the set and j are singular together, it uses the members before the one that makes them so, and reports that.
func (t *tilting) tilt(j int) (score float64, singular bool) {
	const exactFit = 1e-14 // keeps 1 - a_r from zero
	size := len(t.set)
	usable := t.factorSet(j)
	ownLeft, residualLeft := 1.0, 1.0
	product := t.withResidual[j]
	used := 0
	for used < usable {
		u, v := t.factor.At(size, used), t.factor.At(size+1, used)
		if ownLeft-u*u < singularPivot {
			break
		}
		ownLeft -= u * u
		residualLeft -= v * v
		product -= u * v
		used++
	}
	switch {
	case used == 0:
		return 0, true
	case t.rescaling == asCoefficient:
		return product / ownLeft, used < size
	default:
		return product / math.Sqrt(ownLeft*max(residualLeft, exactFit)), used < size
	}
}

// factorSet takes the Cholesky factor of the correlations of (set, j, residual), whose last two rows are u and v.
// It returns the number of members before the first that depends on the earlier ones.
func (t *tilting) factorSet(j int) int {
	size := len(t.set)
	for k, member := range t.set { // the entries lie scattered over a matrix that is too large for the cache
		kernel.PrefetchAt(t.correlations.Col(member), t.set[k:])
	}
	withJ := t.correlations.Col(j)
	for k, member := range t.set {
		column := t.factor.Col(k)
		linalg.Pick(column[k:], t.correlations.Col(member), t.set[k:])
		column[size] = withJ[member]
		column[size+1] = t.withResidual[member]
	}
	return kernel.Factor(t.factor, size+2, size, singularPivot, t.work)
}
