package descent

import (
	"context"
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
	size := len(c)
	return &Quadratic{
		Gram:   gram,
		Beta:   make([]float64, size),
		Pull:   c,
		Levels: make([]float64, size),
		Ridges: make([]float64, size),
		face:   face{holds: make([]bool, size)},
	}
}

// negligibleShare of the tolerance is a move that is not worth making. Leaving such moves out saves their updates,
// and keeps rounding noise from entering the model.
const negligibleShare = 1.0 / 16

// Minimize iterates from the present coefficients until a sweep meets no optimality residual above the tolerance.
func (q *Quadratic) Minimize(ctx context.Context, limits Limits) Outcome {
	negligible := negligibleShare * limits.Tolerance
	var previous, latest float64 // the changes in the last two sweeps
	return Iterate(ctx, limits, func() float64 {
		if !q.SweepsOnly {
			q.newtonIfItPays(negligible, sweepsToGo(previous, latest, limits.Tolerance))
		}
		previous = latest
		latest = q.sweep(negligible)
		return latest
	})
}

// sweepsToGo is the number of sweeps that reach the tolerance at the rate of the last two, or 0 before there are two.
func sweepsToGo(previous, latest, tolerance float64) float64 {
	const slowestRate = 0.98
	if previous == 0 {
		return 0
	}
	return math.Log(tolerance/latest) / math.Log(min(latest/previous, slowestRate))
}

// sweep minimises over each coefficient in turn and returns the largest change in gradient units.
func (q *Quadratic) sweep(negligible float64) (largest float64) {
	size := len(q.Beta)
	pull, levels := q.Pull[:size], q.Levels[:size]
	for j, old := range q.Beta {
		if old == 0 && math.Abs(pull[j]) <= levels[j]+negligible {
			continue
		}
		column := q.Gram.Data[j*q.Gram.Rows:][:size]
		curvature := column[j] + q.Ridges[j]
		if !(curvature > 0) {
			continue // a constant column
		}
		next := q.Penalty.minimizer(pull[j]+column[j]*old, curvature, levels[j])
		change := math.Abs(next-old) * curvature
		if change <= negligible && next != 0 {
			continue
		}
		q.Beta[j] = next
		kernel.Axpy(old-next, column, pull)
		largest = max(largest, change)
	}
	return largest
}

// violation is the largest violation of the optimality conditions.
func (q *Quadratic) violation() (largest float64) {
	for j, b := range q.Beta {
		violation := math.Abs(q.Pull[j]) - q.Levels[j]
		if b != 0 {
			violation = math.Abs(q.imbalance(j))
		}
		if violation > largest {
			largest = violation
		}
	}
	return largest
}

// imbalance is minus the objective's derivative in a non-zero coefficient.
func (q *Quadratic) imbalance(j int) float64 {
	b := q.Beta[j]
	slope := q.Levels[j]
	if q.Penalty.Shape != Lasso {
		slope = q.Penalty.Slope(math.Abs(b), slope)
	}
	return q.Pull[j] - q.Ridges[j]*b - math.Copysign(slope, b)
}

// nonZeros counts the non-zero coefficients.
func (q *Quadratic) nonZeros() (count int) {
	for _, b := range q.Beta {
		if b != 0 {
			count++
		}
	}
	return count
}
