package metrics

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"simbench/designs"
	"simbench/internal/files/digest"
	"simbench/internal/system/script"
	"simbench/param"
)

// Measure is a metric with checked parameters, as one scenario asks for it.
type Measure struct {
	Name   string
	Better Direction
	Share  bool
	// Source is the key under which its score is stored: the name, the parameters that are not at their default,
	// and the revision. It is empty if the stored fit is enough.
	Source string
	// Aggregate says how replicates combine, if not by the scenario's summary, in the words of the store's format:
	// sd, ratio, frequency, steps or curve.
	Aggregate string

	metric  Metric
	params  param.Values
	program *script.Program // of one that a script defines
}

// Prepare checks a metric's parameters among the keys of [scoring]. It passes over those of other metrics.
// Errors in the keys are of type *param.Error.
func Prepare(name string, scoring map[string]string) (Measure, error) {
	m, err := Lookup(name)
	if err != nil {
		return Measure{}, err
	}
	own := map[string]string{}
	for _, spec := range m.Params {
		if text, given := scoring[spec.Name]; given {
			own[spec.Name] = text
		}
	}
	params, err := param.Parse(m.Params, own)
	if err != nil {
		return Measure{}, err
	}
	source, err := m.source(params)
	return Measure{
		Name: name, Better: m.Better, Share: m.Share, Source: source, Aggregate: m.aggregate, metric: m, params: params,
	}, err
}

// source spells NAME@PARAMETERS#REVISION, without the parts that are at their default. Stored runs and baselines
// hold these texts, so their form must not change.
func (m Metric) source(params param.Values) (string, error) {
	if m.Score == nil {
		return "", nil
	}
	changed, err := digest.Changed(params)
	var settings []string
	for _, key := range slices.Sorted(maps.Keys(changed)) {
		if len(m.Params) == 1 {
			settings = append(settings, changed[key])
		} else {
			settings = append(settings, key+"="+changed[key])
		}
	}
	source := cmp.Or(m.scoreOf, m.Name)
	if settings != nil {
		source += "@" + strings.Join(settings, " ")
	}
	if m.Revision != 1 {
		source += fmt.Sprint("#", m.Revision)
	}
	return source, err
}

// usualError names, for each of the other families, the metric that takes the place of mse.
var usualError = map[designs.Family]string{
	designs.Binomial: "class_error", designs.Poisson: "deviance", designs.Cox: "concordance",
}

// Suits refuses a model that lacks what the metric needs.
func (m Measure) Suits(model *designs.Model) error {
	remedy := func(usual, field string) string {
		if model.Provisional() {
			return "have generate return " + field
		}
		return usual
	}
	offers := []struct {
		need   Need
		met    bool
		remedy string
	}{
		{TrueCoefficients, model.Simulated, "the true coefficients; " + remedy("add [coefficients]", "beta")},
		{TrueSupport, model.HasSupport || model.Simulated,
			"the true columns; " + remedy("add [coefficients], or support under [design]", "beta or support")},
		{Signal, model.TrueSize > 0 || model.Provisional(), "a non-zero true coefficient; add one"},
		{TestRows, model.Test > 0, "test rows; add test = ROWS under [data]"},
		{GaussianResponse, model.Family == designs.Gaussian, "a Gaussian response; use " + usualError[model.Family]},
		{CoxResponse, model.Family == designs.Cox, `survival times; set family = "cox" under [data]`},
		{BinomialResponse, model.Family == designs.Binomial, `a binomial response; set family = "binomial" under [data]`},
		{Covariance, model.HasCovariance,
			"a known covariance, which real or transformed columns and some designs lack; " +
				remedy("use l2", "covariance")},
		{NoiseLevel, model.HasSigma || model.NoisePrecision.Data != nil,
			"simulated noise of one level; " + remedy("use mse", "sigma")},
		{OneResponse, model.Responses == 1, "a single response; use fp and fn"},
	}
	for _, offer := range offers {
		if m.metric.Needs&offer.need != 0 && !offer.met {
			return fmt.Errorf("%s needs %s, or remove the metric", m.Name, offer.remedy)
		}
	}
	if m.metric.suits == nil {
		return nil
	}
	if lack := m.metric.suits(model); lack != nil {
		return fmt.Errorf("%s needs %v, or remove the metric", m.Name, lack)
	}
	return nil
}

// Scores is what one fit scores.
type Scores struct {
	BySource map[string]float64 // NaN where a score is undefined
	// ROC[t], if roc is among the metrics, is the fewest false positives with which the path holds more than
	// t true columns.
	ROC []int
	// Failed, beside an error, is the source of the metric that failed.
	Failed   string
	Warnings map[string][]string // of scripts, by source, each with its metric's name
}

// Score scores a fit by several measures. A panic in a metric, or an infinite score, comes back as an error.
func Score(fit Fit, truth *Truth, measures []Measure) (Scores, error) {
	return ScoreContext(context.Background(), fit, truth, measures)
}

// ScoreContext is Score with a context, whose cancellation ends a script.
func ScoreContext(ctx context.Context, fit Fit, truth *Truth, measures []Measure) (Scores, error) {
	scores := Scores{BySource: map[string]float64{}, Warnings: map[string][]string{}}
	for _, m := range measures {
		if m.Source == "" {
			continue
		}
		score, warnings, err := m.score(ctx, fit, truth)
		if err != nil {
			return Scores{Failed: m.Source}, err
		}
		scores.BySource[m.Source] = score
		for _, warning := range warnings {
			scores.Warnings[m.Source] = append(scores.Warnings[m.Source], "in the metric "+m.Name+": "+warning)
		}
		if m.Aggregate == byCurve {
			scores.ROC, _ = pathCosts(fit, truth)
		}
	}
	return scores, nil
}

func (m Measure) score(ctx context.Context, fit Fit, truth *Truth) (score float64, warnings []string, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic in the metric %s: %v", m.Name, cause)
		}
	}()
	switch {
	case m.program != nil:
		score, warnings, err = m.scoreByScript(ctx, fit, truth)
		if err != nil {
			err = fmt.Errorf("the metric %s failed: %w", m.Name, err)
		}
		return score, warnings, err
	case m.metric.Needs&Signal != 0 && len(truth.Columns) == 0:
		return math.NaN(), nil, nil // a script may draw an empty truth now and then
	}
	score = m.metric.Score(fit, truth, m.params)
	if math.IsInf(score, 0) {
		return 0, nil, fmt.Errorf("%s overflows", m.Name)
	}
	return score, nil, nil
}
