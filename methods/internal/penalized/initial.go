package penalized

import (
	"context"
	"fmt"

	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

var initLambdaParam = param.Spec{
	Name: "init_lambda", Kind: param.Float, Range: "[0, inf)",
	Help: "level of the initial fit; tuned if absent",
}

// InitialParams declares how an initial fit is tuned, with the given default rule.
func InitialParams(tune string) []param.Spec {
	return []param.Spec{
		initLambdaParam,
		{Name: "init_tune", Kind: param.Text, Default: tune,
			Choices: []string{"cv", "validation", "bic", "ebic", "aic", "aicc", "cp", "gcv"},
			Help:    "rule that tunes the initial fit"},
		{Name: "init_ebic_gamma", Kind: param.Float, Range: "[0, inf)", Help: "ebic_gamma of that rule"},
		{Name: "init_max_size", Kind: param.Int, Range: "[1, inf)", Help: "max_size of that rule"},
	}
}

// handedOn maps the parameters that a tuned initial fit inherits to its own names for them.
var handedOn = map[string]string{
	"init_tune":       "tune",
	"init_ebic_gamma": "ebic_gamma",
	"init_max_size":   "max_size",
	"levels":          "levels",
}

// Initial returns the parameters of an initial fit: the level or rule of InitialParams, on the method's own grid.
// whole decides the default end of that grid, so that a fold has the same.
func Initial(whole *methods.Problem, params param.Values) map[string]string {
	if params.Has("init_lambda") {
		return map[string]string{"lambda": params.Text("init_lambda")}
	}
	given := map[string]string{"lambda_ratio": kit.Spell(Ratio(whole, params))}
	for from, to := range handedOn {
		if params.Has(from) {
			given[to] = params.Text(from)
		}
	}
	return given
}

// CheckInitial refuses settings that the initial fit's rule does not have.
func CheckInitial(name string, params param.Values) error {
	if _, err := kit.NewPlan(name, Initial(&methods.Problem{}, params)); err != nil {
		return &param.Error{Key: "init_tune", Problem: "in the initial fit, " + err.Error()}
	}
	return nil
}

// InitialLimits returns those of an initial fit, with the method's own names for the keys that lift them.
func InitialLimits(fit methods.Candidate) []methods.Limit {
	return kit.Within("the initial fit", fit,
		"max_size", "init_max_size", "ebic_gamma", "init_ebic_gamma", "tune", "init_tune",
		"raise lambda_max", "give init_lambda", "use a penalty that keeps growing, such as the lasso's, without refit",
		"choose another init")
}

// InitialSettings returns the level of an initial fit, if that was tuned.
func InitialSettings(fit methods.Candidate) methods.Settings {
	if fit.Level == 0 {
		return nil
	}
	return methods.Settings{"init_lambda": kit.Spell(fit.Level)}
}

// startsFromFullFit reports whether the parameter init asks for FullFit.
func startsFromFullFit(params param.Values) bool { return params.Text("init") == "ols" }

func startsFromMarginals(params param.Values) bool { return params.Text("init") == "marginal" }

func startsFromRidge(params param.Values) bool { return params.Text("init") == "ridge" }

// FullFit is the unpenalised fit on all columns.
func FullFit(ctx context.Context, p *methods.Problem) (methods.Candidate, error) {
	if p.X.Cols >= p.X.Rows {
		return methods.Candidate{}, fmt.Errorf(
			"a least-squares start needs n > p, but n = %d and p = %d; screen first or choose another start",
			p.X.Rows, p.X.Cols)
	}
	return kit.Unpenalized(ctx, p, linalg.Every(p.X.Cols))
}
