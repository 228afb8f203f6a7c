//go:build !arm64 || purego

package kernel

// The NEON forms are never selected here; these declarations let the dispatching code compile.
var (
	sumNEON     func(sums *[sumLanes]float64, x *float64, n int)
	dotNEON     func(sums *[sumLanes]float64, x, y *float64, n int)
	dotsNEON    func(sums *[4][sumLanes]float64, a *float64, stride int, cols *int, r *float64, n int)
	axpyNEON    func(a float64, x, y *float64, n int)
	affineNEON  func(dst, x *float64, n int, shift, scale float64)
	deflateNEON func(x, v, scales *float64, n int, a, b float64)
	rotateNEON  func(x, y *float64, n int, cos, sin float64)
	combineNEON func(y *float64, n int, a *float64, stride int, cols *int, weights *float64, count int)
	belowNEON   func(x *float64, n int, cut float64) int
	tileNEON    func(c *float64, cStride int, panel, b *float64, bStride int, cols *int, depth int)
	sketchNEON  func(sums *[sketchPanel]int32, words, r *uint32, pairs int)
)
