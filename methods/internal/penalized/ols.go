package penalized

import (
	"context"
	"fmt"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	kit.RegisterLater(methods.Method{
		Name: "ols", Summary: "least squares, or the family's likelihood, on all columns",
		Details:  "It needs more rows than columns; screen first if there are not.",
		Revision: 1, Distinct: true, Binomial: true, Poisson: true, Cox: true, Tall: true, Fixed: kit.Always, Fit: fitOLS,
		Headroom: kit.RegressionHeadroom,
		Costs: []methods.Cost{
			{Rows: 2000, Columns: 1000, OfLikelihood: true, Reason: "each of its Newton steps takes np² operations"},
		},
		Exceptions: map[methods.Property]string{
			methods.CalmOnNoise: "it selects every column",
		},
	})
}

func fitOLS(ctx context.Context, p *methods.Problem, _ param.Values) (methods.Path, error) {
	if p.X.Cols >= p.X.Rows {
		return methods.Path{}, fmt.Errorf("ols needs n > p, but n = %d and p = %d; screen first", p.X.Rows, p.X.Cols)
	}
	return kit.Single(kit.Unpenalized(ctx, p, linalg.Every(p.X.Cols)))
}
