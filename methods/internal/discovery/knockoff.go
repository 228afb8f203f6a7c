// The knockoff filter (Barber and Candès 2015; Candès, Fan, Janson and Lv 2018) gives each column a copy that is as
// correlated with the others but has no effect, and fits the lasso on all 2p. With W_j = |b_j| - |b of its copy|, it
// selects W_j >= t, for the least t at which (1 + #{W_j <= -t}) / #{W_j >= t} is at most fdr.

package discovery

import (
	"context"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	kit.RegisterLater(methods.Method{
		Name:    "knockoff",
		Summary: "knockoff filter: bounds the false discovery rate by a race against copies of the columns",
		Details: "The copies are equicorrelated ones, so one highly correlated pair costs most of the power. " +
			"Model-X needs normal rows, and is handed the design's covariance, which the table says. " +
			"Fixed-X needs n >= 2p + 1, and its proof a given lambda.",
		Reference: "Barber and Candès (2015); Candès, Fan, Janson and Lv (2018)", Revision: 1, Distinct: true,
		Params: []param.Spec{
			{Name: "knockoffs", Kind: param.Text, Default: "model-x", Choices: []string{"model-x", "fixed-x"},
				Help: "draw the copies from the design's true covariance, or build them from the sample's"},
			{Name: "fdr", Kind: param.Float, Default: "0.1", Range: "(0, 1)", Help: "bound on the false discovery rate"},
			{Name: "plus", Kind: param.Bool, Default: "true",
				Help: "knockoff+, which adds the 1 that makes the bound exact"},
			{Name: "lambda", Kind: param.Float, Range: "[0, inf)",
				Help: "level of the lasso on the 2p columns; by 10-fold cross-validation if absent"},
		},
		Fixed: kit.Always, NeedsCovariance: isModelX, Suits: suitsKnockoff, Fit: fitKnockoff,
		Memory: func(n, p int) float64 { return 48*float64(p)*float64(p) + 96*float64(n)*float64(p) },
		Costs: []methods.Cost{
			{Columns: 2000, Reason: "the law of the copies takes p³ operations, once for a design"},
			{Rows: 1000, Columns: 1000, Reason: "it tunes a lasso on twice as many columns"},
		},
		Exceptions: map[methods.Property]string{
			methods.FindsOneEffect: "knockoff+ selects nothing or at least 1/fdr columns",
		},
	})
}

func isModelX(params param.Values) bool { return params.Text("knockoffs") == "model-x" }

func suitsKnockoff(params param.Values, s methods.Shape) error {
	switch {
	case isModelX(params) && !s.Covariance:
		return &param.Error{Key: "knockoffs", Problem: "model-x needs the true covariance, which real or transformed " +
			`columns and some designs lack; use knockoffs = "fixed-x"`}
	case !isModelX(params) && s.Rows < 2*s.Screened+1:
		return &param.Error{Key: "knockoffs", Problem: fmt.Sprintf("fixed-x needs at least 2p + 1 = %d rows, and "+
			"there are %d; add rows, or use model-x in a simulation", 2*s.Screened+1, s.Rows)}
	}
	return nil
}

type raceKey struct{ knockoffs, lambda string }

// race is the statistics W, with the limits of the lasso behind them.
type race struct {
	w      []float64
	limits []methods.Limit
}

func fitKnockoff(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	r, err := kit.Shared(ctx, p, raceKey{params.Text("knockoffs"), params.Text("lambda")}, func() (race, error) {
		construct, problem := fixedX, *p
		if isModelX(params) {
			construct = modelX
			problem.Intercept = true // centring cancels the rows' mean, which is not known
		}
		x, copies, err := construct(p, random.Root(p.Seed))
		if err != nil {
			return race{}, err
		}
		return runRace(ctx, &problem, x, copies, params)
	})
	if err != nil {
		return methods.Path{}, err
	}
	evidence := methods.Evidence{Name: "knockoff statistic", Values: r.w}
	path, err := selecting(ctx, p, evidence, threshold(r.w, params.Float("fdr"), params.Bool("plus")))
	path.Limits = r.limits
	if isScreened(p) {
		path.Warnings = append(path.Warnings, screeningVoids)
	}
	_, covariance := p.Covariates()
	if covariance != nil && covariance.NotNormal {
		path.Warnings = append(path.Warnings, "the rows are not normal, which voids the bound on false selections")
	}
	return path, err
}

// runRace lets each column change places with its copy on the toss of a coin, so that the solver's order favours
// neither.
func runRace(ctx context.Context, p *methods.Problem, x, copies matrix.Dense, params param.Values) (race, error) {
	both := matrix.Dense{Rows: x.Rows, Cols: 2 * x.Cols, Data: slices.Concat(x.Data, copies.Data)}
	coins, signs := random.Root(p.Seed).Named("coins").Stream(), slices.Repeat([]float64{1}, x.Cols)
	for j := range signs {
		if coins.IntN(2) == 1 {
			signs[j] = -1
			copy(both.Col(j), copies.Col(j))
			copy(both.Col(x.Cols+j), x.Col(j))
		}
	}
	doubled, _, err := p.Derive(both, p.Y)
	if err != nil {
		return race{}, err
	}
	given := map[string]string{}
	if params.Has("lambda") {
		given["lambda"] = params.Text("lambda")
	}
	fit, err := kit.Tuned(ctx, doubled, "lasso", given)
	if err != nil {
		return race{}, err
	}
	b, w := kit.Coefficients(doubled, fit), make([]float64, x.Cols)
	for j, sign := range signs {
		w[j] = sign * (math.Abs(b[j]) - math.Abs(b[x.Cols+j]))
	}
	limits := kit.Within("the lasso", fit, "lower lambda_ratio", "give lambda", "raise lambda_max", "give lambda")
	return race{w, limits}, nil
}

// threshold is infinite if no t qualifies.
func threshold(w []float64, fdr float64, plus bool) float64 {
	for _, t := range slices.Sorted(slices.Values(kernel.Collect(nil, w, 0))) {
		var winners, losers float64
		if plus {
			losers = 1
		}
		for _, v := range w {
			switch {
			case v >= t:
				winners++
			case v <= -t:
				losers++
			}
		}
		if losers/max(winners, 1) <= fdr {
			return t
		}
	}
	return math.Inf(1)
}
