package linalg

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Dependent is the share of its squared length below which a projected column counts as linearly dependent.
const Dependent = 1e-10

// Regression is the least-squares fit of y on a changing set of columns, kept as X_A = Q L'.
type Regression struct {
	Columns     []int     // the set, in order of entry
	Residual    []float64 // y less its projection on the set
	Coordinates []float64 // Q'y
	Factor      Cholesky

	x          matrix.Dense
	total      float64 // y'y
	basis      []float64
	row, again []float64
}

// NewRegression starts from the empty set.
func NewRegression(x matrix.Dense, y []float64) *Regression {
	return &Regression{x: x, Residual: slices.Clone(y), total: kernel.Dot(y, y)}
}

// Basis returns Q. Its columns are orthonormal.
func (r *Regression) Basis() matrix.Dense {
	return matrix.Dense{Rows: r.x.Rows, Cols: len(r.Columns), Data: r.basis}
}

// Add takes column j into the set, unless it depends linearly on the set.
func (r *Regression) Add(j int) bool {
	n, size := r.x.Rows, len(r.Columns)
	r.basis = append(r.basis[:size*n], r.x.Col(j)...)
	r.row, r.again = slices.Grow(r.row[:0], size)[:size], slices.Grow(r.again[:0], size)[:size]
	clear(r.row)
	q := r.basis[size*n:]
	original := kernel.Dot(q, q)
	left := original
	// Gram-Schmidt, repeated once when cancellation has cost accuracy.
	for pass := 0; pass < 2 && size > 0 && (pass == 0 || left < original/64); pass++ {
		kernel.MulT(r.again, r.Basis(), q)
		kernel.Axpy(1, r.again, r.row)
		kernel.Scale(-1, r.again)
		kernel.MulAdd(q, r.Basis(), r.again)
		left = kernel.Dot(q, q)
	}
	if !(left > Dependent*original) {
		return false
	}
	length := math.Sqrt(left)
	kernel.Scale(1/length, q)
	r.Factor.Append(r.row, length)
	coordinate := kernel.Dot(q, r.Residual)
	kernel.Axpy(-coordinate, q, r.Residual)
	r.Columns, r.Coordinates = append(r.Columns, j), append(r.Coordinates, coordinate)
	return true
}

// Remove takes the i-th member out of the set. It returns the direction lost, valid until the next change,
// and y's coordinate along it.
func (r *Regression) Remove(i int) (direction []float64, coordinate float64) {
	basis, last := r.Basis(), len(r.Columns)-1
	r.Factor.Remove(i, func(k int, cos, sin float64) {
		kernel.Rotate(basis.Col(k), basis.Col(k+1), cos, sin)
		u, v := r.Coordinates[k], r.Coordinates[k+1]
		r.Coordinates[k], r.Coordinates[k+1] = cos*u+sin*v, cos*v-sin*u
	})
	direction, coordinate = basis.Col(last), r.Coordinates[last]
	kernel.Axpy(coordinate, direction, r.Residual)
	r.Columns, r.Coordinates = slices.Delete(r.Columns, i, i+1), r.Coordinates[:last]
	return direction, coordinate
}

// Become makes the set equal to columns, less the dependent ones, and keeps the work done for a common beginning.
func (r *Regression) Become(columns []int) {
	common, next := 0, 0
	for ; next < len(columns) && common < len(r.Columns) && columns[next] == r.Columns[common]; next++ {
		common++
	}
	if common < len(r.Columns) {
		kernel.MulAdd(r.Residual, Corner(r.Basis(), 0, common), r.Coordinates[common:])
		r.Columns, r.Coordinates = r.Columns[:common], r.Coordinates[:common]
		r.Factor.Truncate(common)
	}
	for _, j := range columns[next:] {
		r.Add(j)
	}
}

// RSS is the residual sum of squares.
func (r *Regression) RSS() float64 { return kernel.Dot(r.Residual, r.Residual) }

// Exhausted reports whether the set explains y up to rounding.
func (r *Regression) Exhausted() bool { return r.RSS() <= 1e-22*r.total }

// Coefficients returns the fit, in the order of Columns.
func (r *Regression) Coefficients() []float64 {
	b := slices.Clone(r.Coordinates)
	r.Factor.Backward(b)
	return b
}
