package linalg

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

var errNoEigenvalues = errors.New("an eigendecomposition did not converge")

// Eigen returns the eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns.
func Eigen(a matrix.Dense) ([]float64, matrix.Dense, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(a.Rows, a.Data), true) {
		return nil, a, errNoEigenvalues
	}
	var rising mat.Dense
	eigen.VectorsTo(&rising)
	values := make([]float64, a.Rows)
	vectors := matrix.New(a.Rows, a.Rows)
	for k, value := range eigen.RawValues() {
		values[a.Rows-1-k] = value
		mat.Col(vectors.Col(a.Rows-1-k), k, &rising)
	}
	return values, vectors, nil
}

// LeastEigenvalue returns that of a symmetric matrix.
func LeastEigenvalue(a matrix.Dense) (float64, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(a.Rows, a.Data), false) {
		return 0, errNoEigenvalues
	}
	return eigen.RawValues()[0], nil
}

// Spectrum is the part of X = U D V' with D > 0.
type Spectrum struct {
	Values []float64    // the eigenvalues D^2 of X'X, largest first
	Scores matrix.Dense // U D
	Axes   matrix.Dense // V
}

// Decompose finds the spectrum from the smaller of X'X and XX'.
func Decompose(x matrix.Dense) (Spectrum, error) {
	if x.Cols > x.Rows {
		return decomposeWide(x)
	}
	return decomposeTall(x)
}

// decomposeTall uses X'X = V D² V' and U D = X V.
func decomposeTall(x matrix.Dense) (Spectrum, error) {
	values, axes, err := positiveEigen(Cross(x, x, 1))
	if err != nil {
		return Spectrum{}, err
	}
	for j := range x.Cols {
		if kernel.Dot(x.Col(j), x.Col(j)) == 0 { // a column of zeros must not pick up rounding noise
			for k := range values {
				axes.Set(j, k, 0)
			}
		}
	}
	return Spectrum{Values: values, Scores: Times(x, axes), Axes: axes}, nil
}

// decomposeWide uses XX' = U D² U' and V = X'U D⁻¹.
func decomposeWide(x matrix.Dense) (Spectrum, error) {
	transposed := Transpose(x)
	values, scores, err := positiveEigen(Cross(transposed, transposed, 1))
	if err != nil {
		return Spectrum{}, err
	}
	axes := Cross(x, scores, 1)
	for k, value := range values {
		d := math.Sqrt(value)
		kernel.Scale(1/d, axes.Col(k))
		kernel.Scale(d, scores.Col(k))
	}
	return Spectrum{Values: values, Scores: scores, Axes: axes}, nil
}

// positiveEigen is Eigen without the eigenvalues that are zero up to rounding, and their vectors.
func positiveEigen(a matrix.Dense) ([]float64, matrix.Dense, error) {
	const negligible = 1e-12 // as a share of the largest
	values, vectors, err := Eigen(a)
	if err != nil {
		return nil, matrix.Dense{}, err
	}
	rank := 0
	for rank < len(values) && values[rank] > negligible*values[0] {
		rank++
	}
	vectors.Cols = rank
	vectors.Data = vectors.Data[:rank*vectors.Rows]
	return values[:rank], vectors, nil
}

// Ridge returns (X'X + penalty I)⁻¹ X'y, and the trace of the hat matrix.
func (s Spectrum) Ridge(y []float64, penalty float64) (coefficients []float64, trace float64) {
	// The coefficients are V (D² + penalty I)⁻¹ (U D)'y.
	rotated := make([]float64, len(s.Values))
	kernel.MulT(rotated, s.Scores, y)
	for k, value := range s.Values {
		rotated[k] /= value + penalty
		trace += value / (value + penalty)
	}
	coefficients = make([]float64, s.Axes.Rows)
	kernel.MulAdd(coefficients, s.Axes, rotated)
	return coefficients, trace
}
