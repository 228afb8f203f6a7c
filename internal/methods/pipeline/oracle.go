package pipeline

import (
	"context"

	"simbench/internal/methods/frame"
	"simbench/methods"
	"simbench/param"
)

// Truth is the model behind simulated data. Only a plan that asks for it by name can reach it.
type Truth struct {
	methods.Candidate
	Sigma float64
}

type truthKey struct{}

// Handing returns the context in which the plan's method runs. It holds the truth only if the plan asks for it.
func (p *Plan) Handing(ctx context.Context, truth *Truth) context.Context {
	if p.Given() == "" {
		return ctx
	}
	return context.WithValue(ctx, truthKey{}, truth)
}

func truthOf(ctx context.Context) *Truth { return ctx.Value(truthKey{}).(*Truth) }

var oracles = map[string]bool{}

// Always is the Fixed function of a method that never has a path to tune.
func Always(param.Values) bool { return true }

func registerOracle(m methods.Method) {
	m.Revision, m.Fixed, m.Binomial, m.MultiResponse = 1, Always, true, true
	m.Check = func(params param.Values) error {
		if params.Has("screen") {
			return refuse("screen", "%s knows the true columns and cannot be screened; remove the key", m.Name)
		}
		return nil
	}
	oracles[m.Name] = true
	methods.Register(m)
}

func init() {
	registerOracle(methods.Method{
		Name: "oracle", Summary: "least squares, or logistic regression, on the true support",
		Fit: func(ctx context.Context, p *methods.Problem, _ param.Values) (methods.Path, error) {
			return frame.Single(frame.Unpenalized(ctx, p, truthOf(ctx).Columns))
		},
	})
	registerOracle(methods.Method{
		Name: "true-beta", Summary: "the true coefficients", Raw: true,
		Fit: func(ctx context.Context, _ *methods.Problem, _ param.Values) (methods.Path, error) {
			return frame.Single(truthOf(ctx).Candidate, ctx.Err())
		},
	})
}
