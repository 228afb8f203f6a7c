package descent

import (
	"context"
	"math"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
)

const (
	maxLogisticSteps = 500
	// slowProgress is the ratio of successive violations at which the Hessian is computed anew.
	slowProgress = 0.15
	// leastVariance keeps a probability μ from 0 and 1, and with it the weight μ(1 - μ) from 0.
	leastVariance = 1e-12
)

// logistic holds the state of the proximal Newton iteration, which minimises the penalty plus the loss
// mean(log(1 + e^η) - yη). Each step solves the quadratic model with Hessian X' diag(μ(1 - μ)) X/n, for
// μ = 1/(1 + e^-η). The Hessian is reused for as long as it serves.
type logistic struct {
	eta        []float64
	loss       float64
	variances  []float64 // the row weights behind the working set's Gram matrix
	hessianAge int       // steps taken since it was computed

	// Workspace.
	scratch, start []float64
}

// weighted returns a column times the row weights. It is valid until the next call.
func (l *logistic) weighted(column []float64) []float64 {
	copy(l.scratch, column)
	kernel.Multiply(l.scratch, l.variances)
	return l.scratch
}

// startLogistic fits the model without covariates.
func (s *Solver) startLogistic() {
	n := s.X.Rows
	s.logistic = logistic{
		eta:       make([]float64, n),
		variances: make([]float64, n),
		scratch:   make([]float64, n),
	}
	if s.Intercept {
		s.admit([]int{interceptColumn})
		share := min(max(kernel.Sum(s.Y)/float64(n), leastVariance), 1-leastVariance)
		s.q.Beta[0] = math.Log(share / (1 - share))
	}
	s.evaluate()
	s.refreshHessian()
}

// evaluate updates the loss and the residual y - μ for the present coefficients.
func (s *Solver) evaluate() {
	const nearOverflow = 1e300
	l := &s.logistic
	clear(l.eta)
	s.addFitted(l.eta, 1)
	// log(1 + e^η) = max(η, 0) + log(1 + e^-|η|); the second terms are multiplied, to take few logarithms.
	sum, product := 0.0, 1.0
	for i, eta := range l.eta {
		tail := math.Exp(-math.Abs(eta))
		aboveHalf := math.Copysign(0.5-tail/(1+tail), eta) // μ - 1/2
		s.residual[i] = s.Y[i] - 0.5 - aboveHalf
		sum += (eta+math.Abs(eta))/2 - s.Y[i]*eta
		product *= 1 + tail
		if product > nearOverflow {
			sum += math.Log(product)
			product = 1
		}
	}
	l.loss = (sum + math.Log(product)) / float64(len(l.eta))
}

// objective is the loss at the last evaluation plus the penalty.
func (s *Solver) objective() float64 {
	total := s.logistic.loss
	for m, b := range s.q.Beta {
		total += s.q.Levels[m]*math.Abs(b) + s.q.Ridges[m]*b*b/2
	}
	return total
}

func (s *Solver) refreshHessian() {
	l := &s.logistic
	n, size := s.X.Rows, len(s.members)
	roots := l.scratch
	for i, r := range s.residual {
		l.variances[i] = max(math.Abs(r)*(1-math.Abs(r)), leastVariance) // |y - μ| is μ or 1 - μ
		roots[i] = math.Sqrt(l.variances[i] / float64(n))
	}
	scaled := buffers.Matrix(n, size)
	defer buffers.Put(scaled.Data)
	for m := range size {
		copy(scaled.Col(m), s.columns.Col(m))
		kernel.Multiply(scaled.Col(m), roots)
	}
	kernel.Product(s.q.Gram, scaled, scaled)
	s.q.rebuildFace()
	l.hessianAge = 0
}

// minimizeLogistic solves the problem on the working set. No step raises the objective, so it cannot diverge.
func (s *Solver) minimizeLogistic(ctx context.Context) Outcome {
	previous := math.Inf(1)
	for range maxLogisticSteps {
		if ctx.Err() != nil {
			return Cancelled
		}
		kernel.MulT(s.q.Pull, s.columns, s.residual)
		kernel.Scale(1/float64(s.X.Rows), s.q.Pull)
		violation := s.q.violation()
		if violation <= s.Tolerance {
			return Converged
		}
		if violation > slowProgress*previous && s.logistic.hessianAge > 0 {
			s.refreshHessian()
		}
		previous = violation
		// Far from the solution the quadratic model is rough, and a rough minimum of it serves.
		s.stepLogistic(ctx, Limits{Tolerance: max(s.Tolerance/4, violation/100), Sweeps: maxSweeps / 10})
	}
	return OutOfSweeps
}

// stepLogistic moves to the minimum of the quadratic model, and halves the move until the objective does not rise.
func (s *Solver) stepLogistic(ctx context.Context, limits Limits) {
	const (
		maxHalvings = 60
		rounding    = 1e-13
	)
	q, l := &s.q, &s.logistic
	before := s.objective()
	l.start = append(l.start[:0], q.Beta...)
	q.Minimize(ctx, limits) // whatever its outcome, the objective judges the move
	l.hessianAge++
	s.evaluate()
	for range maxHalvings {
		if s.objective() <= before+rounding {
			return
		}
		for m, b := range l.start {
			q.Beta[m] = (q.Beta[m] + b) / 2
		}
		s.evaluate()
	}
}
