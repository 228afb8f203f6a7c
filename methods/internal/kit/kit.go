// Package kit holds what the built-in families ask of a problem: shared products, plain fits and other methods' fits.
package kit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/reuse"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/frame"
	"simbench/methods/internal/memo"
	"simbench/param"
)

// Shared is methods.Shared with a typed key, whose fields are all that the result depends on beside the data.
func Shared[K comparable, T any](ctx context.Context, p *methods.Problem, key K, compute func() (T, error)) (T, error) {
	return memo.Get(ctx, work(p), key, compute)
}

// SharedByCells is Shared for a small result that depends on X alone, which the cells of a run may have in common.
func SharedByCells[K comparable, T any](
	ctx context.Context, p *methods.Problem, key K, compute func() (T, error),
) (T, error) {
	return Shared(ctx, p, key, func() (T, error) {
		value, spared, err := reuse.Get(ctx, p.X, key, compute)
		memo.Charge(ctx, spared)
		return value, err
	})
}

func work(p *methods.Problem) *memo.Store { return (*memo.Store)(p.Cache) }

func standard(p *methods.Problem) frame.Standard {
	return frame.Standard{X: p.X, Y: p.Y, Model: frame.Model{Family: frame.Family(Family(p)), Intercept: p.Intercept}}
}

// Family allows for a problem that a program has built by hand, without one.
func Family(p *methods.Problem) methods.Family {
	if p.Binomial {
		return methods.Binomial
	}
	return cmp.Or(p.Family, methods.Gaussian)
}

// IsGaussian reports whether the loss is RSS/2n.
func IsGaussian(p *methods.Problem) bool { return Family(p) == methods.Gaussian }

// Descent describes to the engine the regression on some columns, with a tolerance in units of the gradient's scale.
func Descent(p *methods.Problem, x matrix.Dense, tolerance float64) descent.Config {
	return standard(p).Descent(x, tolerance)
}

// Marginals returns X'r/n for the residual r of the model without covariates, for the first response.
func Marginals(ctx context.Context, p *methods.Problem) []float64 {
	return standard(p).Marginals(ctx, work(p))
}

// Spread is the unit in which tolerances are stated: the root mean square of the centred responses,
// or 1 for a constant response and for the other families.
func Spread(p *methods.Problem) float64 { return standard(p).Spread() }

type (
	spectrumKey struct{}
	sketchKey   struct{}
)

type compressedKey struct{}

// Compressed returns a problem with the same least-squares fits, penalised or not. Where the problem is tall it has
// far fewer rows, so nothing that depends on n may be taken from it.
func Compressed(ctx context.Context, p *methods.Problem) *methods.Problem {
	return memo.Value(ctx, work(p), compressedKey{}, func() *methods.Problem {
		short := standard(p).Compressed(ctx, work(p))
		if short.X.Rows == p.X.Rows {
			return p
		}
		return &methods.Problem{X: short.X, Y: short.Y, Width: p.Width, Whole: p.Whole, Cache: &methods.Cache{}}
	})
}

// Spectrum returns the singular value decomposition of X.
func Spectrum(ctx context.Context, p *methods.Problem) (linalg.Spectrum, error) {
	return Shared(ctx, p, spectrumKey{}, func() (linalg.Spectrum, error) { return linalg.Decompose(p.X) })
}

// Sketch returns the 16-bit copy of X that bounds its products.
func Sketch(ctx context.Context, p *methods.Problem) *kernel.Sketch {
	return memo.Value(ctx, work(p), sketchKey{}, func() *kernel.Sketch {
		longestColumn := math.Sqrt(float64(p.X.Rows)) * (1 + 1e-9)
		return kernel.NewSketch(p.X, longestColumn)
	})
}

