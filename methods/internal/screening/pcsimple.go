// PC-simple (Bühlmann, Kalisch and Maathuis 2010) starts from all columns. For the orders m = 0, 1, ... it drops
// column j as soon as some set S of m other survivors makes its partial correlation with y insignificant:
//
//	sqrt(n - m - 3) |atanh ρ(y, x_j | x_S)| <= Φ⁻¹(1 - level/2).
//
// It ends when too few survive to form such a set, and fits least squares on them.

package screening

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name:      "pc-simple",
		Summary:   "drops a column once a few others make its partial correlation insignificant; then least squares",
		Reference: "Bühlmann, Kalisch and Maathuis (2010)", Revision: 2, Distinct: true,
		Costs: []methods.Cost{
			{Rows: 500, Columns: 50, Reason: "with many rows, a column survives tests given ever larger sets of others"},
			{Columns: 5000, Reason: "it tests each column given sets of all the others that survive"},
		},
		Params: []param.Spec{
			{Name: "level", Kind: param.Floats, Default: "0.05", Range: "(0, 1)",
				Help: "level of each test; several values, rising, are tuned over"},
			{Name: "max_tests", Kind: param.Int, Default: "2000000000", Range: "[1, inf)",
				Help: "the cost is exponential, so after the work of this many tests at one level " +
					"the survivors are kept, with status work-limit"},
		},
		Exceptions: map[methods.Property]string{
			methods.CalmOnNoise: "its tests are not corrected for their number, so with many columns a few pass; " +
				"give several levels to tune over",
		},
		Fixed: func(params param.Values) bool { return len(params.Floats("level")) == 1 },
		Fit:   fitPCSimple,
	})
}

func fitPCSimple(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	all := allColumns(p)
	levels := params.Floats("level")
	path.Lengthen = "add a higher level"
	path.Settings = func(i int) methods.Settings { return methods.Settings{"level": kit.Spell(levels[i])} }
	for _, level := range levels {
		work := budget(params.Float("max_tests"))
		kept, err := eliminate(ctx, all, level, &work)
		if err != nil {
			return path, err
		}
		fit, err := kit.Unpenalized(ctx, p, kept.columns)
		if err != nil {
			return path, err
		}
		if work.exhausted() {
			fit.Limits = []methods.Limit{
				{Status: methods.WorkLimit, Cause: "the tests were cut short", Remedy: "raise max_tests"},
			}
		}
		path.Candidates = append(path.Candidates, fit)
	}
	return path, nil
}

// budget is the work that remains, in tests. Other work is charged as the tests that would take the same time.
type budget float64

const (
	testsPerMultiplyAdd  = 1.0 / 16
	testsPerConditioning = 50
)

func (b *budget) spend(tests float64) { *b -= budget(tests) }

func (b *budget) exhausted() bool { return *b <= 0 }

// survivors are the columns that no test has removed.
type survivors struct {
	columns []int        // their numbers in the problem
	x       matrix.Dense // centred, also in a model without an intercept
	withY   []float64    // their correlations with y
}

func allColumns(p *methods.Problem) survivors {
	x := linalg.Standardized(p.X)
	withY := make([]float64, x.Cols)
	kernel.MulT(withY, x, linalg.Standardized(p.Y).Data)
	kernel.Scale(1/float64(x.Rows), withY)
	return survivors{columns: linalg.Every(x.Cols), x: x, withY: withY}
}

// only returns those at the given places.
func (s survivors) only(places []int) survivors {
	columns := make([]int, len(places))
	for k, place := range places {
		columns[k] = s.columns[place]
	}
	return survivors{
		columns: columns,
		x:       linalg.Gather(s.x, places),
		withY:   linalg.Pick(make([]float64, len(places)), s.withY, places),
	}
}

// eliminate runs the tests of one order after another, for as long as the budget lasts.
func eliminate(ctx context.Context, s survivors, level float64, work *budget) (survivors, error) {
	quantile := distuv.UnitNormal.Quantile(1 - level/2)
	for order := 0; order < len(s.columns) && !work.exhausted(); order++ {
		freedom := float64(max(s.x.Rows-order-3, 0))
		cut := math.Pow(math.Tanh(quantile/math.Sqrt(freedom)), 2) // the largest ρ² that is insignificant
		if order == 0 {
			s = s.only(significant(s.withY, cut))
		} else {
			s = s.only(newSeparation(ctx, s, order, cut, work).unseparated())
		}
		if err := ctx.Err(); err != nil {
			return s, err
		}
	}
	return s, nil
}

// significant returns the places of the correlations whose square is above the cut.
func significant(correlations []float64, cut float64) []int {
	return slices.DeleteFunc(linalg.Every(len(correlations)), func(j int) bool {
		return correlations[j]*correlations[j] <= cut
	})
}
