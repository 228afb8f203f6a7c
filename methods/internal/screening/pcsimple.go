package screening

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "pc-simple", Summary: "drops a column once a few others make its partial correlation insignificant; then least squares",
		Reference: "Bühlmann, Kalisch and Maathuis (2010)", Revision: 1, Fit: fitPCSimple,
		Params: []param.Spec{
			{Name: "level", Kind: param.Floats, Default: "0.05", Range: "(0, 1)", Help: "level of each test; several values, rising, are tuned over"},
			{Name: "max_tests", Kind: param.Int, Default: "2000000000", Range: "[1, inf)",
				Help: "the cost is exponential, so after the work of this many tests at one level the survivors are kept, with status work-limit"},
		},
		Fixed: func(params param.Values) bool { return len(params.Floats("level")) == 1 },
	})
}

func fitPCSimple(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	x, y := linalg.Standardized(p.X), linalg.Standardized(p.Y).Data
	withY := make([]float64, x.Cols)
	kernel.MulT(withY, x, y)
	kernel.Scale(1/float64(x.Rows), withY)
	for _, level := range params.Floats("level") {
		search := &separation{ctx: ctx, x: x, withY: withY, budget: params.Float("max_tests")}
		fit, err := kit.Unpenalized(ctx, p, search.survivors(distuv.UnitNormal.Quantile(1-level/2)))
		if err != nil {
			return path, err
		}
		if search.budget <= 0 {
			fit.Status = methods.WorkLimit
		}
		path.Candidates = append(path.Candidates, fit)
	}
	return path, ctx.Err()
}

// separation searches for a set of other survivors, given which a column's correlation with y is insignificant.
// Sets are visited in lexicographic order, each extending the Cholesky factor of the one it begins with.
type separation struct {
	ctx    context.Context
	x      matrix.Dense // the survivors at the start of this order
	withY  []float64
	gram   matrix.Dense // their correlations, unless they are too many to hold
	budget float64

	alive  []int // places in x
	target int
	cut    float64 // the largest squared partial correlation that is insignificant

	given   []conditional // by the size of the set so far
	factor  matrix.Dense  // a column per member of the set
	weights []float64
}

// conditional holds every survivor's variance, and its covariances with the target and with y, given a set.
type conditional struct {
	variances, withTarget, withY []float64
	yVariance                    float64
}

// survivors returns the columns that no test removes.
func (s *separation) survivors(quantile float64) []int {
	columns := linalg.Every(s.x.Cols)
	for order := 0; order < len(columns) && s.budget > 0; order++ {
		s.cut = math.Pow(math.Tanh(quantile/math.Sqrt(float64(max(s.x.Rows-order-3, 0)))), 2)
		s.prepare(order)
		if order == 0 {
			s.alive = slices.DeleteFunc(s.alive, func(j int) bool { return s.withY[j]*s.withY[j] <= s.cut })
		}
		for s.target = range columns {
			if order > 0 && s.budget > 0 && s.ctx.Err() == nil && s.separated(order) {
				at, _ := slices.BinarySearch(s.alive, s.target)
				s.alive = slices.Delete(s.alive, at, at+1)
			}
		}
		for k, place := range s.alive {
			columns[k] = columns[place]
		}
		columns, s.x = columns[:len(s.alive)], linalg.Gather(s.x, s.alive)
		s.withY = linalg.Pick(make([]float64, len(s.alive)), s.withY, s.alive)
	}
	return columns
}

func (s *separation) prepare(order int) {
	const mostHeld = 2500
	size := s.x.Cols
	s.alive, s.factor, s.weights, s.given = linalg.Every(size), matrix.New(size, order), make([]float64, order), nil
	for range order {
		s.given = append(s.given, conditional{slices.Repeat([]float64{1}, size), make([]float64, size), slices.Clone(s.withY), 1})
	}
	if order > 1 && size <= mostHeld {
		s.gram = linalg.Cross(s.x, s.x, 1/float64(s.x.Rows))
	}
}

func (s *separation) correlations(dst []float64, place int) {
	if s.gram.Data != nil {
		copy(dst, s.gram.Col(place))
		return
	}
	kernel.MulT(dst, s.x, s.x.Col(place))
	kernel.Scale(1/float64(s.x.Rows), dst)
	s.budget -= float64(len(s.x.Data)) / 16 // what the same time would test
}

// separated reports whether some set of the given size removes the target.
func (s *separation) separated(order int) bool {
	if order == 1 { // most columns fall to one of the first tried, so their correlations are computed one by one
		return slices.ContainsFunc(s.alive, func(last int) bool {
			s.given[0].withTarget[last] = kernel.Dot(s.x.Col(last), s.x.Col(s.target)) / float64(s.x.Rows)
			s.budget -= float64(s.x.Rows) / 16
			return s.completed(&s.given[0], []int{last})
		})
	}
	s.correlations(s.given[0].withTarget, s.target)
	return s.extended(0, order, s.alive)
}

// completed reports whether one of the candidates, as the set's last member, makes the correlation insignificant.
func (s *separation) completed(c *conditional, candidates []int) bool {
	targetVariance, covariance := c.variances[s.target], c.withY[s.target]
	s.budget -= float64(len(candidates))
	for _, last := range candidates {
		// Each of these is the conditional moment times v.
		v, t, y := c.variances[last], c.withTarget[last], c.withY[last]
		if v < linalg.Dependent {
			v, t, y = 1, 0, 0 // a dependent member adds nothing
		}
		ofTarget, ofY, joint := targetVariance*v-t*t, c.yVariance*v-y*y, covariance*v-t*y
		if (joint*joint <= s.cut*ofTarget*ofY || ofTarget < linalg.Dependent*v || ofY < linalg.Dependent*v) && last != s.target {
			return true
		}
	}
	return false
}

// extended tries every way to bring a set of depth members to the full order with some of the candidates.
func (s *separation) extended(depth, order int, candidates []int) bool {
	if depth == order-1 {
		return s.completed(&s.given[depth], candidates)
	}
	for at := 0; at <= len(candidates)-(order-depth) && s.budget > 0; at++ {
		if at%64 == 0 && s.ctx.Err() != nil {
			s.budget = 0
		} else if candidates[at] != s.target {
			if s.condition(depth, candidates[at]); s.extended(depth+1, order, candidates[at+1:]) {
				return true
			}
		}
	}
	return false
}

// condition makes a column the set's next member.
func (s *separation) condition(depth, member int) {
	const callCost = 50 // in tests
	from, to, column := &s.given[depth], &s.given[depth+1], s.factor.Col(depth)
	s.correlations(column, member)
	for k := range depth {
		s.weights[k] = -s.factor.At(member, k)
	}
	kernel.MulAdd(column, s.factor, s.weights[:depth])
	inverse := 0.0
	if from.variances[member] > linalg.Dependent {
		inverse = 1 / math.Sqrt(from.variances[member])
	}
	kernel.Scale(inverse, column)
	ofY := from.withY[member] * inverse
	copy(to.withTarget, from.withTarget)
	copy(to.withY, from.withY)
	kernel.Axpy(-column[s.target], column, to.withTarget)
	kernel.Axpy(-ofY, column, to.withY)
	kernel.Affine(to.variances, column, 0, -1)
	kernel.Multiply(to.variances, column)
	kernel.Axpy(1, from.variances, to.variances)
	to.yVariance, s.budget = from.yVariance-ofY*ofY, s.budget-callCost
}
