package stats

import "math"

// BinomialDeviance is 2 (log(1 + e^η) - yη) for a linear predictor η, written so that no exponential overflows.
func BinomialDeviance(eta, y float64) float64 {
	return 2 * (max(eta, 0) + math.Log1p(math.Exp(-math.Abs(eta))) - y*eta)
}
