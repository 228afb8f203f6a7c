package likelihood

import (
	"math"

	"simbench/internal/numeric/kernel"
)

// poisson is the loss mean(y log(y/μ) - y + μ) of counts with the mean μ = e^η, where 0 log 0 = 0.
// If μ overflows the loss is infinite, so that no descent moves there.
type poisson struct {
	diagonal
	y, logs []float64 // logs is log y, and 0 for a count of 0
	means   []float64 // μ at the last evaluation
	gaps    []float64 // workspace
}

func newPoisson(y []float64) *poisson {
	p := &poisson{diagonal: newDiagonal(len(y)), y: y}
	p.logs, p.means, p.gaps = make([]float64, len(y)), make([]float64, len(y)), make([]float64, len(y))
	for i, count := range y {
		if count > 0 {
			p.logs[i] = math.Log(count)
		}
	}
	return p
}

func (p *poisson) halfDeviance(i int, eta, mean float64) float64 {
	return p.y[i]*(p.logs[i]-eta) + (mean - p.y[i])
}

func (p *poisson) Evaluate(residual, etas []float64) float64 {
	kernel.Exp(p.means, etas)
	copy(residual, p.y)
	kernel.Axpy(-1, p.means, residual)
	copy(p.gaps, p.logs)
	kernel.Axpy(-1, etas, p.gaps)
	return (kernel.Dot(p.y, p.gaps) - kernel.Sum(residual[:len(etas)])) / float64(len(etas))
}

func (p *poisson) AddDeviances(dst, etas []float64) {
	for i, eta := range etas {
		dst[i] += 2 * p.halfDeviance(i, eta, math.Exp(eta))
	}
}

func (p *poisson) FixHessian() {
	least := leastVariance * p.Unit()
	for i, mean := range p.means {
		p.set(i, max(mean, least))
	}
}

func (p *poisson) NullIntercept() float64 { return math.Log(p.Unit()) }

// Unit is the mean count. A fold may hold nothing but zeros.
func (p *poisson) Unit() float64 {
	mean := kernel.Sum(p.y) / float64(len(p.y))
	if mean > 0 {
		return mean
	}
	return leastVariance
}

// Saturation allows for large counts, of whose deviance the true model explains nearly all: it leaves about 1 a row.
func (p *poisson) Saturation() float64 {
	eta, mean := p.NullIntercept(), p.Unit()
	empty := 0.0
	for i := range p.y {
		empty += p.halfDeviance(i, eta, mean)
	}
	return saturatedShare * min(empty/float64(len(p.y)), 0.5)
}
