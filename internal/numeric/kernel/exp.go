package kernel

import "math"

// expConstants is laid out for the assembly.
var expConstants = struct {
	low, high, log2E, rounder, ln2High, ln2Low float64
	series                                     [14]float64 // 1/13! down to 1/0!
}{
	low: -1023 * math.Ln2, high: 1024 * math.Ln2, log2E: math.Log2E,
	rounder: 0x1.8p52 + 1023, // adding it leaves the nearest integer, with an exponent's bias, in the low bits
	ln2High: 0x1.62e42fefa39efp-1, ln2Low: math.Ln2 - 0x1.62e42fefa39efp-1,
	series: [...]float64{
		1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040,
		1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
	},
}

// Exp sets dst[i] = e^x[i] to about a unit in the last place. That is 0 below -708.7, and infinite above 709.4.
// dst may be x.
func Exp(dst, x []float64) {
	dst = dst[:len(x)]
	switch formFor(len(x)) {
	case avx512:
		expAVX512(&dst[0], &x[0], len(x), &expConstants.low)
	case avx2:
		expAVX2(&dst[0], &x[0], len(x), &expConstants.low)
	default:
		for i, v := range x {
			dst[i] = exp(v)
		}
	}
}

// exp is 2^k e^r, for the k nearest to x/log 2 and the rest r.
func exp(x float64) float64 {
	c := &expConstants
	x = min(max(x, c.low), c.high)
	rounded := math.FMA(x, c.log2E, c.rounder)
	k := rounded - c.rounder
	r := math.FMA(-k, c.ln2Low, math.FMA(-k, c.ln2High, x))
	sum := c.series[0]
	for _, term := range c.series[1:] {
		sum = math.FMA(sum, r, term)
	}
	return sum * math.Float64frombits(math.Float64bits(rounded)<<52)
}
