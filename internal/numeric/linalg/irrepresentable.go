package linalg

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Irrepresentable returns the largest |x_j'X_A (X_A'X_A)⁻¹ sign(b)| over the columns outside A.
// The lasso can recover A with these signs only if it is below 1 (Zhao and Yu 2006).
func Irrepresentable(x matrix.Dense, columns []int, coefficients []float64) float64 {
	set := NewRegression(x, make([]float64, x.Rows))
	var signs []float64
	for i, j := range columns {
		if set.Add(j) {
			signs = append(signs, math.Copysign(1, coefficients[i]))
		}
	}
	// With X_A = Q L', the direction X_A (X_A'X_A)⁻¹ s is Q L⁻¹ s.
	set.Factor.Forward(signs)
	direction := make([]float64, x.Rows)
	kernel.MulAdd(direction, set.Basis(), signs)

	products := make([]float64, x.Cols)
	kernel.MulT(products, x, direction)
	for _, j := range columns {
		products[j] = 0
	}
	return max(slices.Max(products), -slices.Min(products))
}
