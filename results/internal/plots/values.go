package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"simbench/internal/text/charts"
	"simbench/internal/text/words"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// metricFacts is what a figure knows of a built-in metric beyond what a run stores.
type metricFacts struct {
	title          string
	floor, ceiling float64
}

var unbounded = math.Inf(1)

// knownMetrics holds the built-in metrics. A bound holds only where the data keep to it, since a program may have
// registered another metric under the same name.
var knownMetrics = map[string]metricFacts{
	"fp": {"false positives", 0, unbounded}, "fn": {"false negatives", 0, unbounded},
	"tp": {"true positives", 0, unbounded}, "tn": {"true negatives", 0, unbounded},
	"fp_fn": {"false positives + false negatives", 0, unbounded},
	"fpr":   {"false positive rate", 0, 1}, "fnr": {"false negative rate", 0, 1},
	"false_rate": {"sum of the two false rates", 0, 2}, "ratio": {"ratio of false rates", 0, unbounded},
	"fdp": {"false discovery proportion", 0, 1}, "f1": {"F1 score", 0, 1}, "mcc": {"Matthews correlation", -1, 1},
	"sens": {"sensitivity (%)", 0, 100}, "spec": {"specificity (%)", 0, 100},
	"cp": {"coverage of the true model (%)", 0, 100}, "hp": {"exact recovery (%)", 0, 100},
	"underfit": {"underfitting (%)", 0, 100}, "overfit": {"overfitting (%)", 0, 100},
	"sign_recovery": {"sign recovery", 0, 1},
	"size":          {"model size", 0, unbounded}, "size_sd": {"standard deviation of the model size", 0, unbounded},
	"l1": {"L1 error", 0, unbounded}, "l2": {"L2 error", 0, unbounded}, "l2_sq": {"squared L2 error", 0, unbounded},
	"relative_risk": {"relative risk", 0, unbounded}, "model_error": {"model error", 0, unbounded},
	"in_sample_error":     {"in-sample error", 0, unbounded},
	"relative_test_error": {"relative test error", 1, unbounded},
	"pve":                 {"proportion of variance explained", -unbounded, 1},
	"violate":             {"violation of the irrepresentable condition", 0, 1},
	"eta":                 {"irrepresentable margin", -unbounded, 1},
	"mse":                 {"test MSE", 0, unbounded}, "ols_mse": {"test MSE after a refit", 0, unbounded},
	"weighted_rmse": {"weighted RMSE", 0, unbounded}, "class_error": {"classification error", 0, 1},
	"deviance": {"test deviance", 0, unbounded}, "concordance": {"concordance", 0, 1}, "auc": {"AUC", 0, 1},
	"path_exact":     {"exact recovery on the path", 0, 1},
	"tpr_at_budget":  {"true positive rate within the budget", 0, 1},
	"min_model_size": {"smallest covering model", 0, unbounded},
	"frequency":      {"selection frequency (%)", 0, 100}, "p_value": {"p-value", 0, 1},
	"time": {"time (s)", 0, unbounded},
}

// Title is what a figure calls a metric.
func (p *Plotter) Title(m store.Metric) string {
	title := m.Name
	if facts, known := knownMetrics[m.Name]; known && m.Definition == "" {
		title = facts.title
	}
	if m.RelativeTo != "" {
		title += " relative to " + m.RelativeTo
	}
	return cmp.Or(p.names[m.Name], title)
}

// bounds returns the range of the data's metric. One that is not built in is taken to keep the sign that it has.
func bounds(data []datum) (floor, ceiling float64) {
	least, most, trueSize := unbounded, -unbounded, 0
	for _, d := range data {
		for _, v := range summary.Defined(append(slices.Clip(d.Values), d.Mean)) {
			least, most = min(least, v), max(most, v)
		}
		trueSize = max(trueSize, d.Cell.TrueSize)
	}
	metric := data[0].Metric
	facts, known := knownMetrics[metric.Name]
	switch {
	case !known || metric.Definition != "" || metric.RelativeTo != "":
		facts = metricFacts{floor: 0, ceiling: unbounded}
	case (metric.Name == "fn" || metric.Name == "tp") && trueSize > 0:
		facts.ceiling = float64(trueSize)
	}
	if least < facts.floor {
		facts.floor = -unbounded
	}
	if most > facts.ceiling {
		facts.ceiling = unbounded
	}
	return facts.floor, facts.ceiling
}

// Scale says how numbers are placed on an axis.
type Scale string

// The scales.
const (
	Automatic  Scale = ""
	Linear     Scale = "linear"
	Log        Scale = "log"
	Categories Scale = "categories" // for x only
)

// reach returns the ends of a datum's error bar.
func (d datum) reach() (low, high float64) { return d.Mean - 2*d.SE, d.Mean + 2*d.SE }

// valueAxis returns the one axis on which all panels show the data, with their error bars and some further values.
// It stays within the metric's range, and the bars end where it does.
func (p *Plotter) valueAxis(data []datum, further []float64, scale Scale) (*charts.Axis, error) {
	points, ends := summary.Defined(further), []float64{}
	floor, ceiling := bounds(data)
	for _, d := range data {
		low, high := d.reach()
		points, ends = append(points, d.Mean), append(ends, max(low, floor), min(high, ceiling))
	}
	slices.Sort(points)
	title := p.Title(data[0].Metric)
	switch {
	case scale == Log && points[0] <= 0:
		return nil, fmt.Errorf("%s is %g somewhere, which a logarithmic scale cannot show; use a linear one",
			data[0].Metric.Name, points[0])
	case scale == Log || scale == Automatic && ceiling == unbounded && isFlattened(points):
		nearEnds := filtered(ends, func(end float64) bool { return end > points[0]/2 })
		return charts.CoveringLog(title, slices.Concat(points, nearEnds)), nil
	}
	axis := charts.Covering(title, slices.Concat(points, ends))
	if points[0] >= floor {
		axis.Min = max(axis.Min, floor)
	}
	if axis.Max == axis.Min { // all values are at the floor
		axis.Max++
	}
	return axis, nil
}

// isFlattened reports whether on a linear scale most of some ascending, positive values would be lost near zero.
func isFlattened(values []float64) bool {
	const wideRange, squeezed = 15, 10
	least, median, most := values[0], values[len(values)/2], values[len(values)-1]
	return least > 0 && most >= wideRange*least && most >= squeezed*median
}

// summaryWords says what the marks of some data are: "the mean of 100 replicates".
func (p *Plotter) summaryWords(data []datum) string {
	counts := distinct(data, func(d datum) int { return d.Reps })
	replicates := words.Count(counts[0], "replicate")
	if len(counts) > 1 {
		replicates = fmt.Sprintf("%d to %d replicates", slices.Min(counts), slices.Max(counts))
	}
	m := data[0].Metric
	if m.Aggregate == store.BySummary || m.Aggregate == store.BySteps {
		return fmt.Sprintf("the %s of %s", p.run.SummaryOf(m), replicates)
	}
	return "an estimate from " + replicates
}

// pointWords explains points and their error bars.
func (p *Plotter) pointWords(data []datum) string {
	if !slices.ContainsFunc(data, func(d datum) bool { return d.SE > 0 }) {
		return "Each point is " + p.summaryWords(data) + "."
	}
	return "Each point is " + p.summaryWords(data) + ", and its bar extends two standard errors to either side."
}

func directionWords(m store.Metric) string {
	return map[store.Direction]string{store.Lower: "Lower is better.", store.Higher: "Higher is better."}[m.Better]
}
