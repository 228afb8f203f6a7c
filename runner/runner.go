// Package runner runs a scenario: it plans the fits, computes them in parallel and streams their records to the store.
// It is the one place that joins designs, methods, metrics and results.
//
// [Run] is all that most programs need. The other functions serve the commands that check, submit, merge and replay.
package runner

import (
	"context"
	"errors"
	"fmt"
	"io"

	"simbench/internal/text/words"
	"simbench/results"
	"simbench/results/store"
	"simbench/scenarios"
)

// Options say how to run a scenario. The zero value runs it as it is written, on every processor, and stores nothing.
type Options struct {
	// Dir is the folder that keeps the fits. Running again with it computes only what is missing.
	Dir        string
	Replicates int // in place of the scenario's
	Workers    int // fits to run at once

	Fresh       bool // void the stored fits of the selected rows first
	RetryFailed bool // compute again the stored fits that failed
	Trim        bool // let the folder's table have fewer replicates than it was asked for before

	// Shard of Shards, from 1, is the part of the work to compute. Shards may share a Dir.
	Shard, Shards int

	// TargetSE asks, by metric, for further batches of Replicates in each cell until its standard errors are no
	// larger, or it has MaxReplicates (10,000 by default).
	TargetSE      map[string]float64
	MaxReplicates int

	AllowScripts bool    // let the scenario start programs
	MaxFits      int     // refuse a run with more
	MaxMemory    float64 // in bytes

	// Verb is the command that the folder names as the way to remake the run: "run" by default, or "reproduce".
	Verb string

	Notify   func(message string)  // is told of decisions that the user should know of
	Progress func(done, total int) // is told of the fits computed and to compute, one call at a time
	Echo     io.Writer             // in a replay, receives what a script prints
}

// Run computes the selected rows of a scenario, or those that the folder lacks. It does not change the scenario.
// A fit that fails is no error: the result counts it. After a cancellation the folder keeps the finished fits.
func Run(ctx context.Context, s *scenarios.Scenario, options Options) (run *results.Run, err error) {
	j, err := newJob(s, options)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, j.close()) }()
	if err := j.prepare(ctx); err != nil {
		return nil, err
	}
	compute := j.runOnce
	if len(j.TargetSE) > 0 {
		compute = j.runToPrecision
	}
	scores, err := compute(ctx)
	if err != nil {
		return nil, err
	}
	if j.rescored > 0 {
		j.Notify(fmt.Sprintf("scored %s, without fitting again", words.Count(j.rescored, "stored fit")))
	}
	return results.New(scores, options.Dir), nil
}

func (j *job) runOnce(ctx context.Context) (run *store.Run, err error) {
	asked := j.manifest(j.Replicates)
	run, err = j.resume(ctx, asked, asked)
	if err != nil {
		return nil, err
	}
	return run, j.fill(ctx, run, j.spans(j.Replicates))
}

// fill computes and stores the fits that the run lacks in some spans of replicates.
func (j *job) fill(ctx context.Context, run *store.Run, spans []span) error {
	for t := range j.missing(run, spans) {
		j.total += len(t.rows)
	}
	j.Progress(j.done, j.total)
	return j.execute(ctx, j.missing(run, spans), func(o outcome) error {
		for _, record := range []*store.Record{o.unscored, o.Record} {
			if j.Dir == "" || record == nil {
				continue
			}
			if err := j.writer.Write(record); err != nil {
				return err
			}
		}
		run.Add(o.Record)
		if o.rescored {
			j.rescored++
			j.total--
		} else {
			j.done++
		}
		j.Progress(j.done, j.total)
		return nil
	})
}
