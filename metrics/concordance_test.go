package metrics

import (
	"cmp"
	"math"
	"testing"

	"simbench/designs"
	"simbench/internal/numeric/random"
	"simbench/internal/testkit"
)

func TestConcordanceCountsEveryUsablePair(t *testing.T) {
	for seed := range uint64(20) {
		stream := random.Root(seed).Stream()
		var times, status, risks []float64
		for range 30 {
			times, status = append(times, float64(stream.IntN(8))), append(status, float64(stream.IntN(2)))
			risks = append(risks, float64(stream.IntN(5)))
		}
		var wins, pairs float64
		for i := range times {
			for k := range times {
				if status[i] == 1 && (times[k] > times[i] || times[k] == times[i] && status[k] == 0) {
					wins, pairs = wins+float64(1+cmp.Compare(risks[i], risks[k]))/2, pairs+1
				}
			}
		}
		testkit.Near(t, "concordance", harrell(times, status, risks), wins/pairs, 1e-14)
	}
}

func TestPoissonScoresAgainstTheirDefinitions(t *testing.T) {
	spec := designs.Spec{
		"data": {"n": "9", "p": "2", "test": "300", "family": "poisson"}, "coefficients": {"values": "0.5,-1"},
	}
	fit := Fit{Family: designs.Poisson}
	fit.Linear = designs.Linear{Columns: []int{0}, Coefficients: []float64{0.4}, Intercepts: []float64{0.2}}
	_, replicate := scoreOf(t, "size", fit, spec)
	x1, x2 := replicate.Test().Col(0), replicate.Test().Col(1)
	var deviance, modelError float64
	for i, y := range replicate.Test().Y.Data {
		mean := math.Exp(0.4*x1[i] + 0.2)
		deviance += 2 * (y*math.Log(max(y, 1e-300)/mean) - y + mean) / 300
		modelError += math.Pow(mean-math.Exp(0.5*x1[i]-x2[i]), 2) / 300
	}
	for name, want := range map[string]float64{"deviance": deviance, "model_error": modelError} {
		got, _ := scoreOf(t, name, fit, spec)
		testkit.Near(t, name, got, want, 1e-12)
	}
}
