package metrics

import (
	"math"
	"sort"

	"simbench/param"
)

// pathMetrics look at the whole path, whatever the tuning rule chose from it.
var pathMetrics = []Metric{
	{Name: "path_exact", Share: true,
		Summary: "share of replicates in which some fit on the path has exactly the true support",
		Better:  Higher, Needs: TrueSupport | OneResponse, Score: exactOnPath},
	{Name: "tpr_at_budget", Summary: "highest true positive rate along the path with at most fp_budget false positives",
		Better: Higher, Needs: TrueSupport | Signal | OneResponse, Score: rateAtBudget,
		Params: []param.Spec{
			{Name: "fp_budget", Kind: param.Float, Range: "[0, inf)",
				Help: "false positives allowed in tpr_at_budget; 2.5 times the true size if absent"},
		}},
	{Name: "min_model_size", Better: Lower, Needs: TrueSupport | OneResponse, Score: leastCoveringSize,
		Summary: "size of the smallest model on the path, or in the whole ranking of sis or holp, " +
			"that holds every true column; " +
			"p if none does"},
	{Name: "roc", Summary: "true against false positive rate along the path, for `export` and `report`",
		Needs: TrueSupport | Signal | OneResponse, aggregate: byCurve,
		Score: func(fit Fit, truth *Truth, _ param.Values) float64 { return rateWithin(math.Inf(1), fit, truth) }},
}

func exactOnPath(fit Fit, truth *Truth, _ param.Values) float64 {
	for support := range fit.Supports {
		if len(support) == len(truth.Columns) && truth.count(support).fn == 0 {
			return 1
		}
	}
	return 0
}

func leastCoveringSize(fit Fit, truth *Truth, _ param.Values) float64 {
	least := truth.Model.P
	for support := range fit.Supports {
		if truth.count(support).fn == 0 {
			least = min(least, len(support))
		}
	}
	if fit.Ranking != nil {
		ranking := fit.Ranking()
		covering := sort.Search(len(ranking)+1, func(size int) bool { return truth.count(ranking[:size]).fn == 0 })
		if covering <= len(ranking) {
			least = min(least, covering)
		}
	}
	return float64(least)
}

// pathCosts returns, for t = 0, 1, ..., the fewest false positives with which the path holds more than t true
// columns. A method with a single fit has no path.
func pathCosts(fit Fit, truth *Truth) (costs []int, hasPath bool) {
	fits := 0
	for support := range fit.Supports {
		c := truth.count(support)
		for t := range c.tp {
			if t == len(costs) {
				costs = append(costs, c.fp)
			}
			costs[t] = min(costs[t], c.fp)
		}
		fits++
	}
	if fits < 2 {
		return nil, false
	}
	return costs, true
}

// rateAtBudget defaults to the guideline of Cho and Fryzlewicz (2012).
func rateAtBudget(fit Fit, truth *Truth, params param.Values) float64 {
	if params.Has("fp_budget") {
		return rateWithin(params.Float("fp_budget"), fit, truth)
	}
	return rateWithin(2.5*float64(len(truth.Columns)), fit, truth)
}

// rateWithin is the highest true positive rate with at most so many false positives.
func rateWithin(budget float64, fit Fit, truth *Truth) float64 {
	costs, hasPath := pathCosts(fit, truth)
	if !hasPath {
		return math.NaN()
	}
	reached := 0
	for _, falsePositives := range costs {
		if float64(falsePositives) <= budget {
			reached++
		}
	}
	return share(reached, len(truth.Columns))
}
