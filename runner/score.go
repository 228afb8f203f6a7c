package runner

import (
	"context"
	"maps"
	"math"
	"slices"

	"simbench/designs"
	"simbench/methods"
	"simbench/metrics"
	"simbench/results/store"
	"simbench/scenarios"
)

// scorable is a record's fit as the metrics see it, but for its path.
func scorable(plan *methods.Plan, r *store.Record) metrics.Fit {
	return metrics.Fit{
		Linear:    designs.Linear{Columns: r.Columns, Coefficients: r.Coefficients, Intercepts: r.Intercepts},
		Family:    designs.Family(plan.Params().Text("family")),
		Intercept: plan.Params().Bool("intercept"),
		Seconds:   r.Seconds,
	}
}

// score gives a record the scores that it lacks.
func (t *trial) score(ctx context.Context, record *store.Record, fit metrics.Fit) (outcome, error) {
	lacking := slices.DeleteFunc(slices.Clone(t.job.measures), func(m metrics.Measure) bool {
		_, has := record.Scores[m.Source]
		return has
	})
	scores, err := metrics.ScoreContext(ctx, fit, t.truth, lacking)
	if err != nil {
		failed, err := failure(record, scores.Failed, err)
		failed.unscored = record
		return failed, err
	}
	if record.Scores == nil {
		record.Scores = map[string]store.Score{}
	}
	for source, score := range scores.BySource {
		record.Scores[source] = store.Score(score)
	}
	if record.ScoreWarnings == nil {
		record.ScoreWarnings = map[string][]string{}
	}
	maps.Copy(record.ScoreWarnings, scores.Warnings)
	if scores.ROC != nil {
		record.ROC = scores.ROC
	}
	if _, hasCurve := record.Scores["roc"]; hasCurve && t.truth.Model.Provisional() {
		record.TrueSize = len(t.truth.Columns)
	}
	return outcome{Record: record}, nil
}

// rescore scores a stored fit, or runs the row again if a metric asks for what a record does not hold.
func (t *trial) rescore(ctx context.Context, row *scenarios.Row, stored *store.Record) (outcome, error) {
	if stored.Build != buildOf(row) {
		// Another build's fits have been confirmed, but not every score that it gave them.
		stored.Build = buildOf(row)
		stored.Scores, stored.ScoreWarnings, stored.ROC = nil, nil, nil
	}
	isTimed := slices.ContainsFunc(t.job.measures, func(m metrics.Measure) bool { return m.Name == store.TimeScore })
	if isTimed && stored.Seconds == 0 {
		return t.fit(ctx, row)
	}
	needsPath := false
	fit := scorable(row.Plan, stored)
	fit.Supports = func(func([]int) bool) { needsPath = true }
	o, err := t.score(ctx, stored, fit)
	if needsPath && err == nil {
		return t.fit(ctx, row)
	}
	o.unscored, o.rescored = nil, true
	return o, err
}

// trueError returns the function by which a plan may be tuned, or nil if the plan asks for none.
func (t *trial) trueError(plan *methods.Plan) func(methods.Candidate) float64 {
	if plan.OracleMetric() == "" {
		return nil
	}
	measure, err := metrics.Prepare(plan.OracleMetric(), nil)
	if err != nil || measure.Suits(t.truth.Model) != nil {
		return nil // the plan reports that the data lack it
	}
	return func(c methods.Candidate) float64 {
		record := &store.Record{Columns: c.Columns, Coefficients: c.Coefficients, Intercepts: c.Intercepts}
		scores, err := metrics.Score(scorable(plan, record), t.truth, []metrics.Measure{measure})
		if err != nil {
			return math.Inf(1) // it overflows
		}
		return scores.BySource[measure.Source]
	}
}
