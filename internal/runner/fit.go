package runner

import (
	"context"
	"crypto/sha256"
	"fmt"

	"simbench/internal/designs"
	"simbench/internal/metrics"
	"simbench/internal/results"
	"simbench/internal/scenario"
	"simbench/methods"
)

// keyOf identifies the records of a row by all that they depend on.
func keyOf(s *scenario.Scenario, cell *scenario.Cell, row *scenario.Row) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d\n%s\n%s", s.Seed, cell.Model.Identity, row.Identity))
	return fmt.Sprintf("%x", sum[:10])
}

// trial is one replicate with the work that its fits share.
type trial struct {
	scenario  *scenario.Scenario
	cell      *scenario.Cell
	number    int
	replicate *designs.Replicate
	input     *methods.Data
	scoring   *metrics.Scoring
}

func newTrial(s *scenario.Scenario, cell *scenario.Cell, number int) *trial {
	r := cell.Model.Draw(s.Seed, number)
	input := &methods.Data{X: r.X, Y: r.Y, Stream: r.Stream}
	if cell.Model.Validation > 0 {
		input.Validation = &methods.Holdout{Col: r.Validation().Col, Y: r.Validation().Y}
	}
	if cell.Model.Simulated {
		input.Truth = &methods.Truth{Sigma: r.Sigma,
			Candidate: methods.Candidate{Columns: r.Columns, Coefficients: r.Coefficients, Intercepts: r.Intercepts}}
	}
	return &trial{s, cell, number, r, input, metrics.NewScoring(cell.Model, r, s.Scoring)}
}

func (t *trial) release() {
	t.input.Release()
	t.replicate.Release()
}

// fit runs and scores one row. A failure is part of the record.
func (t *trial) fit(ctx context.Context, row *scenario.Row) (*results.Record, methods.Result) {
	record := &results.Record{Key: keyOf(t.scenario, t.cell, row), Replicate: t.number, Build: Build(), Status: results.Failed}
	fit, err := row.Plan.Fit(ctx, t.input)
	var scores map[string]float64
	if err == nil {
		scores, record.ROC, err = t.scoring.Score(metrics.Fit{
			Linear:   designs.Linear{Columns: fit.Columns, Coefficients: fit.Coefficients, Intercepts: fit.Intercepts},
			Logistic: row.Plan.Params().Text("family") == "binomial", Intercept: row.Plan.Params().Bool("intercept"), Supports: fit.Supports, Seconds: fit.Elapsed.Seconds(),
		}, t.scenario.Metrics)
	}
	if err != nil {
		record.Error = err.Error()
		return record, fit
	}
	record.Status, record.Scores = fit.Status.String(), map[string]results.Score{}
	record.Columns, record.Coefficients, record.Intercepts = fit.Columns, fit.Coefficients, fit.Intercepts
	for name, score := range scores {
		record.Scores[name] = results.Score(score)
	}
	for _, step := range fit.Steps {
		record.PValues = append(record.PValues, step.PValue)
	}
	return record, fit
}

// Replay runs one fit alone.
func Replay(ctx context.Context, s *scenario.Scenario, choice scenario.Choice, replicate int) (*results.Record, methods.Result) {
	t := newTrial(s, choice.Cell, replicate)
	defer t.release()
	return t.fit(ctx, choice.Row)
}
