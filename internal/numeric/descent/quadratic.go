package descent

import (
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Quadratic is the problem b'Gb/2 - c'b + penalty for an explicit matrix G.
type Quadratic struct {
	Gram           matrix.Dense // G is its leading block
	Beta           []float64
	Pull           []float64 // c - G Beta, kept up to date
	Levels, Ridges []float64 // per coefficient
	Penalty        Penalty   // only its shape and knot are read

	// SweepsOnly turns the Newton steps off, for a G that may be indefinite.
	SweepsOnly bool

	face face
}

// NewQuadratic starts at b = 0 with no penalty. It takes c over as Pull.
func NewQuadratic(gram matrix.Dense, c []float64) *Quadratic {
	return &Quadratic{Gram: gram, Pull: c, face: face{holds: make([]bool, len(c))},
		Beta: make([]float64, len(c)), Levels: make([]float64, len(c)), Ridges: make([]float64, len(c))}
}

// Outcome says why Minimize stopped.
type Outcome int

// The outcomes of Minimize.
const (
	Converged Outcome = iota
	OutOfSweeps
	Diverged
)

// Minimize iterates until a sweep meets no optimality residual above tolerance.
// A residual beyond 10^12 tolerances and 10^6 times the first is taken for divergence.
func (q *Quadratic) Minimize(tolerance float64, sweeps int) Outcome {
	first, previous, remaining := 0.0, 0.0, 0.0
	for sweep := range sweeps {
		if !q.SweepsOnly {
			if active, changes := q.backlog(); q.newtonPays(active, changes, remaining) {
				q.updateFace(active, changes)
				q.newton(tolerance)
			}
		}
		change := q.sweep(tolerance)
		if sweep == 0 {
			first = change
		}
		switch {
		case change <= tolerance:
			return Converged
		case !(change < max(1e12*tolerance, 1e6*first)):
			return Diverged
		case sweep > 0:
			// The sweeps still needed at the present rate.
			remaining = math.Log(tolerance/change) / math.Log(min(change/previous, 0.98))
		}
		previous = change
	}
	return OutOfSweeps
}

// sweep minimises over each coefficient in turn and returns the largest change in gradient units.
func (q *Quadratic) sweep(tolerance float64) (largest float64) {
	// Leaving negligible moves out saves their updates, and keeps rounding noise from entering the model.
	negligible := tolerance / 16
	size := len(q.Beta)
	pull, levels := q.Pull[:size], q.Levels[:size]
	for j, old := range q.Beta {
		if old == 0 && math.Abs(pull[j]) <= levels[j]+negligible {
			continue
		}
		column := q.Gram.Data[j*q.Gram.Rows:][:size]
		a := column[j] + q.Ridges[j]
		if !(a > 0) {
			continue
		}
		next := q.Penalty.minimizer(pull[j]+column[j]*old, a, levels[j])
		change := math.Abs(next-old) * a
		if change <= negligible && next != 0 {
			continue
		}
		q.Beta[j] = next
		kernel.Axpy(old-next, column, pull)
		largest = max(largest, change)
	}
	return largest
}

// residual is the largest violation of the optimality conditions.
func (q *Quadratic) residual() (largest float64) {
	for j, b := range q.Beta {
		if b == 0 {
			largest = max(largest, math.Abs(q.Pull[j])-q.Levels[j])
		} else {
			largest = max(largest, math.Abs(q.imbalance(j)))
		}
	}
	return largest
}

// imbalance is minus the objective's derivative in a non-zero coefficient.
func (q *Quadratic) imbalance(j int) float64 {
	b := q.Beta[j]
	return q.Pull[j] - q.Ridges[j]*b - math.Copysign(q.Penalty.Slope(math.Abs(b), q.Levels[j]), b)
}
