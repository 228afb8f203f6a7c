// The forward methods add one column at a time and fit least squares after each. With r the residual, and P the
// projection off the columns chosen so far, they add the column with the largest
//
//	fr   |x_j'r| / ||P x_j||, which lowers the RSS most                  Wang (2009)
//	fs   |x_j'r|                                                         Efron, Hastie, Johnstone and Tibshirani (2004)

package stepwise

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "fr", Summary: "forward regression: adds the column that lowers the RSS most",
		Reference: "Wang (2009)", Revision: 2, Distinct: true, Tune: "ebic", Stepwise: true,
		Params: stepParams("n/2"), Fixed: hasSteps, Fit: fitForwardRegression,
	})
	methods.Register(methods.Method{
		Name: "fs", Summary: "forward selection: adds the column most correlated with the residual",
		Reference: larsPaper, Revision: 2, Distinct: true, Tune: "ebic", Stepwise: true,
		Params: stepParams("n/2"), Fixed: hasSteps, Fit: fitForwardSelection,
	})
}

func fitForwardRegression(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	steps := stepLimit(params, p.Whole.X.Rows/2)
	p = forSteps(ctx, p, steps)
	if p.X.Cols <= 2*p.X.Rows {
		s := byProjection{linalg.NewProjection(p.X, p.Y.Col(0))}
		return forward(ctx, s.Regression, s, steps)
	}
	s := newByRSS(ctx, p)
	return forward(ctx, s.set, s, steps)
}

func fitForwardSelection(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	steps := stepLimit(params, p.Whole.X.Rows/2)
	s := newByCorrelation(ctx, forSteps(ctx, p, steps))
	return forward(ctx, s.set, s, steps)
}

// A selector grows a set of columns.
type selector interface {
	// next names the column to add, or none.
	next() int
	// add takes it into the set, unless it depends linearly on the set.
	add(j int) bool
}

// forward lets a selector grow its set, and records least squares after each step.
func forward(ctx context.Context, set *linalg.Regression, s selector, steps int) (methods.Path, error) {
	path := methods.Path{Candidates: []methods.Candidate{{}}, Ordered: true, Settings: kit.ByStep}
	for len(set.Columns) < steps && !set.Exhausted() && ctx.Err() == nil {
		j := s.next()
		if j == none {
			break
		}
		if s.add(j) {
			path.Candidates = append(path.Candidates, kit.Snapshot(set))
		}
	}
	path.Complete = len(set.Columns) < steps || spent(set)
	return path, ctx.Err()
}

// byCorrelation selects the column with the largest |x_j'r|.
type byCorrelation struct {
	set *linalg.Regression
	*finder
}

func newByCorrelation(ctx context.Context, p *methods.Problem) byCorrelation {
	return byCorrelation{set: linalg.NewRegression(p.X, p.Y.Col(0)), finder: newFinder(ctx, p)}
}

func (s byCorrelation) next() int { return s.strongest(s.set.Residual, nil) }

func (s byCorrelation) add(j int) bool {
	s.close(j)
	return s.set.Add(j)
}

// byProjection selects the column with the largest |x_j'r| / ||P x_j||, and keeps all those lengths.
type byProjection struct{ *linalg.Projection }

func (s byProjection) next() int      { return s.Best() }
func (s byProjection) add(j int) bool { return s.Add(j) }

// byRSS does the same among many more columns than rows. It keeps lower bounds on the lengths, and computes
// one exactly only when its column could win.
type byRSS struct {
	byCorrelation
	shares []float64 // at most ||P x_j||²/n; an open column's gain is 1 over the root of its share
	ones   []float64 // the gains with which the sketch bounds plain products
	along  []float64 // workspace
}

func newByRSS(ctx context.Context, p *methods.Problem) *byRSS {
	plain := newByCorrelation(ctx, p)
	return &byRSS{
		byCorrelation: plain,
		shares:        slices.Clone(plain.gains),
		ones:          slices.Clone(plain.gains),
		along:         make([]float64, p.X.Rows),
	}
}

func (s *byRSS) next() int { return s.strongest(s.set.Residual, s.settle) }

// settle makes a column's share exact: ||P x_j||² = ||x_j||² - ||Q'x_j||², for the set's basis Q.
func (s *byRSS) settle(j int) {
	column := s.x.Col(j)
	along := s.along[:len(s.set.Columns)]
	kernel.MulT(along, s.set.Basis(), column)
	s.shares[j] = (kernel.Dot(column, column) - kernel.Dot(along, along)) / float64(len(column))
	if s.shares[j] > linalg.Dependent {
		s.gains[j] = 1 / math.Sqrt(s.shares[j])
	} else {
		s.close(j)
	}
}

// add also lowers every share by the sketch's bound on (x_k'q)²/n, for the new vector q of the basis.
func (s *byRSS) add(j int) bool {
	if !s.byCorrelation.add(j) {
		return false
	}
	newest := s.set.Basis().Col(len(s.set.Columns) - 1)
	unit := s.sketch.Bound(s.bounds, s.ones, newest, s.words)
	perSquare := unit * unit / float64(s.x.Rows)
	for k, bound := range s.bounds {
		share := s.shares[k] - perSquare*bound*bound
		if share < linalg.Dependent {
			share = linalg.Dependent
		}
		s.shares[k] = share
		if s.gains[k] > 0 {
			s.gains[k] = 1 / math.Sqrt(share)
		}
	}
	return true
}
