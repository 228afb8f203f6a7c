package penalized

import (
	"context"
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
)

// contrastSolver minimises b'Gb/2 - c'b + level Σ |Db| / |D start| by over-relaxed ADMM, with z for Db and the scaled
// multipliers u. D stacks the p² contrasts: for each j, b_j and then b_j - b_k and b_j + b_k for each k < j.
// As D'D = (2p - 1) I, the step size 1/(2p - 1) lets one factor of G + I serve every level.
type contrastSolver struct {
	factor linalg.Cholesky // of G + I
	c, b   []float64
	force  []float64 // D'(z - u)

	// One value per contrast.
	sizes  []float64 // |D start|
	bounds []float64 // of |u|
	state  []float64 // z + u, from which u is clipped and z is what remains
}

func newContrastSolver(ctx context.Context, p *methods.Problem, start []float64) *contrastSolver {
	width := p.X.Cols
	s := &contrastSolver{
		c:      kit.Marginals(ctx, p),
		b:      make([]float64, width),
		force:  make([]float64, width),
		bounds: make([]float64, width*width),
		state:  make([]float64, width*width),
	}
	gram := linalg.Cross(p.X, p.X, 1/float64(p.X.Rows))
	s.factor.Rebuild(width, 0, func(j int, dst []float64) {
		copy(dst, gram.Col(j)[j:])
		dst[0]++
	})
	for j, v := range start {
		s.sizes = append(s.sizes, math.Abs(v))
		for _, w := range start[:j] {
			s.sizes = append(s.sizes, math.Abs(v-w), math.Abs(v+w))
		}
	}
	return s
}

func (s *contrastSolver) setLevel(level float64) {
	if level == 0 {
		clear(s.bounds) // also where a size is zero
		return
	}
	for i, size := range s.sizes {
		s.bounds[i] = level * float64(2*len(s.b)-1) / size
	}
}

// step makes one iteration and returns the root of the squared distance from a fixed point, per column.
func (s *contrastSolver) step() float64 {
	const relaxation = 1.7
	// b = (G + I)⁻¹ (c + D'(z - u)/(2p - 1)).
	copy(s.b, s.c)
	kernel.Axpy(1/float64(2*len(s.b)-1), s.force, s.b)
	s.factor.Solve(s.b)

	// advance updates the next contrast from its value at b, and returns its z - u.
	next, distance := 0, 0.0
	advance := func(contrast float64) float64 {
		v, bound := s.state[next], s.bounds[next]
		gap := contrast - v + clip(v, bound) // Db - z
		v += relaxation * gap
		s.state[next] = v
		distance += gap * gap
		next++
		return v - 2*clip(v, bound)
	}
	for j, b := range s.b {
		force := advance(b)
		for k, other := range s.b[:j] {
			difference := advance(b - other)
			sum := advance(b + other)
			force = force + sum + difference
			s.force[k] = s.force[k] + sum - difference
		}
		s.force[j] = force
	}
	return math.Sqrt(distance / float64(len(s.b)))
}

// clip limits v to ±bound, without the care of min and max for NaN.
func clip(v, bound float64) float64 {
	if v > bound {
		return bound
	}
	if v < -bound {
		return -bound
	}
	return v
}
