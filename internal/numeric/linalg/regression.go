package linalg

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Dependent is the share of its squared length below which a projected column counts as linearly dependent.
const Dependent = 1e-10

// exactFit is the share of y'y up to which a residual sum of squares is mere rounding.
const exactFit = 1e-22

// Regression is the least-squares fit of y on a changing set of columns, kept as X_A = Q L'.
type Regression struct {
	Columns     []int     // the set, in order of entry
	Residual    []float64 // y less its projection on the set
	Coordinates []float64 // Q'y
	Factor      Cholesky  // L

	x       matrix.Dense
	total   float64   // y'y
	basis   []float64 // Q, by columns
	row     []float64 // scratch: the row that L is about to gain
	overlap []float64 // scratch: Q'q in one pass of Gram-Schmidt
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
	if cap(r.basis) < (size+1)*n { // append would grow a large one by only a quarter, and so copy it often
		columns := min(2*size+8, n+1, r.x.Cols+1)
		r.basis = append(make([]float64, 0, max(columns, size+1)*n), r.basis...)
	}
	r.basis = append(r.basis[:size*n], r.x.Col(j)...)
	q := r.basis[size*n:]
	original := kernel.Dot(q, q)
	left := r.orthogonalize(q, original)
	if !(left > Dependent*original) {
		return false
	}
	length := math.Sqrt(left)
	kernel.Scale(1/length, q)
	r.Factor.Append(r.row, length)

	coordinate := kernel.Dot(q, r.Residual)
	kernel.Axpy(-coordinate, q, r.Residual)
	r.Columns = append(r.Columns, j)
	r.Coordinates = append(r.Coordinates, coordinate)
	return true
}

// orthogonalize projects q, of the given squared length, off the set. It puts q's coordinates in r.row, and returns
// the squared length that is left.
func (r *Regression) orthogonalize(q []float64, original float64) (left float64) {
	size := len(r.Columns)
	r.row = slices.Grow(r.row[:0], size)[:size]
	r.overlap = slices.Grow(r.overlap[:0], size)[:size]
	clear(r.row)
	if size == 0 {
		return original
	}
	left = r.gramSchmidt(q)
	if left < original/64 { // cancellation has cost accuracy, which one more pass restores
		left = r.gramSchmidt(q)
	}
	return left
}

// gramSchmidt adds Q'q to r.row, takes QQ'q from q, and returns q'q.
func (r *Regression) gramSchmidt(q []float64) float64 {
	kernel.MulT(r.overlap, r.Basis(), q)
	kernel.Axpy(1, r.overlap, r.row)
	kernel.Scale(-1, r.overlap)
	kernel.MulAdd(q, r.Basis(), r.overlap)
	return kernel.Dot(q, q)
}

// Remove takes the i-th member out of the set. It returns the direction lost, valid until the next change,
// and y's coordinate along it.
func (r *Regression) Remove(i int) (direction []float64, coordinate float64) {
	basis := r.Basis()
	last := len(r.Columns) - 1
	// Rotating Q as L is rotated keeps X_A = Q L', and moves the lost direction to Q's last column.
	r.Factor.Remove(i, func(k int, cos, sin float64) {
		kernel.Rotate(basis.Col(k), basis.Col(k+1), cos, sin)
		u, v := r.Coordinates[k], r.Coordinates[k+1]
		r.Coordinates[k], r.Coordinates[k+1] = cos*u+sin*v, cos*v-sin*u
	})
	direction, coordinate = basis.Col(last), r.Coordinates[last]
	kernel.Axpy(coordinate, direction, r.Residual)
	r.Columns = slices.Delete(r.Columns, i, i+1)
	r.Coordinates = r.Coordinates[:last]
	return direction, coordinate
}

// Become makes the set equal to columns, less the dependent ones, and keeps the work done for a common beginning.
func (r *Regression) Become(columns []int) {
	common := 0
	for common < min(len(columns), len(r.Columns)) && columns[common] == r.Columns[common] {
		common++
	}
	if common < len(r.Columns) {
		kernel.MulAdd(r.Residual, Corner(r.Basis(), 0, common), r.Coordinates[common:])
		r.Columns, r.Coordinates = r.Columns[:common], r.Coordinates[:common]
		r.Factor.Truncate(common)
	}
	for _, j := range columns[common:] {
		r.Add(j)
	}
}

// Match is Become for a set that differs in a few members, wherever those stand. It keeps its own order.
func (r *Regression) Match(columns []int) {
	wanted := slices.Sorted(slices.Values(columns))
	for i := len(r.Columns) - 1; i >= 0; i-- {
		_, stays := slices.BinarySearch(wanted, r.Columns[i])
		if !stays {
			r.Remove(i)
		}
	}
	present := slices.Sorted(slices.Values(r.Columns))
	for _, j := range columns {
		_, has := slices.BinarySearch(present, j)
		if !has {
			r.Add(j)
		}
	}
}

// RSS is the residual sum of squares.
func (r *Regression) RSS() float64 { return kernel.Dot(r.Residual, r.Residual) }

// Exhausted reports whether the set explains y up to rounding.
func (r *Regression) Exhausted() bool { return r.RSS() <= exactFit*r.total }

// Room is the most columns that the set could ever hold.
func (r *Regression) Room() int { return min(r.x.Rows, r.x.Cols) }

// Coefficients returns the fit, in the order of Columns.
func (r *Regression) Coefficients() []float64 {
	b := slices.Clone(r.Coordinates)
	r.Factor.Backward(b)
	return b
}
