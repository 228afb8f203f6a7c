// Eigenvalues of symmetric matrices (Golub and Van Loan, section 8.3): Householder reflections make the matrix
// tridiagonal, and implicit QL steps then diagonalise it. The vector kernels make this ten times as fast as gonum's.

package linalg

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

var errNoEigenvalues = errors.New("an eigendecomposition did not converge")

// Eigen returns the eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns.
func Eigen(a matrix.Dense) ([]float64, matrix.Dense, error) {
	t := tridiagonalize(a)
	vectors := t.basis()
	err := t.diagonalize(func(k int, cos, sin float64) { kernel.Rotate(vectors.Col(k), vectors.Col(k+1), cos, sin) })
	order := Every(a.Cols)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(t.diagonal[j], t.diagonal[i]) })
	return Pick(make([]float64, a.Cols), t.diagonal, order), Gather(vectors, order), err
}

// Eigenvalues returns those of a symmetric matrix, smallest first.
func Eigenvalues(a matrix.Dense) ([]float64, error) {
	t := tridiagonalize(a)
	err := t.diagonalize(func(int, float64, float64) {})
	slices.Sort(t.diagonal)
	return t.diagonal, err
}

// tridiagonal is Q'AQ, where Q is the product of the reflections I - v v'.
type tridiagonal struct {
	diagonal, beside []float64    // beside[k] joins k and k + 1
	reflections      matrix.Dense // column k holds its v below row k
}

// tridiagonalize reads only the lower triangle. Each reflection turns the rest B into B - vw' - wv', for u = Bv and
// w = u - (u'v/2) v. The same pass over B applies one reflection and finds the next one's u.
func tridiagonalize(a matrix.Dense) tridiagonal {
	size := a.Cols
	b := matrix.Dense{Rows: size, Cols: size, Data: slices.Clone(a.Data[:size*size])}
	t := tridiagonal{make([]float64, size), make([]float64, size), b}
	last := matrix.New(size, 2) // v and w of the reflection that is still to be applied
	u := make([]float64, size)
	apply := func(j int) []float64 {
		column := b.Col(j)[j:]
		kernel.MulAdd(column, Corner(last, j, 0), []float64{-last.At(j, 1), -last.At(j, 0)})
		return column
	}
	for k := range size {
		t.diagonal[k] = apply(k)[0]
		v := b.Col(k)
		t.beside[k] = mirror(v[k+1:])
		clear(u)
		for j := k + 1; j < size; j++ {
			column := apply(j)
			u[j] += kernel.Dot(column, v[j:])
			kernel.Axpy(v[j], column[1:], u[j+1:])
		}
		kernel.Axpy(-kernel.Dot(u[k+1:], v[k+1:])/2, v[k+1:], u[k+1:])
		copy(last.Col(0), v)
		copy(last.Col(1), u)
	}
	return t
}

// mirror overwrites x with the v for which (I - vv')x is 0 below its first entry, and returns that entry.
func mirror(x []float64) (first float64) {
	if len(x) == 0 {
		return 0
	}
	unit := binaryUnit(x)
	kernel.Scale(1/unit, x)
	length := math.Copysign(kernel.Norm(x), x[0])
	if length == 0 {
		return 0
	}
	x[0] += length
	kernel.Scale(1/math.Sqrt(length*x[0]), x)
	return -length * unit
}

// basis returns Q. Some of its columns at a time pass through all the reflections, so that they stay in the cache.
func (t tridiagonal) basis() matrix.Dense {
	const batch = 16
	size := len(t.diagonal)
	q := Identity(size)
	for first := 0; first < size; first += batch {
		end := min(first+batch, size)
		for k := end - 2; k >= 0; k-- {
			t.reflect(k, matrix.Dense{Rows: size, Cols: end - first, Data: q.Data[first*size:]})
		}
	}
	return q
}

// diagonalize leaves the eigenvalues on the diagonal, and tells of each rotation of the columns k and k + 1.
func (t tridiagonal) diagonalize(rotated func(k int, cos, sin float64)) error {
	const maxSteps, epsilon = 60, 0x1p-53
	d, e := t.diagonal, t.beside
	scale := 0.0
	for k := range d {
		scale = max(scale, math.Abs(d[k])+math.Abs(e[k]))
	}
	for first := range d {
		for step := 0; ; step++ {
			last := first
			for last+1 < len(d) && !(math.Abs(e[last]) <= epsilon*scale) {
				last++
			}
			if last == first {
				break
			}
			if step == maxSteps {
				return errNoEigenvalues
			}
			t.chase(first, last, rotated)
		}
	}
	return nil
}

// chase takes one QL step on a block, with Wilkinson's shift. Its first rotation makes a bulge beside the band, and
// each of the others moves that one place up.
func (t tridiagonal) chase(first, last int, rotated func(k int, cos, sin float64)) {
	d, e := t.diagonal, t.beside
	half := (d[first+1] - d[first]) / (2 * e[first])
	shift := d[first] - e[first]/(half+math.Copysign(math.Hypot(half, 1), half))
	bulge, pivot := e[last-1], d[last]-shift // the rotation clears the one against the other
	for k := last - 1; k >= first; k-- {
		length, cos, sin := math.Hypot(bulge, pivot), 1.0, 0.0
		if length > 0 {
			cos, sin = pivot/length, -bulge/length
		}
		if k+1 < last {
			e[k+1] = length
		}
		moved := sin * (sin*(d[k+1]-d[k]) + 2*cos*e[k])
		e[k] = cos*sin*(d[k+1]-d[k]) + (cos*cos-sin*sin)*e[k]
		d[k], d[k+1] = d[k]+moved, d[k+1]-moved
		rotated(k, cos, sin)
		if k > first {
			bulge, pivot = -sin*e[k-1], e[k]
			e[k-1] *= cos
		}
	}
}
