// The relaxed lasso (Meinshausen 2007), in the form of Hastie, Tibshirani and Tibshirani (2020), is
//
//	gamma (the lasso at lambda) + (1 - gamma) (least squares on that lasso's support).

package penalized

import (
	"context"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	gamma := param.Spec{
		Name: "gamma", Kind: param.Floats, Default: "0,0.25,0.5,0.75,1", Range: "[0, 1]",
		Help: "share of the lasso in the blend; several values are tuned over",
	}
	kit.RegisterLater(methods.Method{
		Name: "relaxed-lasso", Summary: "a blend of the lasso and least squares on its support",
		Details:   "The paths with gamma below 1 end before a support of more than n - 3 columns, as in glmnet.",
		Reference: "Meinshausen (2007); Hastie, Tibshirani and Tibshirani (2020)", Revision: 1, Distinct: true,
		Params: pathParamsAnd(gamma), Fixed: hasLambdaAndOne("gamma"), Fit: fitRelaxed,
	})
}

func fitRelaxed(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	lasso, err := Plain(ctx, p, params, Curve{})
	if err != nil {
		return path, err
	}
	refits, gammas := refitsOf(ctx, p, lasso.Candidates), params.Floats("gamma")
	for curve, gamma := range gammas {
		for k, fit := range lasso.Candidates {
			if gamma < 1 && k == len(refits) {
				break
			}
			if gamma < 1 {
				fit.Coefficients = slices.Clone(fit.Coefficients)
				kernel.Scale(gamma, fit.Coefficients)
				kernel.Axpy(1-gamma, refits[k], fit.Coefficients)
			}
			fit.Curve = curve
			path.Candidates = append(path.Candidates, fit)
		}
	}
	kit.Describe(&path, func(c methods.Candidate) methods.Settings {
		return methods.Settings{"lambda": kit.Spell(c.Level), "gamma": kit.Spell(gammas[c.Curve])}
	})
	return path, ctx.Err()
}

// refitsOf returns least squares on the columns of the first fit, and of the next until one has more than n - 3.
func refitsOf(ctx context.Context, p *methods.Problem, fits []methods.Candidate) (refits [][]float64) {
	short := p
	if len(fits) > 1 {
		short = kit.Compressed(ctx, p)
	}
	set, byColumn := linalg.NewRegression(short.X, short.Y.Col(0)), make([]float64, p.X.Cols)
	defer set.Factor.Release()
	for k, fit := range fits {
		if k > 0 && len(fit.Columns) > p.X.Rows-3 || ctx.Err() != nil {
			break
		}
		set.Match(fit.Columns)
		clear(byColumn)
		for i, b := range set.Coefficients() {
			byColumn[set.Columns[i]] = b
		}
		refits = append(refits, linalg.Pick(make([]float64, len(fit.Columns)), byColumn, fit.Columns))
	}
	return refits
}
