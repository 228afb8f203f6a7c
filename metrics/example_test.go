package metrics_test

import (
	"fmt"
	"log"
	"math"

	"simbench/designs"
	"simbench/metrics"
	"simbench/param"
)

func ExampleRegister() {
	metrics.Register(metrics.Metric{
		Name:     "worst_error",
		Summary:  "largest error in a coefficient",
		Revision: 1,
		Better:   metrics.Lower,
		Score: func(fit metrics.Fit, truth *metrics.Truth, _ param.Values) (worst float64) {
			for j := range truth.Model.P {
				worst = max(worst, math.Abs(fit.Coefficient(j, 0)-truth.Coefficient(j, 0)))
			}
			return worst
		},
	})

	// A scenario can now list worst_error. This is how the runner would score a fit by it.
	measure, err := metrics.Prepare("worst_error", nil)
	if err != nil {
		log.Fatal(err)
	}
	truth := &metrics.Truth{Replicate: &designs.Replicate{
		Model:  &designs.Model{P: 3},
		Linear: designs.Linear{Columns: []int{0, 1}, Coefficients: []float64{2, -1}, Intercepts: []float64{0}},
	}}
	fit := metrics.Fit{Linear: designs.Linear{Columns: []int{0}, Coefficients: []float64{1.5}, Intercepts: []float64{0}}}
	scores, err := metrics.Score(fit, truth, []metrics.Measure{measure})
	fmt.Println(scores.BySource, err)
	// Output: map[worst_error:1] <nil>
}
