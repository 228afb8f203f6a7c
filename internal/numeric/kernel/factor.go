package kernel

import (
	"math"

	"simbench/matrix"
)

// panelCols is the number of columns of a factor that one call of the assembly completes.
const panelCols = 4

// Factor overwrites the first size columns of a symmetric matrix's lower triangle, down to the given number of rows,
// with those of its Cholesky factor. It stops at the first pivot that is not above floor, and returns the number of
// columns completed; the later ones are then spoilt. work needs size values.
func Factor(a matrix.Dense, rows, size int, floor float64, work []float64) (completed int) {
	if size == 0 {
		return 0
	}
	checkColumn(&a, uint(size-1), rows)
	for active >= avx2 && completed+panelCols <= min(size, rows) {
		for _, pivot := range factorPanel(a, rows, completed) {
			if !(pivot > floor) {
				return completed
			}
			completed++
		}
	}
	for j := completed; j < size; j++ {
		// L[j:, j] = (A[j:, j] - L[j:, :j] L[j, :j]') / sqrt(pivot); the pivot is the difference's first entry.
		column, row := a.Col(j)[j:rows], work[:j]
		for k := range row {
			row[k] = -a.Data[k*a.Rows+j]
		}
		MulAdd(column, matrix.Dense{Rows: a.Rows, Cols: j, Data: a.Data[j:]}, row)
		if !(column[0] > floor) {
			return j
		}
		Scale(1/math.Sqrt(column[0]), column)
	}
	return size
}

// factorPanel does the same for some columns from j on, reading the earlier ones once for all of them.
func factorPanel(a matrix.Dense, rows, j int) (pivots [panelCols]float64) {
	// The assembly treats the entries above the panel's diagonal as any others, so they are put back.
	corner, stride := a.Data[j*a.Rows+j:], a.Rows
	b, c, d := corner[stride:][:1], corner[2*stride:][:2], corner[3*stride:][:3]
	b0, c0, c1, d0, d1, d2 := b[0], c[0], c[1], d[0], d[1], d[2]
	if active == avx512 {
		factorAVX512(&a.Data[j], stride, rows-j, j, &pivots[0])
	} else {
		factorAVX2(&a.Data[j], stride, rows-j, j, &pivots[0])
	}
	b[0], c[0], c[1], d[0], d[1], d[2] = b0, c0, c1, d0, d1, d2
	return pivots
}
