package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// The functions below concern null sample correlations with d degrees of freedom: r² ~ Beta(1/2, d/2).

// CorrelationTail is Pr(|r| >= t).
func CorrelationTail(t, d float64) float64 {
	return mathext.RegIncBeta(d/2, 0.5, max(0, (1-t)*(1+t)))
}

// CorrelationCut is the t with Pr(|r| >= t) = tail.
func CorrelationCut(tail, d float64) float64 {
	return math.Sqrt(1 - mathext.InvRegIncBeta(d/2, 0.5, tail))
}

// MaxCorrelationTail approximates Pr(max |r| >= t) over q independent correlations (Gong 2018, formula 2.7).
func MaxCorrelationTail(t, d, q float64) float64 {
	if q == 1 {
		return CorrelationTail(t, d)
	}
	logRate := math.Log(q) + d/2*math.Log1p(-min(t*t, 1)) - math.Log(d/2) - mathext.Lbeta(0.5, d/2) -
		math.Log(-math.Expm1(-2/d*math.Log(q)))/2
	return -math.Expm1(-math.Exp(logRate))
}

// EquicorrelatedTail is Pr(max r >= t) over q covariates with common correlation rho (Gong 2018, formula 2.14,
// corrected): Pr(sqrt(1-rho) M + h W >= t), for a null correlation W and the maximum M of q independent ones.
func EquicorrelatedTail(t, d, q, rho float64) float64 {
	const points = 256
	own := math.Sqrt(max(1-rho, 1e-12))
	h := (math.Sqrt(max(1+(q-1)*rho, 0)) - own) / math.Sqrt(q)
	// Midpoint rule in the angle, with W = sin(angle); the density is negligible beyond 9/sqrt(d).
	reach := min(math.Pi/2, 9/math.Sqrt(d))
	width, total := 2*reach/points, 0.0
	for i := range points {
		sin, cos := math.Sincos(-reach + (float64(i)+0.5)*width)
		x := (t - h*sin) / own
		above := CorrelationTail(math.Abs(x), d) / 2
		if x < 0 {
			above = 1 - above
		}
		total += math.Pow(cos, d-1) * -math.Expm1(q*math.Log1p(-above))
	}
	return min(1, total*width/mathext.Beta(0.5, d/2))
}

// logNormalTail is log Pr(Z > x), also where the probability underflows.
func logNormalTail(x float64) float64 {
	if x < 35 {
		return math.Log(math.Erfc(x/math.Sqrt2) / 2)
	}
	u := 1 / (x * x)
	return -x*x/2 - math.Log(x*math.Sqrt(2*math.Pi)) + math.Log1p(-u*(1-3*u*(1-5*u*(1-7*u))))
}

// TruncatedNormalTail is Pr(Z > z | low < Z < high), for 0 <= low.
func TruncatedNormalTail(z, low, high float64) float64 {
	atZ, atLow, atHigh := logNormalTail(z), logNormalTail(low), logNormalTail(high)
	if !(atHigh < atLow) {
		return 1
	}
	return min(1, max(0, math.Exp(atZ-atLow)*math.Expm1(atHigh-atZ)/math.Expm1(atHigh-atLow)))
}
