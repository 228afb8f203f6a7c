// Sure independence screening (Fan and Lv 2008) ranks the columns by |x_j'r|, for the residual r of the model without
// covariates. Candidate k is the unpenalised fit on the first k of them.

package screening

import (
	"context"

	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name:    "sis",
		Summary: "sure independence screening: least squares on the columns most correlated with the response",
		Details: "For the other families it ranks by the score at the empty model, fits by likelihood, " +
			"and tunes over at most n/log n columns.",
		Reference: "Fan and Lv (2008)", Revision: 2, Distinct: true, Tune: "ebic", Stepwise: true,
		Binomial: true, Poisson: true, Cox: true,
		Params: []param.Spec{screenParam}, Fixed: hasScreen, Fit: fitSIS, Headroom: kit.RegressionHeadroom,
		Costs: []methods.Cost{penalized.LikelihoodCost(1000, 150), penalized.LikelihoodCost(5000, 80)},
	})
}

func fitSIS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	return rankedPath(ctx, p, params, kit.Marginals(ctx, p))
}
