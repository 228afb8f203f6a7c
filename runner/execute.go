package runner

import (
	"context"
	"iter"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"simbench/internal/system/script"
	"simbench/results/store"
	"simbench/scenarios"
)

// task is the fits that one replicate needs.
type task struct {
	cell      *scenarios.Cell
	replicate int
	rows      []*scenarios.Row
}

// grace is how long a stopped run waits for a method that ignores cancellation.
const grace = 2 * time.Second

// queue hands out tasks and takes in records, one call at a time, until the work is called off. A fit that was cut
// short is thus never recorded as failed.
type queue struct {
	mutex   sync.Mutex
	working context.Context
	pull    func() (task, bool)
	keep    func(*store.Record) error
}

func (q *queue) next() (t task, ok bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.working.Err() != nil {
		return t, false
	}
	return q.pull()
}

func (q *queue) deliver(record *store.Record) error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if err := q.working.Err(); err != nil {
		return err
	}
	return q.keep(record)
}

// execute runs the tasks and passes each finished fit to keep, one call at a time and none after it has returned.
func (j *job) execute(ctx context.Context, tasks iter.Seq[task], keep func(*store.Record) error) error {
	group, working := errgroup.WithContext(ctx)
	pull, stop := iter.Pull(tasks)
	q := &queue{working: working, pull: pull, keep: keep}
	defer func() {
		q.mutex.Lock()
		defer q.mutex.Unlock()
		stop()
	}()
	for range min(j.Workers, mostWorkers) {
		group.Go(func() error { return j.work(working, q) })
	}
	finished := make(chan error, 1)
	go func() { finished <- group.Wait() }()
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

// work is one worker. It keeps its scripts' processes for the next batch, unless the work has been called off.
func (j *job) work(ctx context.Context, q *queue) (err error) {
	var pool *script.Pool
	select {
	case pool = <-j.pools:
	default:
		pool = &script.Pool{}
	}
	for err == nil {
		t, ok := q.next()
		if !ok {
			err = ctx.Err()
			break
		}
		err = j.perform(pool.Attach(ctx), pool, t, q)
	}
	if err != nil {
		pool.Close()
		return err
	}
	j.pools <- pool
	return nil
}

func (j *job) perform(ctx context.Context, pool *script.Pool, t task, q *queue) error {
	trial, err := j.newTrial(t.cell, t.replicate)
	if err != nil {
		return err
	}
	defer trial.release()
	for _, row := range t.rows {
		if program := programOf(row); program != nil {
			_, _ = pool.Ready(ctx, program) // keeps the start out of the fit's time; the fit reports any error
		}
		record, _ := trial.fit(ctx, row)
		if err := q.deliver(record); err != nil {
			return err
		}
	}
	return nil
}
