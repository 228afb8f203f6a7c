package likelihood

import (
	"math"

	"simbench/internal/numeric/kernel"
)

// logistic is the loss mean(log(1 + e^η) - yη) of a 0/1 response, whose mean is μ = 1/(1 + e^-η).
type logistic struct {
	diagonal
	y        []float64
	residual []float64 // y - μ at the last evaluation
}

func newLogistic(y []float64) *logistic {
	return &logistic{diagonal: newDiagonal(len(y)), y: y, residual: make([]float64, len(y))}
}

func (l *logistic) Evaluate(residual, etas []float64) float64 {
	const nearOverflow = 1e300
	// log(1 + e^η) = max(η, 0) + log(1 + e^-|η|); the second terms are multiplied, to take few logarithms.
	sum, product := 0.0, 1.0
	tails := l.residual
	for i, eta := range etas {
		tails[i] = -math.Abs(eta)
	}
	kernel.Exp(tails, tails)
	for i, eta := range etas {
		tail := tails[i]
		aboveHalf := math.Copysign(0.5-tail/(1+tail), eta) // μ - 1/2
		residual[i] = l.y[i] - 0.5 - aboveHalf
		sum += (eta+math.Abs(eta))/2 - l.y[i]*eta
		product *= 1 + tail
		if product > nearOverflow {
			sum += math.Log(product)
			product = 1
		}
	}
	copy(l.residual, residual)
	return (sum + math.Log(product)) / float64(len(etas))
}

func (l *logistic) AddDeviances(dst, etas []float64) {
	for i, eta := range etas {
		dst[i] += 2 * (max(eta, 0) + math.Log1p(math.Exp(-math.Abs(eta))) - l.y[i]*eta)
	}
}

func (l *logistic) FixHessian() {
	for i, r := range l.residual {
		l.set(i, max(math.Abs(r)*(1-math.Abs(r)), leastVariance)) // |y - μ| is μ or 1 - μ
	}
}

func (l *logistic) NullIntercept() float64 {
	share := min(max(kernel.Sum(l.y)/float64(len(l.y)), leastVariance), 1-leastVariance)
	return math.Log(share / (1 - share))
}

func (l *logistic) Unit() float64 { return 1 }

// Saturation is never reached: classes may be all but separated by the true model itself.
func (l *logistic) Saturation() float64 { return math.Inf(-1) }
