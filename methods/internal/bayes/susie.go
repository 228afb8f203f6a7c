// Package bayes registers SuSiE, the sum of single effects (Wang, Sarkar, Carbonetto and Stephens 2020).
//
// b is a sum of vectors that each have one non-zero entry, at a uniformly chosen column and of law N(0, V).
// A sweep fits each effect in turn to what the others leave of y, and then the noise's variance. That raises the
// evidence lower bound, ELBO, to a local optimum.
package bayes

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	kit.RegisterLater(methods.Method{
		Name: "susie", Summary: "sum of single effects: selects by posterior inclusion probability",
		Details: "It reports the posterior mean on the selected columns, and `fit` gives the 95% credible sets. " +
			"Near-copies share one probability, so all of them may miss the threshold.",
		Reference: "Wang, Sarkar, Carbonetto and Stephens (2020)", Revision: 1, Distinct: true,
		Costs: []methods.Cost{{Rows: 2000, Columns: 5000, Reason: "each sweep reads all the data for every effect"}},
		Params: []param.Spec{
			{Name: "effects", Kind: param.Int, Default: "10", Range: "[1, inf)", Help: "the most effects that it can find"},
			{Name: "threshold", Kind: param.Float, Default: "0.5", Range: "[0, 1]",
				Help: "least inclusion probability of a selected column; 0 gives the whole posterior mean"},
			{Name: "prior_variance", Kind: param.Float, Default: "0.2", Range: "(0, 1e6]",
				Help: "of an effect, as a share of the response's, when it is not estimated"},
			{Name: "estimate_prior", Kind: param.Bool, Default: "true", Help: "estimate each effect's variance"},
			{Name: "tolerance", Kind: param.Float, Default: "0.001", Range: "(0, inf)",
				Help: "stop when a sweep raises the ELBO by less"},
			{Name: "max_sweeps", Kind: param.Int, Default: "100", Range: "[1, inf)", Help: "limit on the sweeps"},
		},
		Fixed: kit.Always, Fit: fitSuSiE,
	})
}

func fitSuSiE(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	s := newSum(p, params)
	converged := s.converge(ctx, params)
	inclusions := s.inclusions()
	var fit methods.Candidate
	for j, b := range s.mean() {
		if inclusions[j] >= params.Float("threshold") {
			fit.Columns, fit.Coefficients = append(fit.Columns, j), append(fit.Coefficients, b)
		}
	}
	if !converged {
		fit.Limits = append(fit.Limits,
			methods.Limit{Status: methods.IterationLimit, Cause: "the ELBO was still rising", Remedy: "raise max_sweeps"})
	}
	if s.isFull() {
		fit.Limits = append(fit.Limits, methods.Limit{
			Status: methods.WorkLimit, Cause: "every effect is a clear one, so there may be more", Remedy: "raise effects",
		})
	}
	path, err := kit.Single(fit, ctx.Err())
	path.Evidence = &methods.Evidence{Name: "inclusion probability", Values: inclusions, Sets: s.credibleSets()}
	return path, err
}

// sum is the posterior of all the effects.
type sum struct {
	x        matrix.Dense
	effects  []effect
	residual []float64 // y less the effects' fitted values
	total    float64   // the variance of y
	noise    float64   // sigma²
	elbos    []float64 // after each sweep
}

func newSum(p *methods.Problem, params param.Values) *sum {
	y := p.Y.Col(0)
	s := &sum{x: p.X, residual: slices.Clone(y), total: kernel.Dot(y, y) / float64(len(y)-1)}
	s.noise = s.total
	for range min(params.Int("effects"), p.X.Cols) {
		s.effects = append(s.effects, newEffect(p.X, params.Float("prior_variance")*s.total))
	}
	return s
}

func (s *sum) converge(ctx context.Context, params param.Values) bool {
	const leastNoise = 1e-4 // of the variance of y
	if s.total == 0 {
		return true
	}
	n, previous := float64(s.x.Rows), math.Inf(-1)
	for sweep := 0; sweep < params.Int("max_sweeps") && ctx.Err() == nil; sweep++ {
		misfit, divergence := s.sweep(params.Bool("estimate_prior"))
		elbo := -n/2*math.Log(2*math.Pi*s.noise) - misfit/(2*s.noise) - divergence
		s.elbos = append(s.elbos, elbo)
		if elbo-previous < params.Float("tolerance") {
			return true
		}
		previous, s.noise = elbo, max(misfit/n, leastNoise*s.total)
	}
	return false
}

// sweep returns the expected RSS, and the divergence of the posterior from the prior.
func (s *sum) sweep(estimatesPrior bool) (misfit, divergence float64) {
	n := float64(s.x.Rows)
	for l := range s.effects {
		e := &s.effects[l]
		kernel.Axpy(1, e.fitted, s.residual)
		square, own := e.fit(s.x, s.residual, s.noise/n, estimatesPrior)
		kernel.Axpy(-1, e.fitted, s.residual)
		misfit += n*square - kernel.Dot(e.fitted, e.fitted)
		divergence += own
	}
	return misfit + kernel.Dot(s.residual, s.residual), divergence
}

// isFull reports whether there could be more effects, and each has a Bayes factor of 100 or more.
func (s *sum) isFull() bool {
	isWeak := func(e effect) bool { return e.logFactor < math.Log(100) }
	return len(s.effects) < s.x.Cols && !slices.ContainsFunc(s.effects, isWeak)
}

func (s *sum) mean() []float64 {
	b := make([]float64, s.x.Cols)
	for _, e := range s.effects {
		kernel.Axpy(1, e.mean, b)
	}
	return b
}

// inclusions returns each column's chance of holding some effect that is in use.
func (s *sum) inclusions() []float64 {
	chances := make([]float64, s.x.Cols)
	for _, e := range s.effects {
		if e.variance == 0 {
			continue
		}
		for j, chance := range e.chances {
			chances[j] += chance * (1 - chances[j])
		}
	}
	return chances
}

// credibleSets returns each effect's fewest columns that hold 95% of it, unless two of them correlate below 0.5 in
// size.
func (s *sum) credibleSets() (sets [][]int) {
	for _, e := range s.effects {
		if e.variance == 0 {
			continue
		}
		set := e.credibleSet(s.x)
		isKnown := slices.ContainsFunc(sets, func(other []int) bool { return slices.Equal(other, set) })
		if set != nil && !isKnown {
			sets = append(sets, set)
		}
	}
	return sets
}
