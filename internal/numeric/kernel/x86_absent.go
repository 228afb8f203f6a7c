//go:build !amd64 || purego

package kernel

// The x86 forms are never selected here; these declarations let the dispatching code compile.
var (
	prefetch                     func(x *float64, n int)
	prefetchAt                   func(x *float64, places *int, n int)
	sumAVX2, sumAVX512           func(x *float64, n int) float64
	dotAVX2, dotAVX512           func(x, y *float64, n int) float64
	dotsAVX2, dotsAVX512         func(dst, a *float64, stride int, cols *int, count int, r *float64, n int)
	axpyAVX2, axpyAVX512         func(a float64, x, y *float64, n int)
	affineAVX2, affineAVX512     func(dst, x *float64, n int, shift, scale float64)
	deflateAVX2, deflateAVX512   func(x, v, scales *float64, n int, a, b float64)
	rotateAVX2, rotateAVX512     func(x, y *float64, n int, cos, sin float64)
	combineAVX2, combineAVX512   func(y *float64, n int, a *float64, stride int, cols *int, weights *float64, count int)
	factorAVX2, factorAVX512     func(a *float64, stride, n, count int, pivots *float64)
	aboveAVX2, aboveAVX512       func(dst *int, x *float64, n int, cut float64) int
	aboveSumAVX2, aboveSumAVX512 func(dst *int, x *float64, a float64, v *float64, n int, cut float64) int
	betweenAVX2, betweenAVX512   func(dst, x *float64, n int, cut, top float64) (found, beyond int)
	tileAVX2, tileAVX512         func(c *float64, cStride int, panel, b *float64, bStride int, cols *int, depth, keep int)
	expAVX2, expAVX512           func(dst, x *float64, n int, constants *float64)
	sketchAVX2, sketchAVX512     func(dst, gains *float64, count int, words, r *uint32, pairs, slack int)
)
