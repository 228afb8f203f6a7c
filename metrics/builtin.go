package metrics

import (
	"slices"

	"simbench/param"
)

// The ways in which replicates combine, other than by the scenario's summary.
const (
	bySD        = "sd"
	byRatio     = "ratio"
	byFrequency = "frequency"
	bySteps     = "steps"
	byCurve     = "curve"
)

func init() {
	all := slices.Concat(selectionMetrics, estimationMetrics, riskMetrics, predictionMetrics, pathMetrics, otherMetrics)
	for _, m := range all {
		m.Revision = max(m.Revision, 1)
		Register(m)
	}
}

var otherMetrics = []Metric{
	{Name: "frequency", Summary: "percent of replicates that select each variable",
		Needs: FitOnly, aggregate: byFrequency},
	{Name: "p_value", Summary: "the p-value of each test of a sequential rule, by the number of steps before it",
		Needs: FitOnly, aggregate: bySteps},
	{Name: "time", Summary: "seconds that the fit would take alone; the one number that is not reproducible",
		Better: Lower, Needs: FitOnly,
		Score: func(fit Fit, _ *Truth, _ param.Values) float64 { return fit.Seconds }},
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// share is a/b, and 0 when there is nothing to count.
func share(a, b int) float64 { return float64(a) / float64(max(b, 1)) }
