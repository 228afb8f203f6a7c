package stats

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"simbench/internal/testkit"
)

func TestSpreadsAreThoseOfR(t *testing.T) {
	x := []float64{2, 9, 4, 1, 30, 7}
	testkit.Near(t, "IQR", IQR(x), 6, 1e-12)
	testkit.Near(t, "mad", MAD(x), 5.1891, 1e-12)
}

// A skewed law, for which the normal theory's s/sqrt(2n) is too small by half.
func TestErrorOfADeviationIsItsDeviationOverSamples(t *testing.T) {
	stream := rand.New(rand.NewPCG(1, 1))
	deviations, errors, sample := make([]float64, 1000), make([]float64, 1000), make([]float64, 1000)
	for k := range deviations {
		for i := range sample {
			sample[i] = stream.ExpFloat64()
		}
		deviations[k], errors[k] = DeviationSE(sample)
	}
	testkit.Near(t, "ratio", stat.Mean(errors, nil)/stat.StdDev(deviations, nil), 1, 0.08)
}
