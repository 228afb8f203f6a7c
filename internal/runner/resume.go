package runner

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"simbench/internal/results"
	"simbench/internal/scenario"
)

// resume returns the stored fits that can stand. previous is the run so far, if this is a further batch.
func (j *Job) resume(ctx context.Context, previous *results.Run, writer *results.Writer) (*results.Run, error) {
	manifest := j.Manifest()
	if j.Folder == "" || j.Fresh {
		if previous == nil {
			return results.NewRun(manifest), nil
		}
		previous.Expect(manifest)
		return previous, nil
	}
	run, err := j.load(manifest)
	if err != nil {
		return nil, err
	}
	if run.Damaged > 0 && previous == nil && run.Total().Missing > 0 {
		j.Notify(fmt.Sprintf("%s holds %d damaged records, which are not counted", j.Folder, run.Damaged))
	}
	stale, err := j.staleSources(ctx, run)
	if err != nil || len(stale) == 0 {
		return run, err
	}
	j.Notify(fmt.Sprintf("%d rows were stored by a build that gives other answers; recomputing them", len(stale)))
	for _, discard := range stale {
		if err := writer.Write(discard); err != nil {
			return nil, err
		}
	}
	return j.load(manifest)
}

func (j *Job) load(manifest *results.Manifest) (run *results.Run, err error) {
	run = results.NewRun(manifest)
	run.Damaged, err = results.Scan(j.Folder, func(record *results.Record) error {
		if !j.RetryFailed || record.Status != results.Failed {
			run.Add(record)
		}
		return nil
	})
	return run, err
}

// staleSources guards against a method that changed without a new revision. For each row and each other build that
// stored fits of it, it replays one, and returns a record that discards that build's if the answers differ.
func (j *Job) staleSources(ctx context.Context, run *results.Run) (stale []*results.Record, err error) {
	var tasks []task
	samples := map[string][]results.Record{}
	for c, cell := range j.Scenario.Cells {
		byReplicate := map[int][]*scenario.Row{}
		for r, row := range cell.Rows {
			stored := &run.Cells[c].Rows[r]
			if row.Replicates == 0 || samples[stored.Key] != nil {
				continue
			}
			for build, sample := range run.Series(stored).Samples {
				if build != Build() {
					samples[stored.Key] = append(samples[stored.Key], sample)
					byReplicate[sample.Replicate] = slices.Compact(append(byReplicate[sample.Replicate], row))
				}
			}
		}
		for _, replicate := range slices.Sorted(maps.Keys(byReplicate)) {
			tasks = append(tasks, task{cell, replicate, byReplicate[replicate]})
		}
	}
	err = j.execute(ctx, slices.Values(tasks), func(replayed *results.Record) error {
		for _, sample := range samples[replayed.Key] {
			if sample.Replicate == replayed.Replicate && !sample.Agrees(replayed) {
				stale = append(stale, &results.Record{Key: sample.Key, Build: sample.Build, Status: results.Discarded})
			}
		}
		return nil
	})
	return stale, err
}
