//go:build !purego

package kernel

// Every arm64 processor has NEON.
func supported() []form { return []form{portable, neon} }

// These take whole groups of eight values, and at least one. Their callers do the rest in Go.

//go:noescape
func sumNEON(sums *[sumLanes]float64, x *float64, n int)

//go:noescape
func dotNEON(sums *[sumLanes]float64, x, y *float64, n int)

// dotsNEON takes four columns.
//
//go:noescape
func dotsNEON(sums *[4][sumLanes]float64, a *float64, stride int, cols *int, r *float64, n int)

//go:noescape
func axpyNEON(a float64, x, y *float64, n int)

//go:noescape
func affineNEON(dst, x *float64, n int, shift, scale float64)

//go:noescape
func deflateNEON(x, v, scales *float64, n int, a, b float64)

//go:noescape
func rotateNEON(x, y *float64, n int, cos, sin float64)

//go:noescape
func combineNEON(y *float64, n int, a *float64, stride int, cols *int, weights *float64, count int)

// belowNEON returns the number of values in the leading groups that hold no |x| >= cut.
//
//go:noescape
func belowNEON(x *float64, n int, cut float64) int

// tileNEON adds to eight rows and four columns of a tile.
//
//go:noescape
func tileNEON(c *float64, cStride int, panel, b *float64, bStride int, cols *int, depth int)

// sketchNEON takes one panel.
//
//go:noescape
func sketchNEON(sums *[sketchPanel]int32, words, r *uint32, pairs int)
