package covariance

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	blasimpl "gonum.org/v1/gonum/blas/gonum"
	lapackimpl "gonum.org/v1/gonum/lapack/gonum"
)

// lu factors a small square matrix M in place, with row exchanges. Unlike mat.LU it estimates no condition number and
// allocates nothing, which matters at one factorisation to a pivot.
type lu struct {
	entries []float64 // M by rows, and after factor its L and U
	swaps   []int
}

// factor reports whether M, of order k, is regular.
func (f *lu) factor(k int) bool {
	f.swaps = slices.Grow(f.swaps[:0], k)[:k]
	return k == 0 || lapackimpl.Implementation{}.Dgetf2(k, k, f.entries, k, f.swaps)
}

// solve overwrites x with M⁻¹x.
func (f *lu) solve(x []float64) {
	for i, other := range f.swaps {
		x[i], x[other] = x[other], x[i]
	}
	f.solveTriangle(blas.Lower, blas.NoTrans, blas.Unit, x)
	f.solveTriangle(blas.Upper, blas.NoTrans, blas.NonUnit, x)
}

// solveTransposed overwrites x with M⁻ᵀx.
func (f *lu) solveTransposed(x []float64) {
	f.solveTriangle(blas.Upper, blas.Trans, blas.NonUnit, x)
	f.solveTriangle(blas.Lower, blas.Trans, blas.Unit, x)
	for i, other := range slices.Backward(f.swaps) {
		x[i], x[other] = x[other], x[i]
	}
}

func (f *lu) solveTriangle(triangle blas.Uplo, transpose blas.Transpose, diagonal blas.Diag, x []float64) {
	if k := len(x); k > 0 {
		blasimpl.Implementation{}.Dtrsv(triangle, transpose, diagonal, k, f.entries, k, x, 1)
	}
}
