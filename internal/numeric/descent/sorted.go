package descent

import (
	"cmp"
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// Sorted minimises b'Gb/2 - c'b + level Σ w_i |b|_(i), where the sizes are sorted from the largest and the weights
// fall, for one level after another. The penalty does not separate, so it cannot go coordinate by coordinate.
// On a working set, accelerated proximal steps find the clusters of equal size, and a lasso then solves for those.
// G = X'X/n is never formed, since a solution may have far more columns than X has rows.
type Sorted struct {
	x          matrix.Dense
	c, weights []float64
	level      float64

	// The working set, which bears the first weights.
	members   []int
	b, pull   []float64 // pull is c - Gb
	curvature float64   // 1 over the length of a proximal step
	norm      sortedNorm
	fitted    []float64 // workspace
}

// NewSorted starts at b = 0. G has a unit diagonal, except where a column is zero.
func NewSorted(x matrix.Dense, c, weights []float64) *Sorted {
	return &Sorted{x: x, c: c, weights: weights, fitted: make([]float64, x.Rows)}
}

// SortedTop is the smallest level at which b = 0 is the solution: the largest ratio of the sum of the k largest |c_j|
// to that of the first k weights.
func SortedTop(c, weights []float64) (top float64) {
	var pulls, allowed float64
	for k, j := range linalg.Strongest(c, len(c)) {
		pulls += math.Abs(c[j])
		allowed += weights[k]
		top = max(top, pulls/allowed)
	}
	return top
}

// Solve moves to the solution for a level.
func (s *Sorted) Solve(ctx context.Context, level float64, limits Limits) Outcome {
	s.level = level
	columns, coefficients := s.Solution()
	s.members, s.b = columns, coefficients
	s.admitViolators(limits.Tolerance)
	for {
		s.load()
		outcome := Iterate(ctx, limits, func() float64 { return s.round(ctx, limits.Tolerance) })
		if outcome == Cancelled || !s.admitViolators(limits.Tolerance) {
			return outcome
		}
	}
}

// admitViolators reports whether it found any. At the solution no k largest |c - Gb| sum to more than the first k
// weights allow. It admits the strongest outsiders among the last k that do.
func (s *Sorted) admitViolators(tolerance float64) bool {
	pull := make([]float64, len(s.c))
	kernel.MulT(pull, s.x, s.negatedFit(s.b))
	kernel.Axpy(1, s.c, pull)
	contenders := kernel.Above(nil, pull, s.level*s.weights[len(pull)-1])
	slices.SortFunc(contenders, func(i, j int) int {
		return cmp.Or(cmp.Compare(math.Abs(pull[j]), math.Abs(pull[i])), i-j)
	})
	excess, violators := 0.0, 0
	for k, j := range contenders {
		excess += math.Abs(pull[j]) - s.level*s.weights[k]
		if excess > tolerance {
			violators = k + 1
		}
	}
	known, isMember := len(s.members), make([]bool, len(s.c))
	for _, j := range s.members {
		isMember[j] = true
	}
	for _, j := range contenders[:violators] {
		if len(s.members) < 2*known+16 && !isMember[j] {
			s.members, s.b = append(s.members, j), append(s.b, 0)
		}
	}
	return len(s.members) > known
}

// load starts afresh on the present members.
func (s *Sorted) load() {
	s.pull = resized(s.pull, len(s.members))
	s.pullAt(s.pull, s.b)
	s.norm.order = s.norm.order[:0]
	s.curvature = 1
}

// pullAt sets dst = c - Gb.
func (s *Sorted) pullAt(dst, b []float64) {
	kernel.Dots(dst, s.x, s.members, s.negatedFit(b))
	for m, j := range s.members {
		dst[m] += s.c[j]
	}
}

// negatedFit returns -Xb/n, which is valid until the next call.
func (s *Sorted) negatedFit(b []float64) []float64 {
	clear(s.fitted)
	kernel.Combine(s.fitted, s.x, s.members, b)
	kernel.Scale(-1/float64(s.x.Rows), s.fitted)
	return s.fitted
}

// round takes some proximal steps, solves for the clusters, and returns the size of one more step.
func (s *Sorted) round(ctx context.Context, tolerance float64) float64 {
	const steps = 12
	s.accelerate(steps)
	s.solveClusters(ctx, tolerance)
	return s.accelerate(1)
}

// accelerate takes proximal gradient steps with momentum (Beck and Teboulle 2009), and returns the largest move of the
// last, in units of the gradient.
func (s *Sorted) accelerate(steps int) (largest float64) {
	from, pullFrom := slices.Clone(s.b), slices.Clone(s.pull)
	next, pullNext := make([]float64, len(from)), make([]float64, len(from))
	for k := range steps {
		largest = s.step(next, pullNext, from, pullFrom)
		momentum := float64(k) / float64(k+3)
		for m := range next {
			from[m] = next[m] + momentum*(next[m]-s.b[m])
			pullFrom[m] = pullNext[m] + momentum*(pullNext[m]-s.pull[m])
		}
		copy(s.b, next)
		copy(s.pull, pullNext)
	}
	return largest
}

// step takes one proximal gradient step, which it shortens until its curvature is no less than the loss's along it.
func (s *Sorted) step(next, pullNext, from, pullFrom []float64) (largest float64) {
	for {
		copy(next, from)
		kernel.Axpy(1/s.curvature, pullFrom, next)
		s.norm.shrink(next, s.weights, s.level/s.curvature)
		s.pullAt(pullNext, next)
		var square, bend float64
		largest = 0
		for m := range next {
			move := next[m] - from[m]
			square += move * move
			bend += move * (pullFrom[m] - pullNext[m])
			largest = max(largest, math.Abs(move))
		}
		if bend <= s.curvature*square || s.curvature >= float64(len(next)) { // the trace bounds every eigenvalue
			return largest * s.curvature
		}
		s.curvature *= 1.5
	}
}

// solveClusters keeps the order and the signs of the last step. b is then Σ d_k a_k, where a_k holds the signs of the
// first k clusters and d_k is the gap between the sizes of the k-th and the next. The penalty is level Σ |d_k| W_k,
// for the sum W_k of the weights of those clusters, so the gaps solve a lasso.
func (s *Sorted) solveClusters(ctx context.Context, tolerance float64) {
	order := s.norm.order
	sizeAt := func(k int) float64 {
		if k == len(order) {
			return 0
		}
		return math.Abs(s.b[order[k]])
	}
	var ends []int // the last place of each cluster
	var signs []float64
	for k := 0; sizeAt(k) > 0; k++ {
		signs = append(signs, math.Copysign(1, s.b[order[k]]))
		if sizeAt(k+1) != sizeAt(k) {
			ends = append(ends, k)
		}
	}
	q := NewQuadratic(matrix.Dense{}, make([]float64, len(ends)))
	defer q.face.factor.Release()
	images := buffers.Matrix(s.x.Rows, len(ends)) // X a_k
	defer buffers.Put(images.Data)
	clear(s.fitted)
	pull, weight, k := 0.0, 0.0, 0 // a_k'(c - Gb) and W_k
	for cluster, end := range ends {
		for ; k <= end; k++ {
			kernel.Axpy(signs[k], s.x.Col(s.members[order[k]]), s.fitted)
			pull += signs[k] * s.pull[order[k]]
			weight += s.weights[k]
		}
		copy(images.Col(cluster), s.fitted)
		q.Pull[cluster], q.Levels[cluster] = pull, s.level*weight
		q.Beta[cluster] = sizeAt(end) - sizeAt(end+1)
	}
	q.Gram = linalg.Cross(images, images, 1/float64(s.x.Rows))
	q.rebuildFace()
	q.Minimize(ctx, Limits{Tolerance: tolerance / 4, Sweeps: 3}) // the next proximal step judges the outcome

	size := 0.0
	for k, cluster := len(signs)-1, len(ends)-1; k >= 0; k-- {
		if cluster >= 0 && k == ends[cluster] {
			size += q.Beta[cluster]
			cluster--
		}
		s.b[order[k]] = signs[k] * size
	}
	s.pullAt(s.pull, s.b)
}

// Solution returns the non-zero coefficients.
func (s *Sorted) Solution() (columns []int, coefficients []float64) {
	for m, b := range s.b {
		if b != 0 {
			columns, coefficients = append(columns, s.members[m]), append(coefficients, b)
		}
	}
	return columns, coefficients
}
