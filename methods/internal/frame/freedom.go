package frame

import (
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// Freedom returns a penalised fit's effective degrees of freedom (Fan and Li 2001): tr X(X'X + nW)⁻¹X' on its columns,
// where W is the diagonal of the penalty's slope over |b|. For the other families X'X is X'HX, with the loss's Hessian.
//
// At a stationary point that slope is |x_j'r|/n, for the residuals r, so the penalty itself need not be known.
func (s Standard) Freedom(l Linear) float64 {
	const leastWeight = 1e-10 // stands for none, and keeps the matrix positive definite
	n := float64(s.X.Rows)
	residuals, law := s.evaluated(l)
	if law != nil {
		law.FixHessian()
	}
	// With Z = X (nW)^-1/2 the trace is that of I - (I + Z'Z)⁻¹, and equally that of I - (I + ZZ')⁻¹.
	z := matrix.Dense{Rows: s.X.Rows}
	for i, j := range l.Columns {
		if l.Coefficients[i] == 0 {
			continue
		}
		weight := max(kernel.Dot(s.X.Col(j), residuals)/n/l.Coefficients[i], leastWeight)
		z.Data, z.Cols = append(z.Data, s.X.Col(j)...), z.Cols+1
		column := z.Col(z.Cols - 1)
		if law != nil {
			law.Root(column, s.X.Col(j))
			kernel.Scale(math.Sqrt(n), column)
		}
		kernel.Scale(1/math.Sqrt(n*weight), column)
	}
	if z.Cols == 0 {
		return 0
	}
	if z.Cols > z.Rows {
		z = linalg.Transpose(z)
	}
	return float64(z.Cols) - inverseTrace(linalg.Cross(z, z, 1))
}

// inverseTrace returns tr (I + A)⁻¹ for a positive semidefinite A: the sum of the squares of L⁻¹, for LL' = I + A.
func inverseTrace(a matrix.Dense) (trace float64) {
	var factor linalg.Cholesky
	defer factor.Release()
	factor.Rebuild(a.Cols, 0, func(j int, dst []float64) {
		copy(dst, a.Col(j)[j:])
		dst[0]++
	})
	unit := make([]float64, factor.Size())
	for j := range unit {
		clear(unit)
		unit[j] = 1
		factor.Forward(unit)
		trace += kernel.Dot(unit, unit)
	}
	return trace
}
