package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"simbench/internal/system/script"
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
	drawn  float64 // the fingerprint of a script's data
}

func (j *job) newTrial(ctx context.Context, t task) (*trial, error) {
	r, err := t.cell.Model.DrawContext(ctx, j.scenario.Seed, t.replicate)
	var drawn float64
	if err == nil && r.Model.Provisional() {
		drawn, err = j.checkDrawn(t, r)
	}
	switch {
	case err != nil && t.cell.Setting != "":
		return nil, fmt.Errorf("%w (in the cell %s)", err, t.cell.Setting)
	case err != nil:
		return nil, err
	}
	data := &methods.Data{X: r.X, Y: r.Y, Stream: r.Stream, Names: r.Model.Names}
	if r.Model.Validation > 0 {
		data.Validation = &methods.Holdout{Col: r.Validation().Col, Y: r.Validation().Y}
	}
	if r.Model.HasSupport || r.Model.HasSigma || r.Model.HasCovariance {
		coefficients := methods.Candidate{Columns: r.Columns, Coefficients: r.Coefficients, Intercepts: r.Intercepts}
		data.Truth = &methods.Truth{Candidate: coefficients, Sigma: r.Sigma}
	}
	if r.Model.HasCovariance {
		data.Truth.Covariance = &methods.Covariance{
			Matrix: r.Covariance, NotNormal: r.Model.HeavyRows, Shared: j.derived.of(r.Model.SameCovariance),
		}
	}
	return &trial{j, t.cell, t.replicate, data, &metrics.Truth{Replicate: r}, drawn}, nil
}

// derived holds what methods have derived from the latest covariance. That may be large, and cells run in order.
type derived struct {
	mutex      sync.Mutex
	covariance string
	work       *sync.Map
}

func (d *derived) of(covariance string) *sync.Map {
	if covariance == "" {
		return nil
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.covariance != covariance {
		d.covariance, d.work = covariance, &sync.Map{}
	}
	return d.work
}

func (t *trial) release() {
	t.data.Release()
	t.truth.Release()
}

// outcome is what became of one fit.
type outcome struct {
	*store.Record // a failure is part of it
	// unscored is the fit itself if a metric failed on it, so that it need not be computed again.
	unscored *store.Record
	rescored bool // it is a stored fit
	result   methods.Result
}

// fit runs and scores one row. Its error is one that must end the run.
func (t *trial) fit(ctx context.Context, row *scenarios.Row) (outcome, error) {
	record := &store.Record{Key: t.job.keyOf(t.cell, row), Replicate: t.number, Build: buildOf(row)}
	if t.data.Truth != nil {
		t.data.Truth.Error = t.trueError(row.Plan)
	}
	result, err := row.Plan.Fit(ctx, t.data)
	if err != nil {
		return failure(record, "", err)
	}
	t.describe(record, result)
	fit := scorable(row.Plan, record)
	fit.Supports, fit.Ranking = result.Supports, result.Ranking
	o, err := t.score(ctx, record, fit)
	o.result = result
	return o, err
}

// describe puts a result into its record.
func (t *trial) describe(record *store.Record, result methods.Result) {
	record.Status, record.Seconds = result.Status.String(), result.Elapsed.Seconds()
	record.Draw, record.Notes = t.drawn, result.Notes
	record.Columns, record.Coefficients, record.Intercepts = result.Columns, result.Coefficients, result.Intercepts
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
	for _, warning := range t.truth.Warnings {
		record.Warnings = append(record.Warnings, "in the design: "+portable(warning))
	}
	for _, warning := range result.Warnings {
		record.Warnings = append(record.Warnings, portable(warning))
	}
}

// failure is the outcome of an error in a fit or, if a source is given, in that metric. A script that has changed is
// no failure of the fit that its key stands for.
func failure(fit *store.Record, source string, cause error) (outcome, error) {
	if errors.Is(cause, script.ErrChanged) {
		return outcome{}, cause
	}
	return outcome{Record: &store.Record{
		Key: fit.Key, Replicate: fit.Replicate, Build: fit.Build,
		Status: store.Failed, Error: portable(cause.Error()), FailedScore: source,
	}}, nil
}

// portable leaves the working folder out of the paths in a message, such as a script's traceback.
func portable(message string) string {
	if folder, err := os.Getwd(); err == nil && filepath.Dir(folder) != folder {
		return strings.ReplaceAll(message, folder+string(filepath.Separator), "")
	}
	return message
}
