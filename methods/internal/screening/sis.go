package screening

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "sis", Summary: "sure independence screening: least squares on the columns most correlated with the response",
		Reference: "Fan and Lv (2008)", Revision: 1, Tune: "ebic", Stepwise: true, Fit: fitSIS,
		Params: []param.Spec{{Name: "screen", Kind: param.Int, Range: "[1, inf)", Help: "number of columns to keep; tuned if absent"}},
		Fixed:  func(params param.Values) bool { return params.Has("screen") },
	})
	methods.Register(methods.Method{
		Name: "isis", Summary: "iterated screening with one-step SCAD pruning, then least squares",
		Reference: "Fan, Samworth and Wu (2009)", Revision: 1, Fixed: kit.Always, Fit: fitISIS,
		Params: []param.Spec{{Name: "screen", Kind: param.Int, Range: "[1, inf)", Help: "most columns to keep; floor(n/(4 log n)) if absent"}},
	})
}

func fitSIS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	size := p.X.Rows - 1
	if params.Has("screen") {
		size = params.Int("screen")
	}
	marginals := kit.Marginals(ctx, p)
	order := linalg.Strongest(marginals, size)
	path := methods.Path{Candidates: []methods.Candidate{{}}, Ordered: true}
	regression := linalg.NewRegression(p.X, p.Y.Col(0))
	for _, j := range order {
		if regression.Add(j) {
			path.Candidates = append(path.Candidates, methods.Candidate{Columns: slices.Clone(regression.Columns), Coefficients: regression.Coefficients()})
		}
	}
	if params.Has("screen") && len(regression.Columns) < len(order) {
		// Least squares is not unique on the kept columns; the solution of least norm keeps them all.
		spectrum, err := linalg.Decompose(linalg.Gather(p.X, order))
		if err != nil {
			return path, err
		}
		coefficients, _ := spectrum.Ridge(p.Y.Col(0), 0)
		path.Candidates = append(path.Candidates, methods.Candidate{Columns: order, Coefficients: coefficients})
	}
	return path, ctx.Err()
}

func fitISIS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	const maxRounds = 5
	n := float64(p.X.Rows)
	size := max(1, int(n/(4*math.Log(n))))
	if params.Has("screen") {
		size = min(params.Int("screen"), p.X.Cols)
	}
	kept := prune(p, linalg.Strongest(kit.Marginals(ctx, p), max(1, 2*size/3)))
	for range maxRounds {
		if err := ctx.Err(); err != nil {
			return methods.Path{}, err
		}
		projection := linalg.NewProjection(p.X, p.Y.Col(0))
		for _, j := range kept {
			projection.Add(j)
		}
		gains := make([]float64, p.X.Cols) // the root of the fall in RSS when a column is added alone
		for j := range gains {
			if projection.Free(j) {
				gains[j] = projection.Products[j] / math.Sqrt(projection.Squares[j])
			}
		}
		previous := kept
		kept = prune(p, slices.Concat(kept, linalg.Strongest(gains, size-len(kept))))
		if len(kept) == size || slices.Equal(kept, previous) {
			break
		}
	}
	return kit.Single(kit.Unpenalized(ctx, p, kept))
}

// prune runs one-step SCAD from the least-squares fit on the set, and returns the support of least
// n log RSS + k log n, ascending.
func prune(p *methods.Problem, set []int) (support []int) {
	const a = 3.7
	regression := linalg.NewRegression(p.X, p.Y.Col(0))
	regression.Become(set)
	start, n, x := regression.Coefficients(), float64(p.X.Rows), linalg.Gather(p.X, regression.Columns)
	c, top := linalg.Cross(x, p.Y, 1/n).Data, 0.0
	for i, g := range c {
		top = max(top, math.Abs(g)+max(math.Abs(start[i])-math.Abs(g), 0)/a)
	}
	lasso, scad := descent.NewQuadratic(linalg.Cross(x, x, 1/n), slices.Clone(c)), descent.Penalty{Shape: descent.SCAD, Knot: a}
	variance, least := kernel.Dot(p.Y.Data, p.Y.Data)/n, math.Inf(1)
	for _, level := range penalized.Geometric(top, 1.0/1024, 51) {
		for i, b := range start {
			lasso.Levels[i] = scad.Slope(math.Abs(b), level)
		}
		lasso.Minimize(1e-10*kit.Spread(p), 10_000)
		selected := kit.Support(methods.Candidate{Columns: regression.Columns, Coefficients: lasso.Beta})
		misfit := max(variance-kernel.Dot(lasso.Beta, c)-kernel.Dot(lasso.Beta, lasso.Pull), 1e-14*variance)
		if bic := n*math.Log(misfit) + float64(len(selected))*math.Log(n); bic < least {
			support, least = slices.Sorted(slices.Values(selected)), bic
		}
	}
	return support
}
