package screening

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/kernel"
	"simbench/internal/linalg"
	"simbench/internal/methods/frame"
	"simbench/matrix"
	"simbench/methods"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "pc-simple", Summary: "drops a column once a few others make its partial correlation insignificant; then least squares",
		Reference: "Bühlmann, Kalisch and Maathuis (2010)", Revision: 1, Fit: fitPCSimple,
		Params: []param.Spec{
			{Name: "level", Kind: param.Floats, Default: "0.05", Range: "(0, 1)", Help: "level of each test; several values, rising, are tuned over"},
			{Name: "max_tests", Kind: param.Int, Default: "5000000", Range: "[1, inf)",
				Help: "the cost is exponential, so after this many tests at one level the survivors are kept, with status work-limit"},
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
		search := &separation{ctx: ctx, x: x, withY: withY, budget: params.Int("max_tests")}
		fit, err := frame.Unpenalized(ctx, p, search.survivors(distuv.UnitNormal.Quantile(1-level/2)))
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
	gram   matrix.Dense // their correlations, once they are few
	budget int

	alive  []int // places in x
	target int
	cut    float64 // the largest squared partial correlation that is insignificant
	chosen []conditioner
}

// conditioner is one member of the set: its row of the factor, and the target's and y's coordinates along it.
type conditioner struct {
	place       int
	row         []float64
	inverse     float64
	target, ofY float64
}

// survivors returns the columns that no test removes.
func (s *separation) survivors(quantile float64) []int {
	const few = 400
	columns := frame.Every(s.x.Cols)
	for order := 0; order < len(columns) && s.budget > 0; order++ {
		s.cut = math.Pow(math.Tanh(quantile/math.Sqrt(float64(max(s.x.Rows-order-3, 0)))), 2)
		s.alive, s.chosen = frame.Every(len(columns)), append(s.chosen, conditioner{row: make([]float64, order)})
		if order == 0 {
			s.alive = slices.DeleteFunc(s.alive, func(j int) bool { return s.withY[j]*s.withY[j] <= s.cut })
		} else {
			if len(columns) <= few {
				s.gram = linalg.Cross(s.x, s.x, 1/float64(s.x.Rows))
			}
			for s.target = range columns {
				if s.found(0, order, 0, 1, s.withY[s.target], 1) {
					at, _ := slices.BinarySearch(s.alive, s.target)
					s.alive = slices.Delete(s.alive, at, at+1)
				}
			}
		}
		withY := make([]float64, len(s.alive))
		for k, place := range s.alive {
			columns[k], withY[k] = columns[place], s.withY[place]
		}
		columns, s.withY, s.x = columns[:len(s.alive)], withY, linalg.Gather(s.x, s.alive)
	}
	return columns
}

func (s *separation) correlation(i, j int) float64 {
	if s.gram.Data != nil {
		return s.gram.At(i, j)
	}
	return kernel.Dot(s.x.Col(i), s.x.Col(j)) / float64(s.x.Rows)
}

// found extends a set of depth members to the full order, with members from alive[from:].
// The last three arguments are the conditional variances and covariance of the target and y so far.
func (s *separation) found(depth, order, from int, targetVariance, covariance, yVariance float64) bool {
	if depth == order {
		if s.budget--; s.budget%4096 == 0 && s.ctx.Err() != nil {
			s.budget = 0
		}
		return min(targetVariance, yVariance) < linalg.Dependent || covariance*covariance <= s.cut*targetVariance*yVariance
	}
	next := &s.chosen[depth]
	for at := from; at <= len(s.alive)-(order-depth) && s.budget > 0; at++ {
		if next.place = s.alive[at]; next.place == s.target {
			continue
		}
		variance, withTarget, withY := 1.0, s.correlation(next.place, s.target), s.withY[next.place]
		for k := range depth {
			earlier := &s.chosen[k]
			entry := s.correlation(next.place, earlier.place)
			for i, v := range earlier.row {
				entry -= v * next.row[i]
			}
			entry *= earlier.inverse
			next.row[k] = entry
			variance, withTarget, withY = variance-entry*entry, withTarget-entry*earlier.target, withY-entry*earlier.ofY
		}
		next.inverse = 0 // a dependent member adds nothing
		if variance > linalg.Dependent {
			next.inverse = 1 / math.Sqrt(variance)
		}
		next.target, next.ofY = withTarget*next.inverse, withY*next.inverse
		if s.found(depth+1, order, at+1, targetVariance-next.target*next.target, covariance-next.target*next.ofY, yVariance-next.ofY*next.ofY) {
			return true
		}
	}
	return false
}
