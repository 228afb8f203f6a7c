package screening

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// separation runs PC-simple's tests of one order. For each target, it searches for a set of that many other survivors
// given which the target's correlation with y is insignificant. Sets are visited in lexicographic order, each
// extending the Cholesky factor of the one it begins with. Columns are known by their places among the survivors.
type separation struct {
	survivors              // at the start of this order
	gram      matrix.Dense // their correlations, if they are held
	order     int
	cut       float64 // the largest squared partial correlation that is insignificant

	// The search ends early for either of two reasons. Out of budget, the columns not yet removed are its answer.
	// Once the context has ended, it has none.
	work      *budget
	ctx       context.Context
	cancelled bool // ctx had ended when last asked

	alive   []int
	target  int
	given   []conditional // by the size of the set so far
	factor  matrix.Dense  // a column per member of the set
	weights []float64     // workspace
}

// conditional holds every survivor's variance, and its covariances with the target and with y, given a set.
type conditional struct {
	variances, withTarget, withY []float64
	yVariance                    float64
}

func newSeparation(ctx context.Context, from survivors, order int, cut float64, work *budget) *separation {
	const mostHeld = 2500 // columns
	size := from.x.Cols
	s := &separation{
		survivors: from,
		order:     order,
		cut:       cut,
		work:      work,
		ctx:       ctx,
		alive:     linalg.Every(size),
		factor:    matrix.New(size, order),
		weights:   make([]float64, order),
	}
	for range order {
		s.given = append(s.given, conditional{
			variances:  slices.Repeat([]float64{1}, size),
			withTarget: make([]float64, size),
			withY:      slices.Clone(from.withY),
			yVariance:  1,
		})
	}
	if order > 1 && size <= mostHeld {
		s.gram = linalg.Cross(s.x, s.x, 1/float64(s.x.Rows))
	}
	return s
}

// unseparated tests each survivor in turn and returns those that remain. One that falls joins no later set.
func (s *separation) unseparated() []int {
	for target := range s.x.Cols {
		if s.work.exhausted() || s.ctx.Err() != nil {
			break
		}
		s.target = target
		if s.separated() {
			at, _ := slices.BinarySearch(s.alive, target)
			s.alive = slices.Delete(s.alive, at, at+1)
		}
	}
	return s.alive
}

// separated reports whether some set removes the target.
func (s *separation) separated() bool {
	empty := &s.given[0]
	if s.order > 1 {
		s.correlations(empty.withTarget, s.target)
		return s.extended(0, s.alive)
	}
	// Most columns fall to one of the first tried, so their correlations are computed one by one.
	n := float64(s.x.Rows)
	for at, other := range s.alive {
		empty.withTarget[other] = kernel.Dot(s.x.Col(other), s.x.Col(s.target)) / n
		s.work.spend(n * testsPerMultiplyAdd)
		if s.completed(empty, s.alive[at:at+1]) {
			return true
		}
	}
	return false
}

// correlations fills dst with those of one survivor with all.
func (s *separation) correlations(dst []float64, place int) {
	if s.gram.Data != nil {
		copy(dst, s.gram.Col(place))
		return
	}
	kernel.MulT(dst, s.x, s.x.Col(place))
	kernel.Scale(1/float64(s.x.Rows), dst)
	s.work.spend(float64(len(s.x.Data)) * testsPerMultiplyAdd)
}

// extended tries every way to bring a set of depth members to the full order with some of the candidates.
func (s *separation) extended(depth int, candidates []int) bool {
	const pollEvery = 64
	missing := s.order - depth
	if missing == 1 {
		return s.completed(&s.given[depth], candidates)
	}
	for at := 0; at+missing <= len(candidates); at++ {
		if at%pollEvery == 0 {
			s.cancelled = s.ctx.Err() != nil
		}
		if s.cancelled || s.work.exhausted() {
			return false
		}
		if candidates[at] == s.target {
			continue
		}
		s.condition(depth, candidates[at])
		if s.extended(depth+1, candidates[at+1:]) {
			return true
		}
	}
	return false
}

// completed reports whether one of the candidates, as the set's last member, makes the correlation insignificant.
func (s *separation) completed(c *conditional, candidates []int) bool {
	targetVariance, covariance := c.variances[s.target], c.withY[s.target]
	s.work.spend(float64(len(candidates)))
	for _, last := range candidates {
		v, t, y := c.variances[last], c.withTarget[last], c.withY[last]
		if v < linalg.Dependent {
			v, t, y = 1, 0, 0 // a dependent member adds nothing
		}
		// The moments given the last member too, each times v to spare a division.
		ofTarget := targetVariance*v - t*t
		ofY := c.yVariance*v - y*y
		joint := covariance*v - t*y
		// If nothing is left of the target or of y, they are uncorrelated too.
		noise := linalg.Dependent * v
		if (joint*joint <= s.cut*ofTarget*ofY || ofTarget < noise || ofY < noise) && last != s.target {
			return true
		}
	}
	return false
}

// condition makes a column the set's next member. With l its column of the Cholesky factor, every covariance
// cov(a, b) falls by l_a l_b.
func (s *separation) condition(depth, member int) {
	from, to := &s.given[depth], &s.given[depth+1]
	inverse := 0.0 // a dependent member adds nothing
	if from.variances[member] > linalg.Dependent {
		inverse = 1 / math.Sqrt(from.variances[member])
	}
	l := s.factor.Col(depth)
	s.correlations(l, member)
	for k := range depth {
		s.weights[k] = -s.factor.At(member, k)
	}
	kernel.MulAdd(l, s.factor, s.weights[:depth])
	kernel.Scale(inverse, l)
	ofY := from.withY[member] * inverse

	copy(to.withTarget, from.withTarget)
	kernel.Axpy(-l[s.target], l, to.withTarget)
	copy(to.withY, from.withY)
	kernel.Axpy(-ofY, l, to.withY)
	kernel.Affine(to.variances, l, 0, -1)
	kernel.Multiply(to.variances, l)
	kernel.Axpy(1, from.variances, to.variances)
	to.yVariance = from.yVariance - ofY*ofY
	s.work.spend(testsPerConditioning)
}
