package linalg

import (
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Spectrum is the part of X = U D V' with D > 0.
type Spectrum struct {
	Values []float64    // the eigenvalues D^2 of X'X, largest first
	Axes   matrix.Dense // V

	x, scores matrix.Dense // scores is U D, if that came with the decomposition
}

// Scores returns the first columns of U D.
func (s Spectrum) Scores(count int) matrix.Dense {
	if s.scores.Data != nil {
		return Gather(s.scores, Every(count))
	}
	return Cross(Transpose(s.x), Gather(s.Axes, Every(count)), 1)
}

// Decompose finds the spectrum from the smaller of X'X and XX'.
func Decompose(x matrix.Dense) (Spectrum, error) {
	if x.Cols > x.Rows {
		return decomposeWide(x)
	}
	return decomposeTall(x)
}

func lowerGram(x matrix.Dense) matrix.Dense {
	gram := matrix.New(x.Cols, x.Cols)
	kernel.LowerGram(gram, x)
	return gram
}

// decomposeTall uses X'X = V D² V'.
func decomposeTall(x matrix.Dense) (Spectrum, error) {
	values, axes, err := positiveEigen(lowerGram(x))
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
	return Spectrum{Values: values, Axes: axes, x: x}, nil
}

// decomposeWide uses XX' = U D² U' and V = X'U D⁻¹.
func decomposeWide(x matrix.Dense) (Spectrum, error) {
	values, scores, err := positiveEigen(lowerGram(Transpose(x)))
	if err != nil {
		return Spectrum{}, err
	}
	axes := Cross(x, scores, 1)
	for k, value := range values {
		d := math.Sqrt(value)
		kernel.Scale(1/d, axes.Col(k))
		kernel.Scale(d, scores.Col(k))
	}
	return Spectrum{Values: values, Axes: axes, x: x, scores: scores}, nil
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

// Ridge gives the ridge fits of one response: (X'X + penalty I)⁻¹ X'y, and the trace of the hat matrix.
type Ridge func(penalty float64) (coefficients []float64, trace float64)

// RidgeOf uses that the coefficients are V (D² + penalty I)⁻¹ (U D)'y.
func (s Spectrum) RidgeOf(y []float64) Ridge {
	rotated := make([]float64, len(s.Values))
	if s.scores.Data != nil {
		kernel.MulT(rotated, s.scores, y)
	} else {
		products := make([]float64, s.x.Cols)
		kernel.MulT(products, s.x, y)
		kernel.MulT(rotated, s.Axes, products)
	}
	return func(penalty float64) (coefficients []float64, trace float64) {
		shrunk := make([]float64, len(rotated))
		for k, value := range s.Values {
			shrunk[k] = rotated[k] / (value + penalty)
			trace += value / (value + penalty)
		}
		coefficients = make([]float64, s.Axes.Rows)
		kernel.MulAdd(coefficients, s.Axes, shrunk)
		return coefficients, trace
	}
}

// Ridge returns a single fit.
func (s Spectrum) Ridge(y []float64, penalty float64) (coefficients []float64, trace float64) {
	return s.RidgeOf(y)(penalty)
}
