package descent

import (
	"context"
	"math"

	"simbench/internal/numeric/kernel"
)

const (
	maxReweightedSteps = 500
	// slowProgress is the ratio of successive violations at which the Hessian is computed anew.
	slowProgress = 0.3
)

// reweighting holds the state of the proximal Newton iteration, which minimises the penalty plus a likelihood's loss.
// Each step solves the quadratic model with the Hessian X'HX/n, which is reused for as long as it serves.
type reweighting struct {
	eta              []float64
	loss             float64
	unit, saturation float64 // the likelihood's
	hessianAge       int     // steps taken since it was computed

	earlier      []float64 // by member, the solution before the last
	earlierLevel float64

	// Workspace.
	start []float64
}

// startReweighting fits the model without covariates.
func (s *Solver) startReweighting() {
	n := s.X.Rows
	s.reweighting = reweighting{
		eta:  make([]float64, n),
		unit: s.Likelihood.Unit(), saturation: s.Likelihood.Saturation(),
	}
	if s.Intercept {
		s.admit([]int{interceptColumn})
		s.q.Beta[0] = s.Likelihood.NullIntercept()
	}
	s.evaluate()
	s.refreshHessian()
}

// evaluate updates the loss and the residual for the present coefficients.
func (s *Solver) evaluate() {
	r := &s.reweighting
	clear(r.eta)
	s.addFitted(r.eta, 1)
	r.loss = s.Likelihood.Evaluate(s.residual, r.eta)
}

// objective is the loss at the last evaluation plus the penalty.
func (s *Solver) objective() float64 {
	total := s.reweighting.loss
	for m, b := range s.q.Beta {
		total += s.q.Levels[m]*math.Abs(b) + s.q.Ridges[m]*b*b/2
	}
	return total
}

func (s *Solver) refreshHessian() {
	s.Likelihood.FixHessian()
	s.fillGram(0)
	s.q.rebuildFace()
	s.reweighting.hessianAge = 0
}

// Saturated reports whether a likelihood's last solution all but interpolates, so that a path would diverge from here.
func (s *Solver) Saturated() bool {
	return s.Likelihood != nil && s.reweighting.loss < s.reweighting.saturation
}

// continuePath starts where the last two solutions point, which usually saves a step. level is the last one's.
func (s *Solver) continuePath(level float64) {
	q, r := &s.q, &s.reweighting
	share := pathShare(r.earlierLevel, level, s.penalty.Level)
	before := s.objective()
	for m, b := range q.Beta {
		next := b + share*(b-r.earlier[m])
		if next*b > 0 {
			q.Beta[m] = next
		}
		r.earlier[m] = b
	}
	r.earlierLevel = level
	if share == 0 {
		return
	}
	s.evaluate()
	if !(s.objective() <= before) {
		copy(q.Beta, r.earlier)
		s.evaluate()
	}
}

// minimizeReweighted solves the problem on the working set. No step raises the objective, so it cannot diverge.
func (s *Solver) minimizeReweighted(ctx context.Context) Outcome {
	previous := math.Inf(1)
	for range maxReweightedSteps {
		if ctx.Err() != nil {
			return Cancelled
		}
		s.products(s.q.Pull, 0, s.residual)
		kernel.Scale(1/float64(s.X.Rows), s.q.Pull)
		violation := s.q.violation()
		if violation <= s.Tolerance {
			return Converged
		}
		if violation > slowProgress*previous && s.reweighting.hessianAge > 0 {
			s.refreshHessian()
		}
		previous = violation
		// Far from the solution the quadratic model is rough, and a rough minimum of it serves.
		s.stepReweighted(ctx, Limits{Tolerance: max(s.Tolerance/4, violation/100), Sweeps: maxSweeps / 10})
	}
	return OutOfSweeps
}

// stepReweighted moves to the minimum of the quadratic model, and halves the move until the objective does not rise.
func (s *Solver) stepReweighted(ctx context.Context, limits Limits) {
	const (
		maxHalvings = 60
		rounding    = 1e-13
	)
	q, r := &s.q, &s.reweighting
	before := s.objective()
	r.start = append(r.start[:0], q.Beta...)
	q.Minimize(ctx, limits) // whatever its outcome, the objective judges the move
	r.hessianAge++
	s.evaluate()
	for range maxHalvings {
		if s.objective() <= before+rounding*r.unit {
			return
		}
		for m, b := range r.start {
			q.Beta[m] = (q.Beta[m] + b) / 2
		}
		s.evaluate()
	}
}
