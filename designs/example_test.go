package designs_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"simbench/designs"
	"simbench/param"
)

// In the design "twins", each even column is the one before it plus a little noise.
func ExampleRegister() {
	designs.Register(designs.Design{
		Name:     "twins",
		Summary:  "pairs of columns with correlation rho",
		Revision: 1,
		Params:   []param.Spec{{Name: "rho", Kind: param.Float, Default: "0.9", Range: "(-1, 1)", Help: "inside a pair"}},
		New: func(s designs.Setup) (designs.Law, error) {
			rho := s.Float("rho")
			return designs.Law{
				Row: func(x []float64, random *rand.Rand) {
					for j := range x {
						x[j] = random.NormFloat64()
						if j%2 == 1 {
							x[j] = rho*x[j-1] + math.Sqrt(1-rho*rho)*x[j]
						}
					}
				},
				Covariance: func(i, j int) float64 {
					switch {
					case i == j:
						return 1
					case i/2 == j/2:
						return rho
					}
					return 0
				},
			}, nil
		},
	})

	model, err := designs.Compile(designs.Spec{
		"data":         {"n": "50", "p": "4"},
		"design":       {"kind": "twins", "rho": "0.5"},
		"coefficients": {"values": "1,1"},
		"noise":        {"snr": "3"},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	replicate, err := model.Draw(1, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d x %d, sigma %.2f\n", replicate.X.Rows, replicate.X.Cols, replicate.Sigma)
	// Output: 50 x 4, sigma 1.00
}
