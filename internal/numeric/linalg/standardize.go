package linalg

import (
	"math"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Standardize writes (x - center)/spread to dst, so that dst'dst = n. The center is the mean if centred, else zero.
// A constant x gives zeros and a spread of zero. dst may be x.
func Standardize(dst, x []float64, centred bool) (center, spread float64) {
	n := float64(len(x))
	unit := 1.0
	square := kernel.Dot(x, x)
	if !(square > 1e-250 && square < 1e250) {
		// The squares leave the range of float64: change units by a power of two, which is exact.
		unit = binaryUnit(x)
		kernel.Affine(dst, x, 0, 1/unit)
		x = dst
	}
	if centred {
		center = kernel.Sum(x) / n
	}
	kernel.Affine(dst, x, center, 1)
	spread = math.Sqrt(kernel.Dot(dst, dst) / n)
	if math.Abs(center) > 100*spread {
		// A large offset leaves a rounding error in the mean that is not small beside the spread.
		remainder := kernel.Sum(dst) / n
		kernel.Affine(dst, dst, remainder, 1)
		center += remainder
		spread = math.Sqrt(kernel.Dot(dst, dst) / n)
	}
	const lastPlaces = 4e-16 // about two units in the last place: values this close are equal but for rounding
	if spread <= lastPlaces*math.Abs(center) {
		clear(dst)
		return center * unit, 0
	}
	kernel.Scale(1/spread, dst)
	return center * unit, spread * unit
}

// binaryUnit returns a power of two near the largest |x|, such that its inverse is finite too.
func binaryUnit(x []float64) float64 {
	const widestExponent = 1000
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(max(exponent, -widestExponent), widestExponent))
}

// Standardized returns a copy of x with centred columns and x'x = n.
func Standardized(x matrix.Dense) matrix.Dense {
	z := matrix.New(x.Rows, x.Cols)
	for j := range x.Cols {
		Standardize(z.Col(j), x.Col(j), true)
	}
	return z
}
