package runner

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"simbench/designs"
	"simbench/methods"
	"simbench/metrics"
	"simbench/results/store"
	"simbench/scenarios"
)

// trial is one replicate with the work that its fits share.
type trial struct {
	job    *job
	cell   *scenarios.Cell
	number int
	data   *methods.Data
	truth  *metrics.Truth
}

func (j *job) newTrial(cell *scenarios.Cell, number int) (*trial, error) {
	r, err := cell.Model.Draw(j.scenario.Seed, number)
	if err != nil {
		return nil, err
	}
	data := &methods.Data{X: r.X, Y: r.Y, Stream: r.Stream}
	if cell.Model.Validation > 0 {
		data.Validation = &methods.Holdout{Col: r.Validation().Col, Y: r.Validation().Y}
	}
	if cell.Model.Simulated {
		coefficients := methods.Candidate{Columns: r.Columns, Coefficients: r.Coefficients, Intercepts: r.Intercepts}
		data.Truth = &methods.Truth{Candidate: coefficients, Sigma: r.Sigma}
	}
	return &trial{j, cell, number, data, &metrics.Truth{Replicate: r}}, nil
}

func (t *trial) release() {
	t.data.Release()
	t.truth.Release()
}

// fit runs and scores one row. A failure is part of the record.
func (t *trial) fit(ctx context.Context, row *scenarios.Row) (*store.Record, methods.Result) {
	record := &store.Record{Key: t.job.keyOf(t.cell, row), Replicate: t.number, Build: buildOf(row), Status: store.Failed}
	result, err := row.Plan.Fit(ctx, t.data)
	if err != nil {
		record.Error = portable(err.Error())
		return record, result
	}
	scores, err := metrics.Score(scored(row.Plan, result), t.truth, t.job.scenario.Metrics)
	if err != nil {
		record.Error, record.FailedScore = err.Error(), scores.Failed
		return record, result
	}
	record.Status = result.Status.String()
	record.Columns, record.Coefficients, record.Intercepts = result.Columns, result.Coefficients, result.Intercepts
	record.Scores, record.ROC = map[string]store.Score{}, scores.ROC
	for source, score := range scores.BySource {
		record.Scores[source] = store.Score(score)
	}
	for _, limit := range result.Limits {
		stored := store.Limit{Status: limit.Status.String(), Cause: limit.Cause, Remedy: limit.Remedy}
		record.Limits = append(record.Limits, stored)
	}
	for _, settings := range result.Tuned {
		record.Tuned = append(record.Tuned, settings)
	}
	for _, step := range result.Steps {
		record.PValues = append(record.PValues, step.PValue)
	}
	return record, result
}

// portable leaves the working folder out of the paths in a message, such as a script's traceback.
func portable(message string) string {
	if folder, err := os.Getwd(); err == nil && filepath.Dir(folder) != folder {
		return strings.ReplaceAll(message, folder+string(filepath.Separator), "")
	}
	return message
}

// scored is a result as the metrics see it.
func scored(plan *methods.Plan, r methods.Result) metrics.Fit {
	return metrics.Fit{
		Linear:    designs.Linear{Columns: r.Columns, Coefficients: r.Coefficients, Intercepts: r.Intercepts},
		Family:    designs.Family(plan.Params().Text("family")),
		Intercept: plan.Params().Bool("intercept"),
		Supports:  r.Supports,
		Seconds:   r.Elapsed.Seconds(),
	}
}
