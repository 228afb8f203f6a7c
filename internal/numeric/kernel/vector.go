package kernel

import "math"

// sumLanes is the number of partial sums in a reduction, whatever the vector width.
const sumLanes = 8

// fold adds the partial sums as the assembly does, halving a register: lane l with l+4, then l+2, then l+1.
func fold(s *[sumLanes]float64) float64 {
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}

// formFor keeps empty slices, which have no first element to point at, away from the assembly.
func formFor(n int) form {
	if n == 0 {
		return portable
	}
	return active
}

// neonPart is the number of leading values, of n, that a NEON form takes. The portable loop does the rest.
func neonPart(n int) int {
	if active != neon {
		return 0
	}
	return n &^ (sumLanes - 1)
}

// Sum returns Σ x[i].
func Sum(x []float64) float64 {
	switch formFor(len(x)) {
	case avx512:
		return sumAVX512(&x[0], len(x))
	case avx2:
		return sumAVX2(&x[0], len(x))
	}
	var sums [sumLanes]float64
	done := neonPart(len(x))
	if done > 0 {
		sumNEON(&sums, &x[0], done)
	}
	for i, v := range x[done:] {
		sums[i%sumLanes] += v
	}
	return fold(&sums)
}

// Dot returns Σ x[i] y[i] over the length of x.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	switch formFor(len(x)) {
	case avx512:
		return dotAVX512(&x[0], &y[0], len(x))
	case avx2:
		return dotAVX2(&x[0], &y[0], len(x))
	}
	var sums [sumLanes]float64
	done := neonPart(len(x))
	if done > 0 {
		dotNEON(&sums, &x[0], &y[0], done)
	}
	return finishDot(&sums, x[done:], y[done:])
}

// finishDot adds more products to the partial sums, and folds them.
func finishDot(sums *[sumLanes]float64, x, y []float64) float64 {
	for i, v := range x {
		sums[i%sumLanes] = math.FMA(v, y[i], sums[i%sumLanes])
	}
	return fold(sums)
}

// Norm returns the Euclidean length of x.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// Axpy sets y[i] += a x[i] over the length of x.
func Axpy(a float64, x, y []float64) {
	y = y[:len(x)]
	switch formFor(len(x)) {
	case avx512:
		axpyAVX512(a, &x[0], &y[0], len(x))
	case avx2:
		axpyAVX2(a, &x[0], &y[0], len(x))
	default:
		done := neonPart(len(x))
		if done > 0 {
			axpyNEON(a, &x[0], &y[0], done)
		}
		for i := done; i < len(x); i++ {
			y[i] = math.FMA(a, x[i], y[i])
		}
	}
}

// Affine sets dst[i] = (x[i] - shift) scale. dst may be x.
func Affine(dst, x []float64, shift, scale float64) {
	dst = dst[:len(x)]
	switch formFor(len(x)) {
	case avx512:
		affineAVX512(&dst[0], &x[0], len(x), shift, scale)
	case avx2:
		affineAVX2(&dst[0], &x[0], len(x), shift, scale)
	default:
		done := neonPart(len(x))
		if done > 0 {
			affineNEON(&dst[0], &x[0], done, shift, scale)
		}
		for i := done; i < len(x); i++ {
			dst[i] = (x[i] - shift) * scale
		}
	}
}

// Scale sets x[i] *= a.
func Scale(a float64, x []float64) { Affine(x, x, 0, a) }

// Deflate sets x[i] = (x[i] - a v[i]) (b scales[i]): one column of a rank-one update with rescaling.
func Deflate(x []float64, a float64, v []float64, b float64, scales []float64) {
	v, scales = v[:len(x)], scales[:len(x)]
	switch formFor(len(x)) {
	case avx512:
		deflateAVX512(&x[0], &v[0], &scales[0], len(x), a, b)
	case avx2:
		deflateAVX2(&x[0], &v[0], &scales[0], len(x), a, b)
	default:
		done := neonPart(len(x))
		if done > 0 {
			deflateNEON(&x[0], &v[0], &scales[0], done, a, b)
		}
		for i := done; i < len(x); i++ {
			x[i] = math.FMA(-a, v[i], x[i]) * (b * scales[i])
		}
	}
}

// Rotate sets (x, y) = (cos x + sin y, cos y - sin x).
func Rotate(x, y []float64, cos, sin float64) {
	y = y[:len(x)]
	switch formFor(len(x)) {
	case avx512:
		rotateAVX512(&x[0], &y[0], len(x), cos, sin)
	case avx2:
		rotateAVX2(&x[0], &y[0], len(x), cos, sin)
	default:
		done := neonPart(len(x))
		if done > 0 {
			rotateNEON(&x[0], &y[0], done, cos, sin)
		}
		for i := done; i < len(x); i++ {
			x[i], y[i] = math.FMA(sin, y[i], cos*x[i]), math.FMA(-sin, x[i], cos*y[i])
		}
	}
}

// Multiply sets x[i] *= scales[i].
func Multiply(x, scales []float64) { Deflate(x, 0, scales, 1, scales) }
