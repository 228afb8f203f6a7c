// The oracles are yardsticks, not competitors: they are handed the true coefficients (Fan and Li 2001).
// They live beside the pipeline because no other package can reach the truth.

package methods

import (
	"context"

	"simbench/param"
)

func init() {
	registerOracle(Method{
		Name: "oracle", Summary: "least squares, or the family's likelihood, on the true support", Fit: fitTrueSupport,
	})
	registerOracle(Method{
		Name: "true-beta", Summary: "the true coefficients", Raw: true, Fit: fitTrueCoefficients,
	})
}

func registerOracle(m Method) {
	m.Revision = 2
	m.Fixed = func(param.Values) bool { return true }
	m.Binomial, m.Poisson, m.Cox = true, true, true
	m.MultiResponse, m.oracle = true, true
	Register(m)
}

func fitTrueSupport(ctx context.Context, p *Problem, _ param.Values) (Path, error) {
	fit, converged, err := p.frame.Unpenalized(ctx, p.truth.Columns)
	c := Candidate{}.with(fit)
	if !converged {
		c.Status = IterationLimit
	}
	return Path{Candidates: []Candidate{c}}, err
}

func fitTrueCoefficients(ctx context.Context, p *Problem, _ param.Values) (Path, error) {
	return Path{Candidates: []Candidate{p.truth.Candidate}}, ctx.Err()
}
