package metrics

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"simbench/internal/designs"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/param"
)

// Fit is what is scored.
type Fit struct {
	designs.Linear
	Logistic, Intercept bool
	Supports            iter.Seq[[]int] // along the path
	Seconds             float64
}

// Scoring scores the fits of one replicate.
type Scoring struct {
	model     *designs.Model
	replicate *designs.Replicate
	settings  param.Values
	standardX matrix.Dense

	// The fit being scored.
	fit        Fit
	tp, fp, fn int
	roc        []int
}

// NewScoring prepares to score fits of a replicate.
func NewScoring(model *designs.Model, replicate *designs.Replicate, settings param.Values) *Scoring {
	return &Scoring{model: model, replicate: replicate, settings: settings}
}

// Score returns each metric's score by its Source, NaN where the fit has none. If roc is among the metrics,
// roc[t] is the fewest false positives with which the path holds more than t true columns.
func (s *Scoring) Score(fit Fit, metrics []Metric) (scores map[string]float64, roc []int, err error) {
	s.fit, s.roc = fit, nil
	s.tp = s.hits(fit.Columns)
	s.fp, s.fn = len(fit.Columns)-s.tp, len(s.replicate.Columns)-s.tp
	scores = map[string]float64{}
	for _, m := range metrics {
		if m.score != nil {
			if scores[m.Source] = m.score(s); math.IsInf(scores[m.Source], 0) {
				return nil, nil, fmt.Errorf("%s overflows", m.Name)
			}
		}
	}
	return scores, s.roc, nil
}

func (s *Scoring) hits(columns []int) (count int) {
	for _, j := range columns {
		if _, found := slices.BinarySearch(s.replicate.Columns, j); found {
			count++
		}
	}
	return count
}

// response returns the coefficients of response k on the given columns.
func response(l designs.Linear, k int, columns []int) []float64 {
	values := make([]float64, len(columns))
	for i, j := range columns {
		if at, found := slices.BinarySearch(l.Columns, j); found {
			values[i] = l.Coefficients[at*len(l.Intercepts)+k]
		}
	}
	return values
}

// errorSize adds a quadratic form of b - β over the responses.
func (s *Scoring) errorSize(fit designs.Linear, form func(columns []int, weights []float64) float64) (total float64) {
	columns := slices.Compact(slices.Sorted(slices.Values(slices.Concat(fit.Columns, s.replicate.Columns))))
	for k := range s.model.Responses {
		difference := response(fit, k, columns)
		kernel.Axpy(-1, response(s.replicate.Linear, k, columns), difference)
		total += form(columns, difference)
	}
	return total
}

func (s *Scoring) squaredError() float64 {
	return s.errorSize(s.fit.Linear, func(_ []int, d []float64) float64 { return kernel.Dot(d, d) })
}

func (s *Scoring) relativeRisk() float64 {
	return s.errorSize(s.fit.Linear, s.replicate.Variance) / s.errorSize(designs.Linear{}, s.replicate.Variance)
}

func (s *Scoring) signRecovery() float64 {
	return indicator(s.fp+s.fn == 0 && slices.EqualFunc(s.fit.Coefficients, s.replicate.Coefficients, func(b, beta float64) bool {
		return (b > 0) == (beta > 0) && (b < 0) == (beta < 0)
	}))
}

func (s *Scoring) residuals(fit designs.Linear) matrix.Dense {
	test := s.replicate.Test()
	residuals := fit.Predict(test.Col, test.Y.Rows)
	kernel.Axpy(-1, test.Y.Data, residuals.Data)
	return residuals
}

func (s *Scoring) meanSquare(fit designs.Linear) float64 {
	r := s.residuals(fit).Data
	return kernel.Dot(r, r) / float64(len(r))
}

func (s *Scoring) weightedError() float64 {
	if s.model.NoisePrecision.Data == nil {
		return math.Sqrt(s.meanSquare(s.fit.Linear)) / s.replicate.Sigma
	}
	r := s.residuals(s.fit.Linear)
	return math.Sqrt(kernel.Dot(linalg.Times(r, s.model.NoisePrecision).Data, r.Data)/float64(len(r.Data))) / s.replicate.Sigma
}

func (s *Scoring) classError() float64 {
	test, boundary, wrong := s.replicate.Test(), 0.5, 0
	if s.fit.Logistic {
		boundary = 0
	}
	for i, eta := range s.fit.Predict(test.Col, test.Y.Rows).Data {
		if (eta > boundary) != (test.Y.Data[i] == 1) {
			wrong++
		}
	}
	return share(wrong, len(test.Y.Data))
}

// refitError gives a column that depends linearly on earlier ones the coefficient zero.
func (s *Scoring) refitError() float64 {
	x, m := linalg.Gather(s.replicate.X, s.fit.Columns), s.model.Responses
	centers, spreads, y := make([]float64, x.Cols), make([]float64, x.Cols), make([]float64, x.Rows)
	for i := range x.Cols {
		centers[i], spreads[i] = linalg.Standardize(x.Col(i), x.Col(i), s.fit.Intercept)
	}
	refit := designs.Linear{Columns: s.fit.Columns, Coefficients: make([]float64, x.Cols*m), Intercepts: make([]float64, m)}
	for k := range m {
		mean, spread := linalg.Standardize(y, s.replicate.Y.Col(k), s.fit.Intercept)
		regression := linalg.NewRegression(x, y)
		for i := range x.Cols {
			regression.Add(i)
		}
		for at, b := range regression.Coefficients() {
			i := regression.Columns[at]
			refit.Coefficients[i*m+k] = b * spread / spreads[i]
			mean -= refit.Coefficients[i*m+k] * centers[i]
		}
		refit.Intercepts[k] = mean
	}
	return s.meanSquare(refit)
}

func (s *Scoring) irrepresentable(l designs.Linear) float64 {
	if s.standardX.Data == nil {
		s.standardX = linalg.Standardized(s.replicate.X)
	}
	return linalg.Irrepresentable(s.standardX, l.Columns, l.Coefficients)
}

func (s *Scoring) violation() float64 {
	return indicator(len(s.fit.Columns) < s.settings.Int("violate_below") || s.irrepresentable(s.fit.Linear) >= 1)
}

// costs returns, for t = 0, 1, ..., the fewest false positives with which the path holds more than t true columns.
// A method with a single fit has no path.
func (s *Scoring) costs() (costs []int, hasPath bool) {
	fits := 0
	for support := range s.fit.Supports {
		tp := s.hits(support)
		for t := range tp {
			if t == len(costs) {
				costs = append(costs, math.MaxInt)
			}
			costs[t] = min(costs[t], len(support)-tp)
		}
		fits++
	}
	return costs, fits > 1
}

func (s *Scoring) exactOnPath() float64 {
	for support := range s.fit.Supports {
		if len(support) == len(s.replicate.Columns) && s.hits(support) == len(support) {
			return 1
		}
	}
	return 0
}

func (s *Scoring) rateAtBudget() float64 {
	costs, hasPath := s.costs()
	if !hasPath {
		return math.NaN()
	}
	budget := 2.5 * float64(len(s.replicate.Columns))
	if s.settings.Has("fp_budget") {
		budget = s.settings.Float("fp_budget")
	}
	return share(len(slices.DeleteFunc(costs, func(fp int) bool { return float64(fp) > budget })), len(s.replicate.Columns))
}

// traceROC keeps the curve, and scores the true positive rate at its end.
func (s *Scoring) traceROC() float64 {
	costs, hasPath := s.costs()
	if !hasPath {
		return math.NaN()
	}
	s.roc = costs
	return share(len(costs), len(s.replicate.Columns))
}
