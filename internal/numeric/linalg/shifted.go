package linalg

import (
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Shifted solves (X'X + shift I) b = c for many shifts, from the tridiagonal form of X'X. It spares the eigenvectors,
// which cost more than all the rest, and so cannot leave out a null space: a shift must be well above rounding.
type Shifted struct {
	Largest float64 // eigenvalue of X'X
	t       tridiagonal
}

// NewShifted costs O(np² + p³).
func NewShifted(x matrix.Dense) (Shifted, error) {
	t := tridiagonalize(lowerGram(x))
	spare := tridiagonal{diagonal: slices.Clone(t.diagonal), beside: slices.Clone(t.beside)}
	err := spare.diagonalize(func(int, float64, float64) {})
	return Shifted{slices.Max(spare.diagonal), t}, err
}

// Solve returns a column Q (T + shift I)⁻¹ Q'c for each shift.
func (s Shifted) Solve(c, shifts []float64) matrix.Dense {
	size, d, e := len(c), s.t.diagonal, s.t.beside
	rotated := matrix.Dense{Rows: size, Cols: 1, Data: slices.Clone(c)}
	for k := range size - 1 {
		s.t.reflect(k, rotated)
	}
	solutions, pivots := matrix.New(size, len(shifts)), make([]float64, size)
	for l, shift := range shifts {
		b := solutions.Col(l)
		b[0], pivots[0] = rotated.Data[0], d[0]+shift
		for k := 1; k < size; k++ {
			share := e[k-1] / pivots[k-1]
			b[k], pivots[k] = rotated.Data[k]-share*b[k-1], d[k]+shift-share*e[k-1]
		}
		b[size-1] /= pivots[size-1]
		for k := size - 2; k >= 0; k-- {
			b[k] = (b[k] - e[k]*b[k+1]) / pivots[k]
		}
	}
	for k := size - 2; k >= 0; k-- {
		s.t.reflect(k, solutions)
	}
	return solutions
}

// reflect applies the k-th reflection to the columns of a.
func (t tridiagonal) reflect(k int, a matrix.Dense) {
	v := t.reflections.Col(k)[k+1:]
	for j := range a.Cols {
		column := a.Col(j)[k+1:]
		kernel.Axpy(-kernel.Dot(v, column), v, column)
	}
}
