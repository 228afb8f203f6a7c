package runner

import (
	"context"
	"iter"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"simbench/internal/results"
	"simbench/internal/scenario"
	"simbench/internal/system/script"
)

// task is the fits that one replicate needs.
type task struct {
	cell      *scenario.Cell
	replicate int
	rows      []*scenario.Row
}

// grace is how long a stopped run waits for a method that ignores cancellation.
const grace = 2 * time.Second

// execute runs the tasks and passes each finished fit to keep, one call at a time and none after it has returned.
func (j *Job) execute(ctx context.Context, tasks iter.Seq[task], keep func(*results.Record) error) error {
	var mutex sync.Mutex
	next, stop := iter.Pull(tasks)
	group, working := errgroup.WithContext(ctx)
	// locked runs f unless the work has been called off. A fit that was cut short is thus never recorded as failed.
	locked := func(f func() error) error {
		mutex.Lock()
		defer mutex.Unlock()
		if err := working.Err(); err != nil {
			return err
		}
		return f()
	}
	for range j.Workers {
		group.Go(func() error {
			programs := &script.Pool{}
			defer programs.Close()
			for {
				var t task
				if err := locked(func() error { t, _ = next(); return nil }); err != nil || t.cell == nil {
					return err
				}
				if err := j.perform(programs.Attach(working), programs, t, func(record *results.Record) error {
					return locked(func() error { return keep(record) })
				}); err != nil {
					return err
				}
			}
		})
	}
	finished := make(chan error, 1)
	go func() { finished <- group.Wait() }()
	defer func() {
		mutex.Lock()
		defer mutex.Unlock()
		stop()
	}()
	select {
	case err := <-finished:
		return err
	case <-ctx.Done():
	}
	select {
	case <-finished:
	case <-time.After(grace):
	}
	return ctx.Err()
}

func (j *Job) perform(ctx context.Context, programs *script.Pool, t task, keep func(*results.Record) error) error {
	trial := newTrial(j.Scenario, t.cell, t.replicate)
	defer trial.release()
	for _, row := range t.rows {
		if row.Program != nil {
			_, _ = programs.Ready(ctx, row.Program) // keeps the start out of the fit's time; the fit reports any error
		}
		record, _ := trial.fit(ctx, row)
		if err := keep(record); err != nil {
			return err
		}
	}
	return nil
}
