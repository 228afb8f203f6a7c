package penalized

import (
	"context"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

var initLambdaParam = param.Spec{Name: "init_lambda", Kind: param.Float, Range: "[0, inf)", Help: "level of the initial fit; tuned if absent"}

// InitialParams declares how an initial fit is tuned, with the given default rule.
func InitialParams(tune string) []param.Spec {
	return []param.Spec{initLambdaParam,
		{Name: "init_tune", Kind: param.Text, Default: tune, Choices: []string{"cv", "validation", "bic", "ebic"}, Help: "rule that tunes the initial fit"},
		{Name: "init_ebic_gamma", Kind: param.Float, Range: "[0, inf)", Help: "ebic_gamma of that rule"},
		{Name: "init_max_size", Kind: param.Int, Range: "[1, inf)", Help: "max_size of that rule"},
	}
}

// Initial returns the parameters of an initial fit: the level or rule of InitialParams, on the method's own grid.
func Initial(params param.Values) map[string]string {
	if params.Has("init_lambda") {
		return map[string]string{"lambda": params.Text("init_lambda")}
	}
	given := map[string]string{}
	for from, to := range map[string]string{"init_tune": "tune", "init_ebic_gamma": "ebic_gamma", "init_max_size": "max_size",
		"levels": "levels", "lambda_ratio": "lambda_ratio"} {
		if params.Has(from) {
			given[to] = params.Text(from)
		}
	}
	return given
}

// CheckInitial refuses settings that the initial fit's rule does not have.
func CheckInitial(name string, params param.Values) error {
	if _, err := kit.NewPlan(name, Initial(params)); err != nil {
		return &param.Error{Key: "init_tune", Problem: "in the initial fit, " + err.Error()}
	}
	return nil
}

// FullFit is the unpenalised fit on all columns.
func FullFit(ctx context.Context, p *methods.Problem) (methods.Candidate, error) {
	if p.X.Cols >= p.X.Rows {
		return methods.Candidate{}, fmt.Errorf("a least-squares start needs n > p, but n = %d and p = %d; screen first or choose another start", p.X.Rows, p.X.Cols)
	}
	return kit.Unpenalized(ctx, p, linalg.Every(p.X.Cols))
}

// AdaptiveWeights returns 1/|b_j|^power, which is infinite where the fit has a zero.
func AdaptiveWeights(p *methods.Problem, fit methods.Candidate, power float64) []float64 {
	weights := slices.Repeat([]float64{math.Inf(1)}, p.X.Cols)
	for i, j := range fit.Columns {
		weights[j] = math.Pow(math.Abs(fit.Coefficients[i]), -power)
	}
	return weights
}

func init() {
	methods.Register(methods.Method{
		Name: "alasso", Summary: "adaptive lasso: penalty lambda |b| / |initial estimate|^power", Reference: "Zou (2006)",
		Revision: 1, Binomial: true, Fixed: HasLambda, Fit: fitAdaptive,
		Params: slices.Concat(PathParams, []param.Spec{
			{Name: "init", Kind: param.Text, Default: "lasso", Choices: []string{"lasso", "ridge", "ols"}, Help: "the initial estimate; a zero in it excludes the column"},
			{Name: "power", Kind: param.Float, Default: "1", Range: "(0, 10]", Help: "exponent of the weights, which are not normalised"},
		}, InitialParams("cv")),
		Check: func(params param.Values) error {
			if params.Text("init") == "ols" {
				return nil
			}
			return CheckInitial(params.Text("init"), params)
		},
	})
}

func fitAdaptive(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	return Weighted(ctx, p, params, Curve{}, func(p *methods.Problem) ([]float64, error) {
		if params.Text("init") == "ols" {
			fit, err := FullFit(ctx, p)
			return AdaptiveWeights(p, fit, params.Float("power")), err
		}
		choice, err := kit.Tuned(ctx, p, params.Text("init"), Initial(params))
		return AdaptiveWeights(p, choice, params.Float("power")), err
	})
}
