package pipeline

import (
	"context"
	"errors"
	"math"

	"simbench/internal/methods/frame"
	"simbench/internal/methods/tuning"
	"simbench/methods"
)

// Tuned gives a method the tuned fit of another on its own problem, as an initial estimate for instance.
// The work is shared with a row that has the same parameters.
func Tuned(ctx context.Context, p *methods.Problem, name string, given map[string]string) (tuning.Choice, error) {
	plan, err := NewPlan(name, given)
	if err != nil {
		return tuning.Choice{}, err
	}
	return plan.Tuned(ctx, p)
}

// Tuned returns the plan's choice on a standardised problem, without screening or refitting.
func (p *Plan) Tuned(ctx context.Context, problem *methods.Problem) (tuning.Choice, error) {
	f, err := frame.Of(ctx, problem)
	if err != nil {
		return tuning.Choice{}, err
	}
	return methods.Shared(ctx, problem, "choice "+p.Method.Name+" "+p.Params.String(), func() (tuning.Choice, error) {
		_, choice, err := p.choose(ctx, f)
		return choice, err
	})
}

// sigma returns the noise level that the plan's `sigma` parameter stands for.
func (p *Plan) sigma(ctx context.Context, problem *methods.Problem) (float64, error) {
	var fit methods.Candidate
	var lost int // degrees of freedom beyond the coefficients
	f, err := frame.Of(ctx, problem)
	n := problem.X.Rows
	switch {
	case err != nil:
	case p.Is("sigma", "true"):
		return truthOf(ctx).Sigma, nil
	case p.Is("sigma", "ols") || p.Is("sigma", "auto") && n >= 2*problem.X.Cols:
		fit, err = frame.Unpenalized(ctx, problem, frame.Every(problem.X.Cols))
		if problem.Intercept {
			lost = 1
		}
	case p.Is("sigma", "lasso") || p.Is("sigma", "auto"):
		var choice tuning.Choice
		choice, err = Tuned(ctx, problem, "lasso", nil)
		fit, lost = choice.Candidate, 2
	default:
		return p.Params.Float("sigma"), nil
	}
	if err != nil {
		return 0, errors.Join(errors.New("estimating sigma"), err)
	}
	// A saturated or exact fit says nothing of the noise; the floors keep the estimate positive.
	variance := f.TrainingLoss(make([]float64, n), fit) / float64(max(n-len(fit.Columns)-lost, 1))
	return max(math.Sqrt(variance), 1e-10*frame.Spread(problem)), nil
}