// Unpenalized fits least squares, or the family's likelihood, on the given columns.
// A column that depends linearly on earlier ones is left out.
func Unpenalized(ctx context.Context, p *methods.Problem, columns []int) (methods.Candidate, error) {
	fit, converged, err := standard(p).Unpenalized(ctx, columns)
	c := methods.Candidate{Columns: fit.Columns, Coefficients: fit.Coefficients, Intercepts: fit.Intercepts}
	if !converged {
		c.Status = methods.IterationLimit
	}
	if standard(p).Separated(ctx, fit) {
		c.Status = methods.Separated
	}
	return c, err
}

// LeastNorm is least squares on some columns. Where that is not unique, the solution of least norm keeps them all.
func LeastNorm(p *methods.Problem, columns []int) (methods.Candidate, error) {
	set := linalg.NewRegression(p.X, p.Y.Col(0))
	set.Become(columns)
	if len(set.Columns) == len(columns) {
		return Snapshot(set), nil
	}
	spectrum, err := linalg.Decompose(linalg.Gather(p.X, columns))
	if err != nil {
		return methods.Candidate{}, err
	}
	coefficients, _ := spectrum.Ridge(p.Y.Col(0), 0)
	return methods.Candidate{Columns: columns, Coefficients: coefficients}, nil
}

// Residuals returns the response less a candidate's fitted mean.
func Residuals(p *methods.Problem, c methods.Candidate) []float64 {
	return standard(p).Residuals(linear(c))
}

// LeavesSignal reports whether the extended BIC would add a column to a candidate, whose pull is at most a level.
func LeavesSignal(p *methods.Problem, c methods.Candidate, level float64) bool {
	return standard(p).LeavesSignal(linear(c), c.Columns, p.Width, level)
}

func linear(c methods.Candidate) frame.Linear {
	return frame.Linear{Columns: c.Columns, Coefficients: c.Coefficients, Intercepts: c.Intercepts}
}

// RegisterLater registers a method that came after the first release, unless a program has its own of that name.
func RegisterLater(m methods.Method) {
	if _, err := methods.Lookup(m.Name); err != nil {
		methods.Register(m)
	}
}

// NewPlan checks the parameters of a registered method.
func NewPlan(name string, params map[string]string) (*methods.Plan, error) {
	method, err := methods.Lookup(name)
	if err != nil {
		return nil, err
	}
	return methods.NewPlan(method, params)
}

// Tuned returns the tuned fit of a registered method on the problem.
func Tuned(ctx context.Context, p *methods.Problem, name string, params map[string]string) (methods.Candidate, error) {
	plan, err := NewPlan(name, params)
	if err != nil {
		return methods.Candidate{}, err
	}
	return plan.Choose(ctx, p)
}

// Support returns the columns of a candidate that have a non-zero coefficient for some response.
func Support(c methods.Candidate) []int {
	return linear(c).Support()
}

// Coefficients returns a coefficient for every column of the problem, from a candidate for one response.
func Coefficients(p *methods.Problem, c methods.Candidate) []float64 {
	b := make([]float64, p.X.Cols)
	for i, j := range c.Columns {
		b[j] = c.Coefficients[i]
	}
	return b
}

// Snapshot returns a regression's present fit, as a candidate that later changes to its set leave alone.
func Snapshot(r *linalg.Regression) methods.Candidate {
	return methods.Candidate{Columns: slices.Clone(r.Columns), Coefficients: r.Coefficients()}
}

// LargestMagnitude is the largest |v|, or 0 if there are no values.
func LargestMagnitude(values []float64) (largest float64) {
	for _, v := range values {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// StatusOf is the status of a fit whose descent ended with this outcome.
// A cancelled descent leaves no fit: its caller returns the context's error.
func StatusOf(outcome descent.Outcome) methods.Status {
	switch outcome {
	case descent.Converged:
		return methods.Converged
	case descent.Diverged:
		return methods.Indefinite
	default:
		return methods.IterationLimit
	}
}

// Single is a path of one candidate.
func Single(c methods.Candidate, err error) (methods.Path, error) {
	return methods.Path{Candidates: []methods.Candidate{c}}, err
}

// Always is the Fixed function of a method that never has a path to tune.
func Always(param.Values) bool { return true }
