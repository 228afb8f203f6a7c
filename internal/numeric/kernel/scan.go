package kernel

import (
	"math"
	"slices"
)

// spill is the room beyond its result that a scan may overwrite.
const spill = 8

// Above returns, in dst's memory if it is large enough, the positions of the non-zero entries with |x| >= cut.
func Above(dst []int, x []float64, cut float64) []int {
	dst = slices.Grow(dst[:0], len(x)+spill)
	cut = max(cut, math.SmallestNonzeroFloat64) // so that zeros never pass
	switch formFor(len(x)) {
	case avx512:
		return dst[:aboveAVX512(&dst[:1][0], &x[0], len(x), cut)]
	case avx2:
		return dst[:aboveAVX2(&dst[:1][0], &x[0], len(x), cut)]
	}
	for first := nextGroup(x, 0, cut); first < len(x); first = nextGroup(x, first+sumLanes, cut) {
		for i := first; i < min(first+sumLanes, len(x)); i++ {
			if math.Abs(x[i]) >= cut {
				dst = append(dst, i)
			}
		}
	}
	return dst
}

// AboveSum is Above for x + a v. work, which is as long as x, may be overwritten.
func AboveSum(dst []int, x []float64, a float64, v []float64, cut float64, work []float64) []int {
	v = v[:len(x)]
	dst = slices.Grow(dst[:0], len(x)+spill)
	cut = max(cut, math.SmallestNonzeroFloat64)
	switch formFor(len(x)) {
	case avx512:
		return dst[:aboveSumAVX512(&dst[:1][0], &x[0], a, &v[0], len(x), cut)]
	case avx2:
		return dst[:aboveSumAVX2(&dst[:1][0], &x[0], a, &v[0], len(x), cut)]
	}
	copy(work, x)
	Axpy(a, v, work)
	return Above(dst, work, cut)
}

// nextGroup lets NEON pass over the groups of eight values that hold no |x| >= cut.
func nextGroup(x []float64, first int, cut float64) int {
	ahead := neonPart(len(x) - first)
	if ahead > 0 {
		return first + belowNEON(&x[first], ahead, cut)
	}
	return first
}

// Collect appends to dst the magnitudes of the non-zero entries with |x| >= cut. dst may be x[:0].
func Collect(dst, x []float64, cut float64) []float64 {
	dst, _ = Between(dst, x, cut, math.Inf(1))
	return dst
}

// Between is Collect for the magnitudes below top, which must be positive. It counts those from top up.
func Between(dst, x []float64, cut, top float64) (_ []float64, beyond int) {
	held := len(dst)
	found := 0 // by the assembly, which writes past len(dst)
	dst = slices.Grow(dst, len(x)+spill)
	cut = max(cut, math.SmallestNonzeroFloat64)
	switch formFor(len(x)) {
	case avx512:
		found, beyond = betweenAVX512(&dst[:held+1][held], &x[0], len(x), cut, top)
	case avx2:
		found, beyond = betweenAVX2(&dst[:held+1][held], &x[0], len(x), cut, top)
	default:
		for _, v := range x {
			size := math.Abs(v)
			switch {
			case size >= top:
				beyond++
			case size >= cut:
				dst = append(dst, size)
			}
		}
	}
	return dst[:len(dst)+found], beyond
}
