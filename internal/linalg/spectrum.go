package linalg

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"simbench/internal/kernel"
	"simbench/matrix"
)

// Transpose returns a copy of a with rows and columns exchanged.
func Transpose(a matrix.Dense) matrix.Dense {
	t := matrix.New(a.Cols, a.Rows)
	for j := range a.Cols {
		for i, v := range a.Col(j) {
			t.Set(j, i, v)
		}
	}
	return t
}

// Gather returns a copy of the given columns.
func Gather(a matrix.Dense, columns []int) matrix.Dense {
	part := matrix.New(a.Rows, len(columns))
	for k, j := range columns {
		copy(part.Col(k), a.Col(j))
	}
	return part
}

// Cross returns A'B times scale.
func Cross(a, b matrix.Dense, scale float64) matrix.Dense {
	product := matrix.New(a.Cols, b.Cols)
	kernel.Product(product, a, b)
	kernel.Scale(scale, product.Data)
	return product
}

// Times returns AB.
func Times(a, b matrix.Dense) matrix.Dense {
	product := matrix.New(a.Rows, b.Cols)
	for j := range b.Cols {
		kernel.MulAdd(product.Col(j), a, b.Col(j))
	}
	return product
}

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
		return Spectrum{values[:rank], Times(x, vectors), vectors}, nil
	}
	axes := Cross(x, vectors, 1)
	for k := range rank {
		kernel.Scale(1/math.Sqrt(values[k]), axes.Col(k))
		kernel.Scale(math.Sqrt(values[k]), vectors.Col(k))
	}
	return Spectrum{values[:rank], vectors, axes}, nil
}
