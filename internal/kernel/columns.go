package kernel

import "simbench/matrix"

// leading lists the first columns, so that the indexed kernels serve runs of columns too.
var leading = func() (cols [1024]int) {
	for j := range cols {
		cols[j] = j
	}
	return cols
}()

// checkColumns does the bounds checks that the assembly cannot.
func checkColumns(a matrix.Dense, cols []int, rows int) {
	last := uint(0)
	for _, j := range cols {
		last = max(last, uint(j))
	}
	if last >= uint(a.Cols) || int(last)*a.Rows+rows > len(a.Data) {
		panic("kernel: column out of range")
	}
}

func from(a matrix.Dense, j int) matrix.Dense {
	return matrix.Dense{Rows: a.Rows, Cols: a.Cols - j, Data: a.Data[j*a.Rows:]}
}

// Dots sets dst[k] = Dot(r, column cols[k] of a).
func Dots(dst []float64, a matrix.Dense, cols []int, r []float64) {
	if len(cols) > 0 {
		checkColumns(a, cols, len(r))
		dots(dst[:len(cols)], a, cols, r)
	}
}

// MulT sets dst = A'r for the first len(dst) columns.
func MulT(dst []float64, a matrix.Dense, r []float64) {
	for j := 0; j < len(dst); j += len(leading) {
		cols := leading[:min(len(leading), len(dst)-j)]
		checkColumns(from(a, j), cols[len(cols)-1:], len(r))
		dots(dst[j:], from(a, j), cols, r)
	}
}

func dots(dst []float64, a matrix.Dense, cols []int, r []float64) {
	grouped := len(cols) &^ 3
	switch formFor(grouped * len(r)) {
	case avx512:
		dotsAVX512(&dst[0], &a.Data[0], a.Rows, &cols[0], grouped, &r[0], len(r))
	case avx2:
		dotsAVX2(&dst[0], &a.Data[0], a.Rows, &cols[0], grouped, &r[0], len(r))
	default:
		grouped = 0
	}
	for k := grouped; k < len(cols); k++ {
		dst[k] = Dot(r, a.Data[cols[k]*a.Rows:])
	}
}

// Combine sets y += Σ weights[k] (column cols[k] of a), over the first len(y) rows, one column after another.
func Combine(y []float64, a matrix.Dense, cols []int, weights []float64) {
	if len(cols) > 0 {
		checkColumns(a, cols, len(y))
		combine(y, a, cols, weights[:len(cols)])
	}
}

// MulAdd sets y += A weights for the first len(weights) columns.
func MulAdd(y []float64, a matrix.Dense, weights []float64) {
	for j := 0; j < len(weights); j += len(leading) {
		cols := leading[:min(len(leading), len(weights)-j)]
		checkColumns(from(a, j), cols[len(cols)-1:], len(y))
		combine(y, from(a, j), cols, weights[j:])
	}
}

func combine(y []float64, a matrix.Dense, cols []int, weights []float64) {
	switch formFor(len(y)) {
	case avx512:
		combineAVX512(&y[0], len(y), &a.Data[0], a.Rows, &cols[0], &weights[0], len(cols))
	case avx2:
		combineAVX2(&y[0], len(y), &a.Data[0], a.Rows, &cols[0], &weights[0], len(cols))
	default:
		for k, j := range cols {
			Axpy(weights[k], a.Data[j*a.Rows:][:len(y)], y)
		}
	}
}
