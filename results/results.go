// Package results reads runs: their summaries, tables, exports and reports, their comparison with published figures,
// and the accuracy gate.
//
// [Open] reads a folder that a run was stored in, and runner.Run returns the same kind of [Run]. In a Go test,
// [Guard] checks a run against a baseline.
package results

import (
	"context"
	"math"
	"slices"

	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Run is the scores of a simulation, complete or not.
type Run struct {
	scores *store.Run
	folder string // where they are stored, if they are

	// A run from Select is a part of a whole one. Which records count is decided by the whole one's manifest.
	whole  *store.Manifest
	narrow *narrowing
}

// Open reads the run that a folder holds, in any released format.
func Open(folder string) (*Run, error) {
	m, err := store.ReadManifest(folder)
	if err != nil {
		return nil, err
	}
	scores, err := store.Load(context.Background(), folder, m, store.Reading{})
	if err != nil {
		return nil, err
	}
	return New(scores, folder), nil
}

// New returns the run behind some scores. Unless these have their details, folder must be where they are stored.
func New(scores *store.Run, folder string) *Run {
	return &Run{scores: scores, folder: folder, whole: scores.Manifest}
}

// withDetails returns the same scores with the tuned values and the counts of selected columns, which take more memory.
func (r *Run) withDetails() (*store.Run, error) {
	if r.folder == "" {
		return r.scores, nil
	}
	return r.reread(store.Reading{Details: true})
}

func (r *Run) reread(reading store.Reading) (*store.Run, error) {
	scores, err := store.Load(context.Background(), r.folder, r.whole, reading)
	if err != nil || r.narrow == nil {
		return scores, err
	}
	return r.narrow.apply(scores), nil
}

// Manifest describes what was run. It must not be modified.
func (r *Run) Manifest() *store.Manifest { return r.scores.Manifest }

// Summary is one number of a table.
type Summary struct {
	Setting, Method, Metric string
	// Mean is over the replicates that have a score, or is their median if the scenario asks for that.
	// It and its standard error are NaN where they are undefined.
	Mean, SE     float64
	Reps, Failed int
	// Values holds the score of each replicate, NaN where there is none. It is nil for a metric without such scores.
	Values []float64
}

// Summaries returns the numbers of the table, by cell, then method, then metric.
func (r *Run) Summaries() (summaries []Summary) {
	for _, e := range summary.Entries(r.scores) {
		s := Summary{
			Setting: e.Setting(), Method: e.Row.Label, Metric: e.Metric.Name,
			Mean: e.Mean, SE: e.SE, Reps: e.Reps, Failed: e.Failed,
		}
		if e.Metric.Aggregate == store.BySummary {
			s.Values = slices.Repeat([]float64{math.NaN()}, e.Row.Replicates)
			copy(s.Values, e.Values)
		}
		summaries = append(summaries, s)
	}
	return summaries
}

// Notes returns what a reader of the table must know: missing work, failures, limits met, truths handed out
// and warnings.
func (r *Run) Notes() []string { return summary.Notes(r.scores) }

// Count returns the numbers of fits that are done, that failed, and that are yet to be computed.
func (r *Run) Count() (done, failed, missing int) {
	tally := r.scores.Tally()
	return tally.Done, tally.Failed, tally.Missing
}

// Failure is a fit that ended in an error, a panic or a time-out.
type Failure struct {
	Setting, Method string
	Replicate       int // from 1
	Error           string
}

// Failures returns the first few failures of each method in each cell.
func (r *Run) Failures() (failures []Failure) {
	for cell, row := range r.scores.Rows() {
		for _, record := range r.scores.Series(row).Failures() {
			failures = append(failures, Failure{cell.Setting, row.Label, record.Replicate, record.Error})
		}
	}
	return failures
}
