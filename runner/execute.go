package runner

import (
	"context"
	"fmt"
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
	stored    map[*scenarios.Row]*store.Series // of those rows whose fits only lack a score
	drawn     float64                          // the fingerprint of the data that its stored fits were made on, or 0
}

// grace is how long a stopped run waits for a method that ignores cancellation.
const grace = 2 * time.Second

// queue hands out tasks and takes in records, one call at a time, until the work is called off. A fit that was cut
// short is thus never recorded as failed.
type queue struct {
	mutex   sync.Mutex
	working context.Context
	pull    func() (task, bool)
	keep    func(outcome) error
}

func (q *queue) next() (t task, ok bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.working.Err() != nil {
		return t, false
	}
	return q.pull()
}

func (q *queue) deliver(o outcome) error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if err := q.working.Err(); err != nil {
		return err
	}
	return q.keep(o)
}

// execute runs the tasks and passes each finished fit to keep, one call at a time and none after it has returned.
func (j *job) execute(ctx context.Context, tasks iter.Seq[task], keep func(outcome) error) error {
	group, working := errgroup.WithContext(j.archive.Attach(ctx))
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
		pool = &script.Pool{Pins: j.scripts.pins}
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
	var programs []*script.Program
	for u := range j.scripts.behind(t.cell, rowsOf(t.cell)...) {
		programs = append(programs, u.Program)
	}
	pool.Retain(programs)
	trial, err := j.newTrial(ctx, t)
	if err != nil {
		return err
	}
	defer trial.release()
	for _, row := range t.rows {
		o, err := j.performRow(ctx, pool, trial, row, t.stored[row])
		if err != nil {
			return fmt.Errorf("%s: %w", row.Label, err)
		}
		if err := q.deliver(o); err != nil {
			return err
		}
	}
	return nil
}

func rowsOf(cell *scenarios.Cell) []*scenarios.Row {
	rows := make([]*scenarios.Row, len(cell.Rows))
	for r := range rows {
		rows[r] = &cell.Rows[r]
	}
	return rows
}

func (j *job) performRow(
	ctx context.Context, pool *script.Pool, t *trial, row *scenarios.Row, stored *store.Series,
) (outcome, error) {
	if stored != nil {
		record, err := stored.Fit(t.number)
		if err != nil {
			return outcome{}, err
		}
		return t.rescore(ctx, row, record)
	}
	if u := j.scripts.ofRow[row]; u != nil {
		_ = pool.Ready(ctx, u.Program) // keeps the start out of the fit's time; the fit reports any error
	}
	return t.fit(ctx, row)
}
