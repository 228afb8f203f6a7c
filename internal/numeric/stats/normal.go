package stats

import "math"

// TruncatedNormalTail is Pr(Z > z | low < Z < high), for 0 <= low.
func TruncatedNormalTail(z, low, high float64) float64 {
	atZ, atLow, atHigh := logNormalTail(z), logNormalTail(low), logNormalTail(high)
	if !(atHigh < atLow) { // an empty interval is no evidence
		return 1
	}
	// (S(z) - S(high)) / (S(low) - S(high)) for the upper tail S, in ratios that cannot underflow.
	tail := math.Exp(atZ-atLow) * math.Expm1(atHigh-atZ) / math.Expm1(atHigh-atLow)
	return min(1, max(0, tail))
}

// logNormalTail is log Pr(Z > x), also where the probability underflows.
func logNormalTail(x float64) float64 {
	if x < 35 {
		return math.Log(math.Erfc(x/math.Sqrt2) / 2)
	}
	// Mills' series, with u = 1/x²: Pr(Z > x) = φ(x)/x (1 - u + 3u² - 15u³ + 105u⁴ - ...).
	u := 1 / (x * x)
	return -x*x/2 - math.Log(x*math.Sqrt(2*math.Pi)) + math.Log1p(-u*(1-3*u*(1-5*u*(1-7*u))))
}
