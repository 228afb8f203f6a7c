package screening

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

var screenParam = param.Spec{
	Name: "screen", Kind: param.Int, Range: "[1, inf)", Help: "number of columns to keep; tuned if absent",
}

func hasScreen(params param.Values) bool { return params.Has("screen") }

// rankedPath returns the unpenalised fits on the first k columns in the order of falling |score|.
func rankedPath(
	ctx context.Context, p *methods.Problem, params param.Values, scores []float64,
) (path methods.Path, err error) {
	size, fits := p.X.Rows-1, leastSquaresOnFirst
	if !kit.IsGaussian(p) {
		n := float64(p.Whole.X.Rows)
		size, fits = min(size, int(math.Ceil(n/math.Log(n)))), likelihoodOnFirst
	}
	if hasScreen(params) {
		size = params.Int("screen")
	}
	kept := linalg.Strongest(scores, size)
	path.Candidates, err = fits(ctx, p, kept, hasScreen(params))
	path.Ordered, path.Complete = true, kit.IsGaussian(p) || len(kept) == p.X.Cols
	path.Lengthen = "give screen"
	path.Ranking = func() []int { return linalg.Strongest(scores, len(scores)) }
	if !hasScreen(params) {
		path.Settings = func(i int) methods.Settings {
			// A size names neither the empty model nor one that passed over a dependent column.
			if i == 0 || path.Candidates[i].Columns[i-1] != kept[i-1] {
				return methods.Settings{"tune": "at", "position": strconv.Itoa(i)}
			}
			return methods.Settings{"screen": strconv.Itoa(i)}
		}
	}
	return path, err
}

// leastSquaresOnFirst passes over a dependent column, unless the last fit must hold them all.
func leastSquaresOnFirst(ctx context.Context, p *methods.Problem, kept []int, all bool) ([]methods.Candidate, error) {
	fits := []methods.Candidate{{}}
	short := p
	if len(kept) > p.X.Cols/4 {
		short = kit.Compressed(ctx, p)
	}
	regression := linalg.NewRegression(short.X, short.Y.Col(0))
	for _, j := range kept {
		if regression.Add(j) {
			fits = append(fits, kit.Snapshot(regression))
		}
	}
	if all && len(regression.Columns) < len(kept) {
		fit, err := kit.LeastNorm(p, kept)
		return append(fits, fit), cmp.Or(err, ctx.Err())
	}
	return fits, ctx.Err()
}

// likelihoodOnFirst passes over a dependent column. After a fit with no finite optimum it ends, or skips to the fit on
// them all.
func likelihoodOnFirst(
	ctx context.Context, p *methods.Problem, kept []int, all bool,
) (fits []methods.Candidate, _ error) {
	independent := linalg.NewRegression(p.X, p.Y.Col(0))
	independent.Become(kept)
	columns := independent.Columns
	for size := 0; size <= len(columns); size++ {
		fit, err := kit.Unpenalized(ctx, p, columns[:size])
		if err != nil {
			return nil, err
		}
		if all && size == len(columns) && size < len(kept) {
			fit.Limits = []methods.Limit{
				{Status: methods.WorkLimit,
					Cause: "the fit left out columns that depend on the others", Remedy: "lower screen"},
			}
		}
		fits = append(fits, fit)
		if fit.Status == methods.Separated && !all {
			break
		}
		if fit.Status == methods.Separated {
			size = max(size, len(columns)-1)
		}
	}
	return fits, nil
}
