package frame

import (
	"cmp"
	"context"
	"math"
	"slices"

	"simbench/internal/descent"
	"simbench/internal/kernel"
	"simbench/internal/linalg"
	"simbench/methods"
)

// Share is methods.Shared for a computation that cannot fail.
func Share[T any](ctx context.Context, p *methods.Problem, key string, compute func() T) T {
	value, _ := methods.Shared(ctx, p, key, func() (T, error) { return compute(), nil })
	return value
}

// Marginals returns X'r/n for the residual r of the model without covariates, for the first response.
func Marginals(ctx context.Context, p *methods.Problem) []float64 {
	return Share(ctx, p, "simbench/marginals", func() []float64 {
		residual, c := slices.Clone(p.Y.Col(0)), make([]float64, p.X.Cols)
		if p.Binomial {
			kernel.Affine(residual, residual, 0.5, 1)
		}
		kernel.MulT(c, p.X, residual)
		kernel.Scale(1/float64(p.X.Rows), c)
		return c
	})
}

// Strongest returns the k columns with the largest |c|, largest first. The first of equals wins.
func Strongest(c []float64, k int) []int {
	byStrength := func(i, j int) int { return cmp.Or(cmp.Compare(math.Abs(c[j]), math.Abs(c[i])), i-j) }
	// Keep up to 2k contenders, and cut them back to k whenever the list is full.
	contenders, floor := make([]int, 0, 2*min(k, len(c))+1), -1.0
	for j, v := range c {
		if math.Abs(v) > floor {
			if contenders = append(contenders, j); len(contenders) > 2*k && k > 0 {
				slices.SortFunc(contenders, byStrength)
				contenders, floor = contenders[:k], math.Abs(c[contenders[k-1]])
			}
		}
	}
	slices.SortFunc(contenders, byStrength)
	return contenders[:min(k, len(contenders))]
}

// Spread is the unit in which tolerances are stated: the root mean square of the centred responses,
// or 1 for a binomial or constant response.
func Spread(p *methods.Problem) float64 {
	if spread := kernel.Norm(p.Y.Data) / math.Sqrt(float64(len(p.Y.Data))); spread > 0 && !p.Binomial {
		return spread
	}
	return 1
}

// Spectrum returns the singular value decomposition of X.
func Spectrum(ctx context.Context, p *methods.Problem) (linalg.Spectrum, error) {
	return methods.Shared(ctx, p, "simbench/spectrum", func() (linalg.Spectrum, error) { return linalg.Decompose(p.X) })
}

// Sketch returns the 16-bit copy of X that bounds its products.
func Sketch(ctx context.Context, p *methods.Problem) *kernel.Sketch {
	return Share(ctx, p, "simbench/sketch", func() *kernel.Sketch { return kernel.NewSketch(p.X, math.Sqrt(float64(p.X.Rows))*(1+1e-9)) })
}

// Every returns the numbers of all p columns.
func Every(p int) []int {
	columns := make([]int, p)
	for j := range columns {
		columns[j] = j
	}
	return columns
}

// Support returns the columns of a candidate that have a non-zero coefficient for some response.
func Support(c methods.Candidate) []int {
	if !slices.Contains(c.Coefficients, 0) {
		return c.Columns
	}
	support, m := []int{}, len(c.Coefficients)/len(c.Columns)
	for i, j := range c.Columns {
		if slices.ContainsFunc(c.Coefficients[i*m:(i+1)*m], func(b float64) bool { return b != 0 }) {
			support = append(support, j)
		}
	}
	return support
}

// Unpenalized fits least squares, or logistic regression, on the given columns.
// A column that depends linearly on earlier ones is left out.
func Unpenalized(ctx context.Context, p *methods.Problem, columns []int) (methods.Candidate, error) {
	var fit methods.Candidate
	for k := range p.Y.Cols {
		regression := linalg.NewRegression(p.X, p.Y.Col(k))
		regression.Become(columns)
		if k == 0 {
			fit.Columns, fit.Coefficients = regression.Columns, make([]float64, len(regression.Columns)*p.Y.Cols)
		}
		for i, b := range regression.Coefficients() {
			fit.Coefficients[i*p.Y.Cols+k] = b
		}
	}
	if !p.Binomial {
		return fit, ctx.Err()
	}
	solver := descent.New(descent.Config{X: linalg.Gather(p.X, fit.Columns), Y: p.Y.Col(0),
		Logistic: true, Intercept: p.Intercept, Tolerance: 1e-10})
	converged, err := solver.Solve(ctx, descent.Penalty{})
	places, coefficients, intercept := solver.Solution()
	for i, place := range places {
		places[i] = fit.Columns[place]
	}
	return methods.Candidate{Columns: places, Coefficients: coefficients, Intercepts: []float64{intercept},
		Status: StatusOf(converged)}, err
}

// StatusOf is the status of a solver that did or did not meet its tolerance.
func StatusOf(converged bool) methods.Status {
	if converged {
		return methods.Converged
	}
	return methods.IterationLimit
}

// Single is a path of one candidate.
func Single(c methods.Candidate, err error) (methods.Path, error) {
	return methods.Path{Candidates: []methods.Candidate{c}}, err
}
