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
	// From the normal approximation, Newton's method on the logarithm takes about three steps, where the library's
	// inverse takes dozens and errs in the far tail. Bisection serves the extremes.
	const mostSteps, settled = 6, 1e-9
	t := math.Tanh(-mathext.NormalQuantile(tail/2) / math.Sqrt(d))
	for step := 0; step < mostSteps && t > 0 && t < 1; step++ {
		reached := CorrelationTail(t, d)
		density := 2 * math.Exp((d/2-1)*math.Log1p(-t*t)-mathext.Lbeta(0.5, d/2))
		move := math.Log(reached/tail) * reached / density
		t += move
		if math.Abs(move) < settled*t*(1-t) {
			return t
		}
	}
	low, high := 0.0, 1.0
	for range 53 {
		t = (low + high) / 2
		if CorrelationTail(t, d) > tail {
			low = t
		} else {
			high = t
		}
	}
	return low
}

// MaxCorrelationTail approximates Pr(max |r| >= t) over q independent correlations (Gong 2018, formula 2.7).
func MaxCorrelationTail(t, d, q float64) float64 {
	if q == 1 {
		return CorrelationTail(t, d)
	}
	// The tail is 1 - exp(-rate), with rate = q (1-t²)^(d/2) / (d/2 B(1/2, d/2) sqrt(1 - q^(-2/d))).
	logPower := d / 2 * math.Log1p(-min(t*t, 1))
	logRoot := math.Log(-math.Expm1(-2/d*math.Log(q))) / 2
	logRate := math.Log(q) + logPower - math.Log(d/2) - mathext.Lbeta(0.5, d/2) - logRoot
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
	width := 2 * reach / points
	total := 0.0
	for i := range points {
		sin, cos := math.Sincos(-reach + (float64(i)+0.5)*width)
		density := math.Pow(cos, d-1) // of the angle, times B(1/2, d/2)
		one := upperTail((t-h*sin)/own, d)
		anyOfQ := -math.Expm1(q * math.Log1p(-one)) // 1 - (1 - one)^q
		total += density * anyOfQ
	}
	return min(1, total*width/mathext.Beta(0.5, d/2))
}

// upperTail is Pr(r >= t), for t of either sign.
func upperTail(t, d float64) float64 {
	half := CorrelationTail(math.Abs(t), d) / 2
	if t < 0 {
		return 1 - half
	}
	return half
}
