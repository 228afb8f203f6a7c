package descent

import (
	"math"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
)

const (
	maxLogisticSteps = 500
	// slowProgress is the ratio of successive residuals at which the Hessian is computed anew.
	slowProgress = 0.15
)

// logistic holds the state of the proximal Newton iteration. The Hessian is reused for as long as it serves.
type logistic struct {
	eta        []float64
	variances  []float64 // the row weights behind the working set's Gram matrix
	scratch    []float64
	start      []float64
	loss       float64
	hessianAge int // steps taken since it was computed
}

func (l *logistic) weighted(column []float64) []float64 {
	copy(l.scratch, column)
	kernel.Multiply(l.scratch, l.variances)
	return l.scratch
}

func (s *Solver) startLogistic() {
	n, l := s.X.Rows, &s.logistic
	l.eta, l.variances, l.scratch = make([]float64, n), make([]float64, n), make([]float64, n)
	if s.Intercept {
		s.admit([]int{-1})
		share := min(max(kernel.Sum(s.Y)/float64(n), 1e-12), 1-1e-12)
		s.q.Beta[0] = math.Log(share / (1 - share))
	}
	s.evaluate()
	s.refreshHessian()
}

// evaluate updates the loss and the residual y - μ for the present coefficients.
func (s *Solver) evaluate() {
	l := &s.logistic
	clear(l.eta)
	s.addFitted(l.eta, 1)
	// log(1 + e^η) = max(η, 0) + log(1 + e^-|η|); the second terms are multiplied, to take few logarithms.
	sum, product := 0.0, 1.0
	for i, eta := range l.eta {
		tail := math.Exp(-math.Abs(eta))
		s.residual[i] = s.Y[i] - 0.5 - math.Copysign(0.5-tail/(1+tail), eta)
		sum += (eta+math.Abs(eta))/2 - s.Y[i]*eta
		if product *= 1 + tail; product > 1e300 {
			sum, product = sum+math.Log(product), 1
		}
	}
	l.loss = (sum + math.Log(product)) / float64(len(l.eta))
}

func (s *Solver) objective() float64 {
	total := s.logistic.loss
	for m, b := range s.q.Beta {
		total += s.q.Levels[m]*math.Abs(b) + s.q.Ridges[m]*b*b/2
	}
	return total
}

func (s *Solver) refreshHessian() {
	l, n, size := &s.logistic, s.X.Rows, len(s.members)
	for i, r := range s.residual {
		l.variances[i] = max(math.Abs(r)*(1-math.Abs(r)), 1e-12)
		l.scratch[i] = math.Sqrt(l.variances[i] / float64(n))
	}
	scaled := buffers.Matrix(n, size)
	defer buffers.Put(scaled.Data)
	for m := range size {
		copy(scaled.Col(m), s.columns.Col(m))
		kernel.Multiply(scaled.Col(m), l.scratch)
	}
	kernel.Product(s.q.Gram, scaled, scaled)
	s.q.rebuildFace()
	l.hessianAge = 0
}

func (s *Solver) minimizeLogistic() bool {
	q, l := &s.q, &s.logistic
	previous := math.Inf(1)
	for range maxLogisticSteps {
		kernel.MulT(q.Pull, s.columns, s.residual)
		kernel.Scale(1/float64(s.X.Rows), q.Pull)
		violation := q.residual()
		if violation <= s.Tolerance {
			return true
		}
		if violation > slowProgress*previous && l.hessianAge > 0 {
			s.refreshHessian()
		}
		previous = violation
		before := s.objective()
		l.start = append(l.start[:0], q.Beta...)
		q.Minimize(max(s.Tolerance/4, violation/100), maxSweeps/10)
		l.hessianAge++
		s.evaluate()
		for halvings := 0; !(s.objective() <= before+1e-13) && halvings < 60; halvings++ {
			for m, b := range l.start {
				q.Beta[m] = (q.Beta[m] + b) / 2
			}
			s.evaluate()
		}
	}
	return false
}
