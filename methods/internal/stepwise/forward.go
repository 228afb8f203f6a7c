// Package stepwise registers the methods that take one column at a time.
package stepwise

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/param"
)

func stepParams(usualLimit string) []param.Spec {
	return []param.Spec{
		{Name: "steps", Kind: param.Int, Range: "[0, inf)", Help: "report the fit after this many steps, in place of tuning"},
		{Name: "max_steps", Kind: param.Int, Range: "[1, inf)", Help: "length of the path that is tuned; " + usualLimit + " if absent"},
	}
}

func hasSteps(params param.Values) bool { return params.Has("steps") }

// stepLimit is the number of steps that the parameters ask for.
func stepLimit(params param.Values, usual int) int {
	for _, name := range []string{"steps", "max_steps"} {
		if params.Has(name) {
			return params.Int(name)
		}
	}
	return usual
}

func init() {
	registerForward("fr", "forward regression: adds the column that lowers the RSS most", "Wang (2009)", true)
	registerForward("fs", "forward selection: adds the column most correlated with the residual", "Efron, Hastie, Johnstone and Tibshirani (2004)", false)
}

func registerForward(name, summary, reference string, rescaled bool) {
	methods.Register(methods.Method{
		Name: name, Summary: summary, Reference: reference, Revision: 1, Tune: "ebic", Stepwise: true,
		Params: stepParams("n/2"), Fixed: hasSteps,
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			s := newSelector(ctx, p, rescaled)
			return forward(ctx, s.Regression, stepLimit(params, p.X.Rows/2), s.next, s.add)
		},
	})
}

// forward adds the columns that next names, until it returns -1, and fits least squares after each.
func forward(ctx context.Context, set *linalg.Regression, steps int, next func() int, add func(int) bool) (methods.Path, error) {
	path := methods.Path{Candidates: []methods.Candidate{{}}, Ordered: true}
	for len(set.Columns) < steps && !set.Exhausted() && ctx.Err() == nil {
		j := next()
		if j < 0 {
			break
		}
		if add(j) {
			path.Candidates = append(path.Candidates, methods.Candidate{Columns: slices.Clone(set.Columns), Coefficients: set.Coefficients()})
		}
	}
	return path, ctx.Err()
}

// selector names the column with the largest |x_j'r|, divided by ||P x_j|| if rescaled.
// It keeps lower bounds on those lengths, and computes one exactly only when its column could win.
type selector struct {
	*linalg.Regression
	*finder
	rescaled    bool
	shares      []float64 // at most ||P x_j||²/n
	ones, along []float64
}

func newSelector(ctx context.Context, p *methods.Problem, rescaled bool) *selector {
	s := &selector{Regression: linalg.NewRegression(p.X, p.Y.Col(0)), finder: newFinder(ctx, p), rescaled: rescaled, along: make([]float64, p.X.Rows)}
	s.shares, s.ones = slices.Clone(s.gains), slices.Clone(s.gains)
	return s
}

func (s *selector) next() int {
	if s.rescaled {
		return s.strongest(s.Residual, s.settle)
	}
	return s.strongest(s.Residual, nil)
}

func (s *selector) settle(j int) {
	column, along := s.x.Col(j), s.along[:len(s.Columns)]
	kernel.MulT(along, s.Basis(), column)
	s.shares[j], s.gains[j] = (kernel.Dot(column, column)-kernel.Dot(along, along))/float64(len(column)), 0
	if s.shares[j] > linalg.Dependent {
		s.gains[j] = 1 / math.Sqrt(s.shares[j])
	}
}

func (s *selector) add(j int) bool {
	s.gains[j] = 0
	added := s.Add(j)
	if added && s.rescaled {
		unit := s.sketch.Bound(s.bounds, s.ones, s.Basis().Col(len(s.Columns)-1), s.words)
		perSquare := unit * unit / float64(s.x.Rows)
		for k, bound := range s.bounds {
			if s.shares[k] -= perSquare * bound * bound; s.shares[k] < linalg.Dependent {
				s.shares[k] = linalg.Dependent
			}
			if s.gains[k] > 0 {
				s.gains[k] = 1 / math.Sqrt(s.shares[k])
			}
		}
	}
	return added
}
