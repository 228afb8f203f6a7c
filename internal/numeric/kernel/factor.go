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
	checkColumn(&a, uint(j+panelCols-1), rows)
	// The assembly treats the entries above the panel's diagonal as any others, so they are put back.
	corner := func(c int) *[panelCols]float64 { return (*[panelCols]float64)(a.Data[(j+c)*a.Rows+j:]) }
	before := [panelCols][panelCols]float64{*corner(0), *corner(1), *corner(2), *corner(3)}
	if active == avx512 {
		factorAVX512(&a.Data[j], a.Rows, rows-j, j, &pivots[0])
	} else {
		factorAVX2(&a.Data[j], a.Rows, rows-j, j, &pivots[0])
	}
	for c := range panelCols {
		for i := range c {
			corner(c)[i] = before[c][i]
		}
	}
	return pivots
}
