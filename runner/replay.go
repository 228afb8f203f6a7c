package runner

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"simbench/internal/system/script"
	"simbench/methods"
	"simbench/results/store"
	"simbench/scenarios"
)

// Replayed is one fit that was run alone.
type Replayed struct {
	methods.Result
	Cell   *scenarios.Cell
	Plan   *methods.Plan
	Scores map[string]float64 // those that are defined
	Failed bool
	Error  string // why
}

// Replay runs the scenario's first selected row on one replicate, from 1. With Options.Dir it is a fit of the run
// stored there: it refuses a row that is no longer what was run, and tells Options.Notify if the answer is another.
func Replay(ctx context.Context, s *scenarios.Scenario, replicate int, options Options) (Replayed, error) {
	options.Replicates, options.Workers = 1, 1
	j, err := newJob(s, options)
	if err != nil {
		return Replayed{}, err
	}
	if replicate < 1 {
		return Replayed{}, fmt.Errorf("--replicate %d: replicates are numbered from 1", replicate)
	}
	if err := j.prepare(ctx); err != nil {
		return Replayed{}, err
	}
	for cell, row := range s.Selected() {
		return j.replay(ctx, cell, row, replicate)
	}
	panic("prepare refuses a scenario without a selected row")
}

func (j *job) replay(ctx context.Context, cell *scenarios.Cell, row *scenarios.Row, replicate int) (Replayed, error) {
	stored, err := j.storedFit(ctx, cell, row, replicate)
	if err != nil {
		return Replayed{}, err
	}
	pool := &script.Pool{Echo: j.Echo, Pins: j.scripts.pins}
	defer pool.Close()
	ctx = pool.Attach(ctx)
	trial, err := j.newTrial(ctx, task{cell: cell, replicate: replicate, rows: []*scenarios.Row{row}})
	if err != nil {
		return Replayed{}, err
	}
	defer trial.release()
	record, err := trial.fit(ctx, row)
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return Replayed{}, err
	}
	if stored != nil && !stored.Agrees(&store.Record{Status: record.Status, Scores: record.Scores}) {
		j.Notify(fmt.Sprintf("this fit differs from the one stored in %s, so the method, or something that it uses, "+
			"has changed since", j.Dir))
	}
	replayed := Replayed{Result: record.result, Cell: cell, Plan: row.Plan, Scores: map[string]float64{}}
	replayed.Failed, replayed.Error = record.Status == store.Failed, record.Error
	replayed.Warnings = record.Warnings
	for _, source := range slices.Sorted(maps.Keys(record.ScoreWarnings)) {
		replayed.Warnings = append(replayed.Warnings, record.ScoreWarnings[source]...)
	}
	for source, score := range record.Scores {
		if !math.IsNaN(float64(score)) {
			name, _, _ := strings.Cut(source, "#") // without the metric's revision
			replayed.Scores[name] = float64(score)
		}
	}
	return replayed, nil
}

// storedFit returns the status and the scores that the folder holds of a fit, or nil if it holds none.
func (j *job) storedFit(
	ctx context.Context, cell *scenarios.Cell, row *scenarios.Row, replicate int,
) (*store.Record, error) {
	if j.Dir == "" {
		return nil, nil
	}
	m, err := store.ReadManifest(j.Dir)
	if err != nil || m.Seed != j.scenario.Seed {
		return nil, err
	}
	for storedCell, storedRow := range m.Rows() {
		if storedCell.Setting != cell.Setting || storedRow.Label != row.Label {
			continue
		}
		if storedRow.Key != j.keyOf(cell, row) {
			return nil, fmt.Errorf("%s cannot be replayed as %s holds it, since its revision, its data, a package or a "+
				"file that it loads has changed; restore that, or replay the scenario in place of the folder", row.Label, j.Dir)
		}
		run, err := store.Load(ctx, j.Dir, m, store.Reading{})
		if err != nil {
			return nil, err
		}
		return recordOf(run, storedRow, replicate), nil
	}
	return nil, nil
}

func recordOf(run *store.Run, row *store.Row, replicate int) *store.Record {
	series := run.Series(row)
	record := &store.Record{Status: series.Status(replicate), Scores: map[string]store.Score{}}
	if record.Status == "" {
		return nil
	}
	for _, metric := range run.Metrics {
		if values := series.Values(metric); replicate <= len(values) {
			record.Scores[metric.Source] = store.Score(values[replicate-1])
		}
	}
	return record
}
