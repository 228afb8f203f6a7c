// The Dantzig selector (Candès and Tao 2007) minimises |b|_1 subject to max_j |x_j'(y - Xb)|/n <= lambda.
// That is a column of CLIME with X'y/n in place of a unit vector, so the same homotopy gives its whole path.

package penalized

import (
	"context"

	"simbench/internal/numeric/covariance"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	kit.RegisterLater(methods.Method{
		Name: "dantzig", Summary: "Dantzig selector: the least L1 norm with every |x_j'r|/n at most lambda",
		Details:   "Its paper takes lambda = sigma sqrt(2 log(p)/n), and then refits.",
		Reference: "Candès and Tao (2007)", Revision: 1, Distinct: true,
		Params: PathParams, Fixed: HasLambda, Fit: fitDantzig, Memory: visitedColumns,
		// The room for those columns grows by doubling.
		Headroom: func(_ param.Values, s methods.Shape) float64 { return visitedColumns(s.Rows, s.Screened) },
		Costs: []methods.Cost{
			{Rows: 150, Columns: 150, OfPath: true, Reason: "each pivot factors a system as large as the model"},
			{Columns: 5000, OfPath: true, Reason: "each of its many pivots visits every column"},
		},
	})
}

// visitedColumns is the memory for the columns of X'X that a path comes to use, with room to grow.
func visitedColumns(n, p int) float64 { return 16 * float64(p) * float64(min(p, 8*n)) }

func fitDantzig(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	rank := min(p.X.Rows, p.X.Cols)
	safeguard := 1000 + 10*rank*rank // ties can make pivots cycle; no real path comes near this many
	levels := LassoGrid(ctx, p.Whole, params)
	solver := covariance.NewDantzig(ForLevels(ctx, p, levels).X, kit.Marginals(ctx, p), safeguard)
	defer solver.Release()
	for _, level := range levels {
		solution, reached := solver.Solve(ctx, level)
		fit := methods.Candidate{Level: level}
		for _, entry := range solution {
			fit.Columns, fit.Coefficients = append(fit.Columns, entry.Row), append(fit.Coefficients, entry.Value)
		}
		if !reached {
			fit.Limits = []methods.Limit{
				{Status: methods.IterationLimit, Cause: "the pivots stalled above this level", Remedy: "raise lambda"},
			}
		}
		path.Candidates = append(path.Candidates, fit)
	}
	kit.Describe(&path, kit.ByLevel)
	return path, ctx.Err()
}
