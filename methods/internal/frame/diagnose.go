package frame

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
)

// predictor returns a model's linear predictor on the training rows, for the first response.
func (s Standard) predictor(l Linear) []float64 {
	eta := make([]float64, s.X.Rows)
	for i, j := range l.Columns {
		kernel.Axpy(l.Coefficients[i*s.Responses()], s.X.Col(j), eta)
	}
	if l.Intercepts != nil {
		floats.AddConst(l.Intercepts[0], eta)
	}
	return eta
}

// ebicCharge is what the extended BIC adds for each coefficient.
func ebicCharge(n float64, width int) float64 { return math.Log(n) + 2*math.Log(float64(width)) }

// LeavesSignal reports whether the extended BIC, among so many columns, would want more of a column that is not among
// those exempt. The largest such pull |x_j'r|/n on the model's residuals r must also be within a limit.
func (s Standard) LeavesSignal(l Linear, exempt []int, width int, limit float64) bool {
	n, residuals := float64(s.X.Rows), s.Residuals(l)
	variance := max(kernel.Dot(residuals, residuals)/n, math.Pow(dustShare*s.Spread(), 2)*n)
	// A column with a pull c lowers n log RSS by -n log(1 - c²/variance).
	significant := math.Sqrt(-variance * math.Expm1(-ebicCharge(n, width)/n))
	if significant >= limit {
		return false
	}
	products := make([]float64, s.X.Cols)
	kernel.MulT(products, s.X, residuals)
	for _, j := range exempt {
		products[j] = 0
	}
	pull := floats.Norm(products, math.Inf(1)) / n
	return pull > significant && pull <= limit
}

// SoundSize is the largest model whose RSS can be trusted: n/2 or, if that leaves enough freedom, all the columns.
func (f *Frame) SoundSize() int {
	n := f.X.Rows
	if f.Width < n-max(4, n/10) {
		return max(f.Width, n/2)
	}
	return n / 2
}

// WantsMore reports whether some forward steps beyond the last model of a path give a better extended BIC than both
// that model and the chosen one. All are judged by least squares on the first response, which must be Gaussian.
func (f *Frame) WantsMore(last, chosen Linear) bool {
	const usualSteps = 20
	n, size := float64(f.X.Rows), len(last.Columns)
	most := min(f.SoundSize(), f.X.Cols)
	if most < f.X.Cols {
		most = min(most, size+usualSteps)
	}
	if size >= most || f.Family != Gaussian {
		return false
	}
	set, charge := linalg.NewRegression(f.X, f.Y.Col(0)), ebicCharge(n, f.Width)
	criterion := func() float64 { return n*math.Log(set.RSS()) + charge*float64(len(set.Columns)) }
	set.Become(chosen.Support())
	record := criterion()
	set.Become(last.Columns)
	record = min(record, criterion())
	products := make([]float64, f.X.Cols)
	for len(set.Columns) < most && !set.Exhausted() {
		kernel.MulT(products, f.X, set.Residual)
		added := set.Add(linalg.Strongest(products, 1)[0])
		if !added || criterion() < record {
			return added
		}
	}
	return false
}

// Separated reports whether a fit has no finite optimum: the columns that its penalty does not hold back separate
// the classes, set apart some counts of zero, or order the events. Their fit then never settles, however fine the
// tolerance.
func (s Standard) Separated(ctx context.Context, l Linear) bool {
	const (
		extreme    = 6    // a linear predictor beyond which a row is all but certain
		stationary = 1e-5 // a derivative of the loss that no penalty balances
		// From this tolerance to the next, a separated predictor moves by about log 1000, and another by next to nothing.
		coarse, fine, unsettled = 1e-6, 1e-9, 2
	)
	if s.Family == Gaussian || floats.Norm(s.predictor(l), math.Inf(1)) < extreme {
		return false
	}
	residuals, law := s.evaluated(l)
	free := slices.DeleteFunc(slices.Clone(l.Support()), func(j int) bool {
		return math.Abs(kernel.Dot(s.X.Col(j), residuals)) > stationary*law.Unit()*float64(s.X.Rows)
	})
	s.X = linalg.Gather(s.X, s.leastSquares(free).Columns)
	solver := descent.New(s.Descent(s.X, coarse))
	defer solver.Release()
	predictorAt := func(tolerance float64) []float64 {
		solver.Tolerance = tolerance * law.Unit()
		solver.Solve(ctx, descent.Penalty{}) // one that stops short is still moving, which is the answer
		columns, coefficients, intercept := solver.Solution()
		return s.predictor(Linear{columns, coefficients, []float64{intercept}})
	}
	return floats.Distance(predictorAt(coarse), predictorAt(fine), math.Inf(1)) > unsettled
}
