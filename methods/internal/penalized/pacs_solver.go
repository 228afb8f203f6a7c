package penalized

import (
	"cmp"
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
)

// contrastSolver minimises b'Gb/2 - c'b + Σ w_i |Db|_i, where w = level/|D start|, by the method of multipliers
// with Newton steps (Li, Sun and Toh 2018). D stacks the p² contrasts: for each j, b_j and then b_j - b_k and
// b_j + b_k for each k > j.
//
// For multipliers u and a stiffness σ, the augmented Lagrangian is piecewise quadratic in b. With v = u + σDb, its
// gradient is Gb - c + D'clip(v, w). Near its minimum, u becomes clip(v, w) and σ grows.
type contrastSolver struct {
	gram, hessian matrix.Dense // of the latter, the lower triangle
	factor        linalg.Cholesky
	c, b          []float64
	gradient      []float64
	move          []float64
	stiffness     float64
	kinks         []kink

	// One value per contrast.
	sizes     []float64 // |D start|
	bounds    []float64 // w
	tensions  []float64 // v
	contrasts []float64 // D times the vector given to differ last
}

// kink is a share of a move at which a tension crosses a bound, so that the curvature along the move changes.
type kink struct{ at, change float64 }

// The stiffness starts low at each level, where a stiff problem would tie one pair of columns a move. G has a unit
// diagonal.
const firstStiffness, stiffening, lastStiffness = 0.2, 1.5, 1e3

func newContrastSolver(ctx context.Context, p *methods.Problem, start []float64) *contrastSolver {
	width := p.X.Cols
	s := &contrastSolver{
		gram:      linalg.Cross(p.X, p.X, 1/float64(p.X.Rows)),
		hessian:   matrix.New(width, width),
		c:         kit.Marginals(ctx, p),
		b:         make([]float64, width),
		gradient:  make([]float64, width),
		move:      make([]float64, width),
		stiffness: firstStiffness,
		bounds:    make([]float64, width*width),
		tensions:  make([]float64, width*width),
		contrasts: make([]float64, width*width),
	}
	s.differ(start)
	for _, contrast := range s.contrasts {
		s.sizes = append(s.sizes, math.Abs(contrast))
	}
	return s
}

// differ sets the contrasts to Dx.
func (s *contrastSolver) differ(x []float64) {
	contrasts := s.contrasts[:0]
	for j, value := range x {
		contrasts = append(contrasts, value)
		for _, other := range x[j+1:] {
			contrasts = append(contrasts, value-other, value+other)
		}
	}
}

func (s *contrastSolver) setLevel(level float64) {
	s.renewMultipliers(firstStiffness)
	clear(s.bounds)
	if level == 0 {
		return // also where a size is zero
	}
	for i, size := range s.sizes {
		s.bounds[i] = level / size
	}
}

// step nears the minimum for the multipliers, and renews them. It returns how far that was from a solution, as a
// root mean square over the columns.
func (s *contrastSolver) step() float64 {
	const mostMoves, nearlyAll = 50, 0.7
	for range mostMoves {
		share := s.newton()
		if share > nearlyAll {
			break
		}
	}
	gap := s.renewMultipliers(min(stiffening*s.stiffness, lastStiffness))
	return (kernel.Norm(s.move) + gap) / math.Sqrt(float64(len(s.b)))
}

// newton finds Newton's move and makes the best share of it, which it returns.
func (s *contrastSolver) newton() float64 {
	const damping = 1e-8 // G is singular if p ≥ n
	const rounding = 1e-13
	s.expand()
	if kernel.Norm(s.gradient) <= rounding*kernel.Norm(s.c) {
		clear(s.move) // which the damping would only magnify
		return 1
	}
	s.factor.Rebuild(len(s.b), 0, func(j int, dst []float64) {
		copy(dst, s.hessian.Col(j)[j:])
		dst[0] += damping
	})
	kernel.Affine(s.move, s.gradient, 0, -1)
	s.factor.Solve(s.move[:s.factor.Size()])
	s.differ(s.move)
	share := s.bestShare()
	kernel.Axpy(share, s.move, s.b)
	kernel.Axpy(share*s.stiffness, s.contrasts, s.tensions)
	return share
}

// expand finds the gradient and the Hessian, G + σ Σ d d' over the rows d of D whose tensions are within bounds.
func (s *contrastSolver) expand() {
	copy(s.hessian.Data, s.gram.Data)
	kernel.Affine(s.gradient, s.c, 0, -1)
	kernel.MulAdd(s.gradient, s.gram, s.b)
	next := 0
	// pull returns the next contrast's part in the gradient and in the Hessian.
	pull := func() (force, curvature float64) {
		tension, bound := s.tensions[next], s.bounds[next]
		next++
		if math.Abs(tension) < bound {
			return tension, s.stiffness
		}
		return math.Copysign(bound, tension), 0
	}
	diagonal := s.move // free until the step is solved for
	clear(diagonal)
	for j := range s.b {
		column := s.hessian.Col(j)
		force, curvature := pull()
		for k := j + 1; k < len(column); k++ {
			difference, ofDifference := pull()
			sum, ofSum := pull()
			force += sum + difference
			s.gradient[k] += sum - difference
			curvature += ofSum + ofDifference
			diagonal[k] += ofSum + ofDifference
			column[k] += ofSum - ofDifference
		}
		s.gradient[j] += force
		column[j] += curvature + diagonal[j]
	}
}

// bestShare returns the share of the move, up to all of it, at which the augmented Lagrangian is least.
func (s *contrastSolver) bestShare() float64 {
	slope := kernel.Dot(s.gradient, s.move)
	share, curvature := 0.0, -slope // as the move is Newton's
	if slope >= 0 {
		return 1 // the move is rounding
	}
	s.findKinks()
	for _, k := range append(s.kinks, kink{at: 1}) {
		reached := slope + curvature*(k.at-share)
		if reached >= 0 {
			return share - slope/curvature
		}
		share, slope = k.at, reached
		curvature += k.change
	}
	return 1
}

// findKinks lists those of the move, in order.
func (s *contrastSolver) findKinks() {
	s.kinks = s.kinks[:0]
	for i, contrast := range s.contrasts {
		// Mirrored so that the tension rises.
		from := s.tensions[i] * math.Copysign(1, contrast)
		rise, bound := s.stiffness*math.Abs(contrast), s.bounds[i]
		to := from + rise
		if math.Abs(from+to) >= 2*bound+rise {
			continue // it stays on one side of the bounds
		}
		change := rise * math.Abs(contrast)
		if from <= -bound && to > -bound {
			s.kinks = append(s.kinks, kink{(-bound - from) / rise, change})
		}
		if from < bound && to > bound {
			s.kinks = append(s.kinks, kink{(bound - from) / rise, -change})
		}
	}
	slices.SortFunc(s.kinks, func(a, b kink) int { return cmp.Compare(a.at, b.at) })
}

// renewMultipliers also changes the stiffness. It returns the length of their change over the former σ, which is
// how far the tied contrasts are from zero.
func (s *contrastSolver) renewMultipliers(stiffness float64) float64 {
	s.differ(s.b)
	squares := 0.0
	for i, contrast := range s.contrasts {
		tension := s.tensions[i]
		multiplier := math.Copysign(min(math.Abs(tension), s.bounds[i]), tension)
		change := multiplier - (tension - s.stiffness*contrast)
		squares += change * change
		s.tensions[i] = multiplier + stiffness*contrast
	}
	gap := math.Sqrt(squares) / s.stiffness
	s.stiffness = stiffness
	return gap
}
