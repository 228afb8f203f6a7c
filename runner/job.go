package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"simbench/internal/numeric/reuse"
	"simbench/internal/system/limits"
	"simbench/internal/system/script"
	"simbench/internal/text/words"
	"simbench/metrics"
	"simbench/results/store"
	"simbench/scenarios"
)

// job is a scenario with checked options, whose defaults are filled in, and the state of its run.
type job struct {
	Options
	scenario *scenarios.Scenario
	limits   limits.Limits

	scripts               *scripts
	measures              []metrics.Measure // the scenario's, with complete sources once the scripts are inspected
	firstDrawn            sync.Map          // by cell, a drawing of its script
	derived               derived
	archive               reuse.Archive
	stored                *store.Run        // the folder's fits, if some only lack a score
	pools                 chan *script.Pool // the workers' processes, between two batches
	writer                *store.Writer
	done, total, rescored int
}

func newJob(s *scenarios.Scenario, o Options) (*job, error) {
	const usualCap = 10_000
	if s == nil {
		return nil, errors.New("there is no scenario; load one with scenarios.Load")
	}
	o.Replicates = cmp.Or(o.Replicates, s.Replicates)
	o.Workers = cmp.Or(o.Workers, limits.Processors())
	o.MaxReplicates = cmp.Or(o.MaxReplicates, usualCap)
	o.Verb = cmp.Or(o.Verb, "run")
	if o.Notify == nil {
		o.Notify = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(int, int) {}
	}
	j := &job{
		Options: o, scenario: s, writer: store.NewWriter(o.Dir), pools: make(chan *script.Pool, mostWorkers),
		limits:  limits.Limits{Fits: o.MaxFits, Memory: limits.Bytes(o.MaxMemory)}.OrDefault(),
		scripts: scriptsOf(s), measures: s.Metrics,
	}
	switch {
	case o.Replicates < 1 || o.Workers < 1:
		return nil, errors.New("--reps and --workers must be at least 1")
	case (o.Shard != 0 || o.Shards != 0) && (o.Shard < 1 || o.Shard > o.Shards):
		return nil, fmt.Errorf("--shard %d/%d: write I/N with I from 1 to N, such as 2/8", o.Shard, o.Shards)
	}
	return j, j.checkTargets()
}

func (j *job) close() error {
	for len(j.pools) > 0 {
		(<-j.pools).Close()
	}
	return j.writer.Close()
}

// Check refuses what Run would refuse before its first fit, and computes nothing. It starts each script once.
func Check(ctx context.Context, s *scenarios.Scenario, options Options) error {
	options.Notify = nil // the run itself will say it
	j, err := newJob(s, options)
	if err != nil {
		return err
	}
	return j.prepare(ctx)
}

// prepare refuses too much work or memory, programs without permission, and a missing interpreter or package.
func (j *job) prepare(ctx context.Context) error {
	size, err := j.size()
	if err != nil {
		return err
	}
	if size.workers < j.Workers {
		j.Notify(fmt.Sprintf("memory is short, so using %s in place of %d; --max-memory lifts this",
			words.Count(size.workers, "worker"), j.Workers))
		j.Workers = size.workers
	}
	if err := j.checkPermission(); err != nil {
		return err
	}
	return j.inspect(ctx, func(u *use) bool { return u.needed })
}
