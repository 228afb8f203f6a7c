package kernel

import (
	"math"

	"simbench/matrix"
)

// leading lists the first columns, so that the indexed kernels serve runs of columns too.
var leading = func() (cols [1024]int) {
	for j := range cols {
		cols[j] = j
	}
	return cols
}()

// checkColumn does the bounds check that the assembly cannot, for the last column that it will read.
func checkColumn(a *matrix.Dense, last uint, rows int) {
	if last >= uint(a.Cols) || int(last)*a.Rows+rows > len(a.Data) {
		panic("kernel: column out of range")
	}
}

// lastOf is the largest column number. Being unsigned, it is out of range if any number is negative.
func lastOf(cols []int) (last uint) {
	for _, j := range cols {
		last = max(last, uint(j))
	}
	return last
}

// Dots sets dst[k] = Dot(r, column cols[k] of a).
func Dots(dst []float64, a matrix.Dense, cols []int, r []float64) {
	if len(cols) > 0 {
		checkColumn(&a, lastOf(cols), len(r))
		dots(dst[:len(cols)], a.Data, a.Rows, cols, r)
	}
}

// MulT sets dst = A'r for the first len(dst) columns.
func MulT(dst []float64, a matrix.Dense, r []float64) {
	for j := 0; j < len(dst); j += len(leading) {
		checkColumn(&a, uint(len(dst)-1), len(r))
		count := min(len(leading), len(dst)-j)
		dots(dst[j:], a.Data[j*a.Rows:], a.Rows, leading[:count], r)
	}
}

func dots(dst, a []float64, stride int, cols []int, r []float64) {
	const group = 4 // the assembly takes this many columns at a time, and leaves the rest to Dot
	grouped := len(cols) &^ (group - 1)
	switch formFor(grouped * len(r)) {
	case avx512:
		dotsAVX512(&dst[0], &a[0], stride, &cols[0], grouped, &r[0], len(r))
	case avx2:
		dotsAVX2(&dst[0], &a[0], stride, &cols[0], grouped, &r[0], len(r))
	case neon:
		done := neonPart(len(r))
		for k := 0; k < grouped; k += group {
			var sums [group][sumLanes]float64
			if done > 0 {
				dotsNEON(&sums, &a[0], stride, &cols[k], &r[0], done)
			}
			for c := range sums {
				dst[k+c] = finishDot(&sums[c], r[done:], a[cols[k+c]*stride+done:])
			}
		}
	default:
		grouped = 0
	}
	for k := grouped; k < len(cols); k++ {
		dst[k] = Dot(r, a[cols[k]*stride:])
	}
}

// Combine sets y += Σ weights[k] (column cols[k] of a), over the first len(y) rows, one column after another.
func Combine(y []float64, a matrix.Dense, cols []int, weights []float64) {
	if len(cols) > 0 {
		checkColumn(&a, lastOf(cols), len(y))
		combine(y, a.Data, a.Rows, cols, weights[:len(cols)])
	}
}

// MulAdd sets y += A weights for the first len(weights) columns.
func MulAdd(y []float64, a matrix.Dense, weights []float64) {
	for j := 0; j < len(weights); j += len(leading) {
		checkColumn(&a, uint(len(weights)-1), len(y))
		count := min(len(leading), len(weights)-j)
		combine(y, a.Data[j*a.Rows:], a.Rows, leading[:count], weights[j:])
	}
}

// combine takes long columns a few at a time, since the processor reads ahead in only so many places.
func combine(y, a []float64, stride int, cols []int, weights []float64) {
	const long, few = 192, 8
	for len(y) > long && len(cols) > few {
		combineAll(y, a, stride, cols[:few], weights)
		cols, weights = cols[few:], weights[few:]
	}
	combineAll(y, a, stride, cols, weights)
}

func combineAll(y, a []float64, stride int, cols []int, weights []float64) {
	switch formFor(len(y)) {
	case avx512:
		combineAVX512(&y[0], len(y), &a[0], stride, &cols[0], &weights[0], len(cols))
	case avx2:
		combineAVX2(&y[0], len(y), &a[0], stride, &cols[0], &weights[0], len(cols))
	default:
		done := neonPart(len(y))
		if done > 0 {
			combineNEON(&y[0], done, &a[0], stride, &cols[0], &weights[0], len(cols))
		}
		rest := y[done:]
		for k, j := range cols {
			for i, v := range a[j*stride+done:][:len(rest)] {
				rest[i] = math.FMA(weights[k], v, rest[i])
			}
		}
	}
}
