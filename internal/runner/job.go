// Package runner plans a scenario's fits, runs them in parallel and streams their records to the store.
package runner

import (
	"context"
	"errors"

	"simbench/internal/results"
	"simbench/internal/scenario"
	"simbench/internal/system/limits"
)

// Job is a scenario with the way to run it.
type Job struct {
	Scenario *scenario.Scenario
	Folder   string // of the store; empty keeps nothing
	Workers  int
	Limits   limits.Limits

	Shard, Shards int // Shard counts from 1; Shards is 0 for the whole work
	Fresh         bool
	RetryFailed   bool
	AllowScripts  bool
	Precision     Precision

	Command string   // recorded in the manifest
	With    []string // likewise

	Notify func(message string)
	// Progress is told how many fits are to come, and returns the function to call after each.
	Progress func(fits int) (step func())

	interpreters map[string]string
}

// Run computes what the store lacks, and returns the selected rows' scores. Prepare must have passed.
func (j *Job) Run(ctx context.Context) (run *results.Run, err error) {
	writer := &results.Writer{Folder: j.Folder}
	defer func() { err = errors.Join(err, writer.Close()) }()
	for {
		if err := j.Announce(); err != nil {
			return nil, err
		}
		if run, err = j.resume(ctx, run, writer); err != nil {
			return nil, err
		}
		count := 0
		for t := range j.missing(run) {
			count += len(t.rows)
		}
		step := j.Progress(count)
		err := j.execute(ctx, j.missing(run), func(record *results.Record) error {
			if j.Folder != "" {
				if err := writer.Write(record); err != nil {
					return err
				}
			}
			run.Add(record)
			step()
			return nil
		})
		if err != nil || !j.extend(run) {
			return run, err
		}
	}
}

// missing yields the work that the run lacks. Shards take the replicates of all cells in turn, so that each gets
// an equal share of every cell, whatever is done already.
func (j *Job) missing(run *results.Run) func(func(task) bool) {
	return func(yield func(task) bool) {
		turn := 0
		for c, cell := range j.Scenario.Cells {
			stored, most := run.Cells[c].Rows, 0
			for _, row := range cell.Rows {
				most = max(most, row.Replicates)
			}
			for replicate := 1; replicate <= most; replicate++ {
				if turn++; j.Shards > 0 && (turn-1)%j.Shards != j.Shard-1 {
					continue
				}
				t, keys := task{cell: cell, replicate: replicate}, map[string]bool{}
				for r, row := range cell.Rows {
					if key := stored[r].Key; replicate <= row.Replicates && !run.Has(key, replicate) && !keys[key] {
						t.rows, keys[key] = append(t.rows, row), true
					}
				}
				if t.rows != nil && !yield(t) {
					return
				}
			}
		}
	}
}

// MissingShards lists the shards, of the given number, that have work to do.
func (j *Job) MissingShards(run *results.Run, shards int) (missing []int) {
	for shard := 1; shard <= shards; shard++ {
		part := Job{Scenario: j.Scenario, Shard: shard, Shards: shards}
		for range part.missing(run) {
			missing = append(missing, shard)
			break
		}
	}
	return missing
}
