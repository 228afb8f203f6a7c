// Command godesign is simbench with one more design and one more metric:
//
//	go run . run hub.toml
package main

import (
	"math"
	"math/rand/v2"

	"simbench/cmd/simbench/cli"
	"simbench/designs"
	"simbench/metrics"
	"simbench/param"
)

// In the hub design x_j = rho x_1 + sqrt(1 - rho²) z_j, for independent standard normal x_1 and z_j.
var hub = designs.Design{
	Name:     "hub",
	Summary:  "every column is tied to the first",
	Revision: 1,
	Params: []param.Spec{
		{Name: "rho", Kind: param.Float, Default: "0.5", Range: "(-1, 1)", Help: "correlation with the first column"},
	},
	New: func(s designs.Setup) (designs.Law, error) {
		rho := s.Float("rho")
		row := func(x []float64, random *rand.Rand) {
			x[0] = random.NormFloat64()
			for j := 1; j < len(x); j++ {
				x[j] = rho*x[0] + math.Sqrt(1-rho*rho)*random.NormFloat64()
			}
		}
		covariance := func(i, j int) float64 {
			switch {
			case i == j:
				return 1
			case i == 0 || j == 0:
				return rho
			}
			return rho * rho
		}
		return designs.Law{Row: row, Covariance: covariance}, nil
	},
}

var largeErrors = metrics.Metric{
	Name:     "large_errors",
	Summary:  "number of coefficients that are off by more than a margin",
	Revision: 1,
	Better:   metrics.Lower,
	Params: []param.Spec{
		{Name: "margin", Kind: param.Float, Default: "0.5", Range: "[0, inf)", Help: "the largest error that is small"},
	},
	Score: func(fit metrics.Fit, truth *metrics.Truth, params param.Values) (count float64) {
		for j := range truth.Model.P {
			if math.Abs(fit.Coefficient(j, 0)-truth.Coefficient(j, 0)) > params.Float("margin") {
				count++
			}
		}
		return count
	},
}

func init() {
	designs.Register(hub)
	metrics.Register(largeErrors)
}

func main() { cli.Main() }
