// Sure independence screening (Fan and Lv 2008) ranks the columns by |x_j'y|. Candidate k is least squares on the
// first k of them.

package screening

import (
	"context"
	"strconv"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name:      "sis",
		Summary:   "sure independence screening: least squares on the columns most correlated with the response",
		Reference: "Fan and Lv (2008)", Revision: 2, Distinct: true, Tune: "ebic", Stepwise: true,
		Params: []param.Spec{
			{Name: "screen", Kind: param.Int, Range: "[1, inf)", Help: "number of columns to keep; tuned if absent"},
		},
		Fixed: func(params param.Values) bool { return params.Has("screen") },
		Fit:   fitSIS,
	})
}

func fitSIS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	size := p.X.Rows - 1
	if params.Has("screen") {
		size = params.Int("screen")
	}
	marginals := kit.Marginals(ctx, p)
	kept := linalg.Strongest(marginals, size)
	path := methods.Path{Candidates: []methods.Candidate{{}}, Ordered: true, Complete: true}
	path.Ranking = func() []int { return linalg.Strongest(marginals, len(marginals)) }
	regression := linalg.NewRegression(p.X, p.Y.Col(0))
	for _, j := range kept {
		if regression.Add(j) {
			path.Candidates = append(path.Candidates, kit.Snapshot(regression))
		}
	}
	if !params.Has("screen") {
		path.Settings = func(i int) methods.Settings {
			// A size names neither the empty model nor one that passed over a dependent column.
			if i == 0 || path.Candidates[i].Columns[i-1] != kept[i-1] {
				return methods.Settings{"tune": "at", "position": strconv.Itoa(i)}
			}
			return methods.Settings{"screen": strconv.Itoa(i)}
		}
	}
	if params.Has("screen") && len(regression.Columns) < len(kept) {
		// Least squares is not unique on the kept columns; the solution of least norm keeps them all.
		spectrum, err := linalg.Decompose(linalg.Gather(p.X, kept))
		if err != nil {
			return path, err
		}
		coefficients, _ := spectrum.Ridge(p.Y.Col(0), 0)
		path.Candidates = append(path.Candidates, methods.Candidate{Columns: kept, Coefficients: coefficients})
	}
	return path, ctx.Err()
}
