package metrics

import (
	"math"
	"slices"

	"simbench/param"
)

// selectionMetrics look at which columns a fit selects.
var selectionMetrics = []Metric{
	{Name: "fp", Summary: "false positives: selected columns whose true coefficient is 0", Better: Lower,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return float64(c.fp) })},
	{Name: "fn", Summary: "false negatives: true columns not selected", Better: Lower,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return float64(c.fn) })},
	{Name: "tp", Summary: "true positives: true columns selected", Better: Higher,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return float64(c.tp) })},
	{Name: "tn", Summary: "true negatives: null columns left out", Better: Higher,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return float64(c.tn) })},
	{Name: "fp_fn", Summary: "fp + fn", Better: Lower,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return float64(c.fp + c.fn) })},
	{Name: "fpr", Summary: "fp over the number of null columns", Better: Lower,
		Needs: TrueSupport, Score: counting(counts.fpr)},
	{Name: "fnr", Summary: "fn over the number of true columns", Better: Lower, Needs: TrueSupport | Signal,
		Score: counting(counts.fnr)},
	{Name: "false_rate", Summary: "fpr + fnr", Better: Lower, Needs: TrueSupport | Signal,
		Score: counting(counts.falseRate)},
	{Name: "ratio", Summary: "mean false_rate of one row over that of another, as a method's `ratio` key names them",
		Needs: TrueSupport | Signal, aggregate: byRatio, scoreOf: "false_rate",
		Score: counting(counts.falseRate)},
	{Name: "fdp", Summary: "false discovery proportion: fp over size, and 0 for an empty model", Better: Lower,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return share(c.fp, c.fp+c.tp) })},
	{Name: "f1", Summary: "2 tp / (2 tp + fp + fn)", Better: Higher, Needs: TrueSupport | Signal,
		Score: counting(func(c counts) float64 { return share(2*c.tp, 2*c.tp+c.fp+c.fn) })},
	{Name: "mcc", Summary: "Matthews correlation of the selection with the truth, and 0 where either is constant",
		Better: Higher, Needs: TrueSupport, Score: counting(counts.matthews)},
	{Name: "sens", Summary: "percent of the true columns selected", Better: Higher, Needs: TrueSupport | Signal,
		Score: counting(func(c counts) float64 { return 100 * (1 - c.fnr()) })},
	{Name: "spec", Summary: "percent of the null columns left out", Better: Higher,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return 100 * (1 - c.fpr()) })},
	{Name: "cp", Share: true, Summary: "percent of replicates that select every true column", Better: Higher,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return 100 * indicator(c.fn == 0) })},
	{Name: "hp", Share: true, Summary: "percent of replicates that select exactly the true columns", Better: Higher,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return 100 * indicator(c.fp+c.fn == 0) })},
	{Name: "underfit", Share: true, Summary: "percent of replicates that miss a true column", Better: Lower,
		Needs: TrueSupport, Score: counting(func(c counts) float64 { return 100 * indicator(c.fn > 0) })},
	{Name: "overfit", Share: true, Summary: "percent of replicates that select every true column, and others",
		Better: Lower, Needs: TrueSupport,
		Score: counting(func(c counts) float64 { return 100 * indicator(c.fn == 0 && c.fp > 0) })},
	{Name: "sign_recovery", Share: true, Better: Higher, Score: signRecovery,
		Summary: "share of replicates in which every coefficient has its true sign, zeros included"},
	{Name: "size", Summary: "number of selected columns", Needs: FitOnly, Score: size},
	{Name: "size_sd", Summary: "standard deviation of size over replicates",
		Needs: FitOnly, aggregate: bySD, scoreOf: "size", Score: size},
}

// counts is the confusion table of a selection.
type counts struct{ tp, fp, fn, tn int }

func (t *Truth) count(selected []int) (c counts) {
	for _, j := range selected {
		if _, isTrue := slices.BinarySearch(t.Columns, j); isTrue {
			c.tp++
		}
	}
	c.fp = len(selected) - c.tp
	c.fn = len(t.Columns) - c.tp
	c.tn = t.Model.P - len(t.Columns) - c.fp
	return c
}

func (c counts) fpr() float64       { return share(c.fp, c.fp+c.tn) }
func (c counts) fnr() float64       { return share(c.fn, c.fn+c.tp) }
func (c counts) falseRate() float64 { return c.fnr() + c.fpr() }

func (c counts) matthews() float64 {
	tp, fp, fn, tn := float64(c.tp), float64(c.fp), float64(c.fn), float64(c.tn)
	return (tp*tn - fp*fn) / math.Sqrt(max((tp+fp)*(tp+fn)*(tn+fp)*(tn+fn), 1))
}

// counting makes a Score of a formula in the counts.
func counting(formula func(counts) float64) func(Fit, *Truth, param.Values) float64 {
	return func(fit Fit, truth *Truth, _ param.Values) float64 { return formula(truth.count(fit.Columns)) }
}

func size(fit Fit, _ *Truth, _ param.Values) float64 { return float64(len(fit.Columns)) }

func signRecovery(fit Fit, truth *Truth, _ param.Values) float64 {
	sameSign := func(b, beta float64) bool { return (b > 0) == (beta > 0) && (b < 0) == (beta < 0) }
	sameColumns := slices.Equal(fit.Columns, truth.Columns)
	return indicator(sameColumns && slices.EqualFunc(fit.Coefficients, truth.Coefficients, sameSign))
}
