// Package runner plans a scenario's fits, runs them in parallel and streams their records to the store.
package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"simbench/internal/limits"
	"simbench/internal/methods/external"
	"simbench/internal/results"
	"simbench/internal/scenario"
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

// WorkerMemory estimates the bytes that one worker needs for the selected rows, and names the most demanding.
func WorkerMemory(s *scenario.Scenario) (bytes float64, subject string) {
	for _, c := range s.Selected() {
		if need := c.Cell.Model.Memory() + c.Row.Plan.Memory(c.Cell.Shape()); need > bytes {
			bytes, subject = need, fmt.Sprintf("%s with n = %d and p = %d", c.Row.Label, c.Cell.Model.N, c.Cell.Model.P)
		}
	}
	return bytes, subject
}

// CheckSize refuses a scenario beyond the limits, and returns the number of workers for which there is memory.
func CheckSize(s *scenario.Scenario, bounds limits.Limits) (workers int, err error) {
	if fits := s.Fits(); fits > float64(bounds.Fits) {
		return 0, fmt.Errorf("%s asks for %.0f fits, and the limit is %d; ask for fewer, or raise --max-fits", s.Name(), fits, bounds.Fits)
	}
	each, subject := WorkerMemory(s)
	scores := s.Fits() * float64(1+12*len(s.Metrics))
	if err := bounds.CheckMemory(subject, each+scores); err != nil {
		return 0, err
	}
	// The garbage collector needs room too.
	return int(max(1, min((float64(bounds.Memory)-scores)/(1.5*each), 4096))), nil
}

// Prepare refuses what cannot run: too much work or memory, programs without permission, a missing interpreter.
func (j *Job) Prepare(ctx context.Context) error {
	most, err := CheckSize(j.Scenario, j.Limits)
	if err != nil {
		return err
	}
	if most < j.Workers {
		j.Notify(fmt.Sprintf("memory is short, so using %d workers in place of %d; --max-memory lifts this", most, j.Workers))
		j.Workers = most
	}
	if err := j.CheckPermission(); err != nil {
		return err
	}
	programs := &external.Pool{}
	defer programs.Close()
	j.interpreters = map[string]string{}
	for _, c := range j.Scenario.Selected() {
		if c.Row.Program != nil {
			if j.interpreters[c.Row.Label], err = programs.Ready(ctx, c.Row.Program); err != nil {
				return fmt.Errorf("%s: %w", c.Row.Label, err)
			}
		}
	}
	return nil
}

// CheckPermission refuses to start programs unless that is allowed, and says which they would be.
func (j *Job) CheckPermission() error {
	var wanted []string
	for _, c := range j.Scenario.Selected() {
		if c.Row.Program != nil && !slices.Contains(wanted, c.Row.Program.String()) {
			wanted = append(wanted, c.Row.Program.String())
		}
	}
	if wanted != nil && !j.AllowScripts {
		return fmt.Errorf("%s would start these programs; add --allow-scripts if you trust them:\n  %s", j.Scenario.Name(), strings.Join(wanted, "\n  "))
	}
	return nil
}

// Announce writes the manifest, so that the folder's table is the selected rows with all that it held of this scenario.
func (j *Job) Announce() error {
	if j.Folder == "" {
		return nil
	}
	if err := os.MkdirAll(j.Folder, 0o777); err != nil {
		return fmt.Errorf("cannot store results: %w; choose another --out", err)
	}
	m := j.Manifest()
	switch earlier, err := results.ReadManifest(j.Folder); {
	case errors.Is(err, results.ErrNoRun):
	case err != nil:
		return err
	case !m.Related(earlier):
		return fmt.Errorf("%s holds a run of another scenario, %s; choose another --out", j.Folder, earlier.Name)
	default:
		if earlier.Seed != m.Seed {
			j.Notify(fmt.Sprintf("%s now shows seed %d; its fits for seed %d are kept, and return when that seed is run", j.Folder, m.Seed, earlier.Seed))
		}
		m = m.Extending(earlier, func(row results.Row) bool { return row.Joined })
	}
	return m.Write(j.Folder)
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
