package linalg

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Eigen returns the eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns.
func Eigen(a matrix.Dense) ([]float64, matrix.Dense, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(a.Rows, a.Data), true) {
		return nil, a, errors.New("an eigendecomposition did not converge")
	}
	var rising mat.Dense
	eigen.VectorsTo(&rising)
	values, vectors := make([]float64, a.Rows), matrix.New(a.Rows, a.Rows)
	for k, value := range eigen.RawValues() {
		values[a.Rows-1-k] = value
		mat.Col(vectors.Col(a.Rows-1-k), k, &rising)
	}
	return values, vectors, nil
}

// Spectrum is the part of X = U D V' with D > 0.
type Spectrum struct {
	Values []float64    // the eigenvalues D^2 of X'X, largest first
	Scores matrix.Dense // U D
	Axes   matrix.Dense // V
}

// Decompose finds the spectrum from the smaller of X'X and XX'.
func Decompose(x matrix.Dense) (Spectrum, error) {
	tall := x
	if x.Cols > x.Rows {
		tall = Transpose(x)
	}
	values, vectors, err := Eigen(Cross(tall, tall, 1))
	if err != nil {
		return Spectrum{}, err
	}
	rank := 0
	for rank < len(values) && values[rank] > 1e-12*values[0] {
		rank++
	}
	vectors = matrix.Dense{Rows: vectors.Rows, Cols: rank, Data: vectors.Data[:rank*vectors.Rows]}
	if x.Cols <= x.Rows {
		for j := range x.Cols {
			if kernel.Dot(x.Col(j), x.Col(j)) == 0 { // a column of zeros must not pick up rounding noise
				for k := range rank {
					vectors.Set(j, k, 0)
				}
			}
		}
		return Spectrum{values[:rank], Times(x, vectors), vectors}, nil
	}
	axes := Cross(x, vectors, 1)
	for k := range rank {
		kernel.Scale(1/math.Sqrt(values[k]), axes.Col(k))
		kernel.Scale(math.Sqrt(values[k]), vectors.Col(k))
	}
	return Spectrum{values[:rank], vectors, axes}, nil
}

// Ridge returns (X'X + penalty I)⁻¹ X'y, and the trace of the hat matrix.
func (s Spectrum) Ridge(y []float64, penalty float64) (coefficients []float64, trace float64) {
	rotated, coefficients := make([]float64, len(s.Values)), make([]float64, s.Axes.Rows)
	kernel.MulT(rotated, s.Scores, y)
	for k, value := range s.Values {
		rotated[k] /= value + penalty
		trace += value / (value + penalty)
	}
	kernel.MulAdd(coefficients, s.Axes, rotated)
	return coefficients, trace
}
