// Package metrics turns a fit and the truth into numbers.
package metrics

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/designs"
	"simbench/internal/text/suggest"
	"simbench/param"
)

// Params are the keys of [scoring].
var Params = []param.Spec{
	{Name: "fp_budget", Kind: param.Float, Range: "[0, inf)", Help: "false positives allowed in tpr_at_budget; 2.5 times the true size if absent"},
	{Name: "violate_below", Kind: param.Int, Default: "1", Range: "[0, inf)", Help: "a fit with fewer columns counts as a violation in violate"},
}

// need is something that a metric requires of the scenario.
type need int

const (
	truth need = 1 << iota
	signal
	testRows
	gaussian
	binomial
	covariance
	noiseLaw
	oneResponse
)

// Metric is one kind of number.
type Metric struct {
	Name, Summary string
	Better        string // "lower", "higher", or empty if neither is
	// Aggregate says how replicates combine, if not by the scenario's summary: sd, ratio, frequency, steps or curve.
	Aggregate string
	// Source names the stored score behind the metric; empty if the stored fit is enough.
	Source string

	needs   need
	setting string // the [scoring] key that enters the score
	score   func(*Scoring) float64
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// share is a/b, and 0 when there is nothing to count.
func share(a, b int) float64 { return float64(a) / float64(max(b, 1)) }

func size(s *Scoring) float64      { return float64(len(s.fit.Columns)) }
func fnr(s *Scoring) float64       { return share(s.fn, s.fn+s.tp) }
func fpr(s *Scoring) float64       { return share(s.fp, s.model.P-s.fn-s.tp) }
func falseRate(s *Scoring) float64 { return fnr(s) + fpr(s) }

const lower, higher = "lower", "higher"

// All lists every metric.
var All = []Metric{
	{Name: "fp", Summary: "false positives: selected columns whose true coefficient is 0", Better: lower, needs: truth,
		score: func(s *Scoring) float64 { return float64(s.fp) }},
	{Name: "fn", Summary: "false negatives: true columns not selected", Better: lower, needs: truth,
		score: func(s *Scoring) float64 { return float64(s.fn) }},
	{Name: "fp_fn", Summary: "fp + fn", Better: lower, needs: truth, score: func(s *Scoring) float64 { return float64(s.fp + s.fn) }},
	{Name: "fpr", Summary: "fp over the number of null columns", Better: lower, needs: truth, score: fpr},
	{Name: "fnr", Summary: "fn over the number of true columns", Better: lower, needs: truth | signal, score: fnr},
	{Name: "false_rate", Summary: "fpr + fnr", Better: lower, needs: truth | signal, score: falseRate},
	{Name: "fdp", Summary: "false discovery proportion: fp over size, and 0 for an empty model", Better: lower, needs: truth,
		score: func(s *Scoring) float64 { return share(s.fp, s.fp+s.tp) }},
	{Name: "f1", Summary: "2 tp / (2 tp + fp + fn)", Better: higher, needs: truth | signal,
		score: func(s *Scoring) float64 { return share(2*s.tp, 2*s.tp+s.fp+s.fn) }},
	{Name: "sens", Summary: "percent of the true columns selected", Better: higher, needs: truth | signal,
		score: func(s *Scoring) float64 { return 100 * (1 - fnr(s)) }},
	{Name: "spec", Summary: "percent of the null columns left out", Better: higher, needs: truth,
		score: func(s *Scoring) float64 { return 100 * (1 - fpr(s)) }},
	{Name: "cp", Summary: "percent of replicates that select every true column", Better: higher, needs: truth,
		score: func(s *Scoring) float64 { return 100 * indicator(s.fn == 0) }},
	{Name: "hp", Summary: "percent of replicates that select exactly the true columns", Better: higher, needs: truth,
		score: func(s *Scoring) float64 { return 100 * indicator(s.fp+s.fn == 0) }},
	{Name: "sign_recovery", Summary: "share of replicates in which every coefficient has its true sign, zeros included", Better: higher,
		needs: truth, score: (*Scoring).signRecovery},
	{Name: "size", Summary: "number of selected columns", score: size},
	{Name: "size_sd", Summary: "standard deviation of size over replicates", Aggregate: "sd", Source: "size", score: size},
	{Name: "l2", Summary: "length of the coefficient error, on the original scale, without the intercept", Better: lower, needs: truth,
		score: func(s *Scoring) float64 { return math.Sqrt(s.squaredError()) }},
	{Name: "l2_sq", Summary: "the square of l2", Better: lower, needs: truth, score: (*Scoring).squaredError},
	{Name: "relative_risk", Summary: "(b - β)'Σ(b - β) / β'Σβ, exact from the design's covariance: 0 is perfect, 1 the empty model", Better: lower,
		needs: truth | signal | covariance, score: (*Scoring).relativeRisk},
	{Name: "mse", Summary: "mean squared error on the test rows, noise included", Better: lower, needs: testRows | gaussian,
		score: func(s *Scoring) float64 { return s.meanSquare(s.fit.Linear) }},
	{Name: "ols_mse", Summary: "mse after a least-squares refit of the selected columns", Better: lower, needs: testRows | gaussian, score: (*Scoring).refitError},
	{Name: "weighted_rmse", Summary: "sqrt(trace(R Ω R') / (rows × responses)), for test residuals R and the errors' true precision Ω", Better: lower,
		needs: testRows | gaussian | noiseLaw, score: (*Scoring).weightedError},
	{Name: "class_error", Summary: "share of test rows on the wrong side of probability 0.5", Better: lower, needs: testRows | binomial, score: (*Scoring).classError},
	{Name: "ratio", Summary: "mean false_rate of one row over that of another, as a method's `ratio` key names them", Aggregate: "ratio",
		Source: "false_rate", needs: truth | signal, score: falseRate},
	{Name: "violate", Summary: "share of replicates in which the fit's support and signs violate the irrepresentable condition", needs: oneResponse,
		setting: "violate_below", score: (*Scoring).violation},
	{Name: "eta", Summary: "1 less the irrepresentable statistic of the true support: positive when the lasso can recover it",
		needs: truth | signal | oneResponse, score: func(s *Scoring) float64 { return 1 - s.irrepresentable(s.replicate.Linear) }},
	{Name: "path_exact", Summary: "share of replicates in which some fit on the path has exactly the true support", Better: higher,
		needs: truth | oneResponse, score: (*Scoring).exactOnPath},
	{Name: "tpr_at_budget", Summary: "highest true positive rate along the path with at most fp_budget false positives", Better: higher,
		needs: truth | signal | oneResponse, setting: "fp_budget", score: (*Scoring).rateAtBudget},
	{Name: "roc", Summary: "true against false positive rate along the path, for `export` and `report`", Aggregate: "curve",
		needs: truth | signal | oneResponse, score: (*Scoring).traceROC},
	{Name: "frequency", Summary: "percent of replicates that select each variable", Aggregate: "frequency"},
	{Name: "p_value", Summary: "the p-value of each test of a sequential rule, by the number of steps before it", Aggregate: "steps"},
	{Name: "time", Summary: "seconds that the fit would take alone; the one number that is not reproducible", Better: lower,
		score: func(s *Scoring) float64 { return s.fit.Seconds }},
}

// Names lists the metrics' names.
func Names() []string {
	var names []string
	for _, m := range All {
		names = append(names, m.Name)
	}
	return names
}

// Find returns a metric, with the name under which these scoring settings store it.
func Find(name string, settings param.Values) (Metric, error) {
	i := slices.Index(Names(), name)
	if i < 0 {
		return Metric{}, fmt.Errorf("unknown metric %q; %s", name, suggest.Among(name, Names()))
	}
	m := All[i]
	if m.Source == "" && m.score != nil {
		m.Source = m.Name
	}
	if value := settings.Changed()[m.setting]; value != "" {
		m.Source += "@" + value
	}
	return m, nil
}

// Suits refuses a model that lacks what the metric needs.
func (m Metric) Suits(model *designs.Model) error {
	for _, c := range []struct {
		need   need
		has    bool
		remedy string
	}{
		{truth, model.Simulated, "the true coefficients; add [coefficients]"},
		{signal, model.TrueSize > 0, "a non-zero true coefficient; add one"},
		{testRows, model.Test > 0, "test rows; add test = ROWS under [data]"},
		{gaussian, !model.Binomial, "a Gaussian response; use class_error"},
		{binomial, model.Binomial, `a binomial response; set family = "binomial" under [data]`},
		{covariance, model.HasCovariance, "a known covariance, which real, rescaled and sign columns lack; use l2"},
		{noiseLaw, model.HasSigma || model.NoisePrecision.Data != nil, "simulated noise; use mse"},
		{oneResponse, model.Responses == 1, "a single response; use fp and fn"},
	} {
		if m.needs&c.need != 0 && !c.has {
			return fmt.Errorf("%s needs %s, or remove the metric", m.Name, c.remedy)
		}
	}
	return nil
}
