// Package memo shares results between the methods of a replicate, and charges each method as if it had worked alone.
package memo

import (
	"context"
	"time"
)

// Store holds the results for one data set. The zero value is empty. It belongs to one goroutine.
type Store struct{ entries map[any]stored }

type stored struct {
	value any
	*entry
}

// entry is the cost of a result. It does not hold the result, which would keep a finished fold's work in memory.
type entry struct {
	own       time.Duration // the cost of computing it, without the entries that it used
	uses      []*entry
	chargedTo *Meter
}

// Meter measures one fit.
type Meter struct {
	started time.Time
	credit  time.Duration // the cost of entries that others had computed
	current *entry        // the entry being computed, if any
	nested  time.Duration // time that current has spent computing other entries
}

type meterKey struct{}

// Start begins to measure the work done under the returned context.
func Start(ctx context.Context) (context.Context, *Meter) {
	m := &Meter{started: time.Now()}
	return context.WithValue(ctx, meterKey{}, m), m
}

// Elapsed is the time since Start plus the cost of the shared results that were used.
func (m *Meter) Elapsed() time.Duration { return time.Since(m.started) + m.credit }

// Charge adds to the work in progress a cost that was met elsewhere.
func Charge(ctx context.Context, cost time.Duration) {
	if m, metered := ctx.Value(meterKey{}).(*Meter); metered {
		m.credit += cost
		m.nested -= cost // so that it counts as the current entry's own
	}
}

// charge credits the meter with an entry and all that it used, each at most once.
func (m *Meter) charge(e *entry) {
	if e.chargedTo == m {
		return
	}
	e.chargedTo = m
	m.credit += e.own
	for _, used := range e.uses {
		m.charge(used)
	}
}

// measure runs the work behind a new entry, and notes what it cost beyond the entries that it computed in turn.
func (m *Meter) measure(e *entry, work func()) {
	outer, outerNested := m.current, m.nested
	m.current, m.nested = e, 0
	started := time.Now()
	work()
	spent := time.Since(started)
	e.own = spent - m.nested
	m.current, m.nested = outer, outerNested+spent
}

// Get returns the result stored under key, computing it on first use. Each kind of result has a key type of its own,
// whose fields are all that the result depends on beside the data. A failure is not stored, and a nil store keeps
// nothing.
func Get[K comparable, T any](ctx context.Context, s *Store, key K, compute func() (T, error)) (T, error) {
	if s == nil {
		return compute()
	}
	m, metered := ctx.Value(meterKey{}).(*Meter)
	if !metered {
		m = &Meter{}
	}
	e, found := s.entries[key]
	if !found {
		var value T
		var err error
		e.entry = &entry{chargedTo: m}
		m.measure(e.entry, func() { value, err = compute() })
		if err != nil {
			return value, err
		}
		if s.entries == nil {
			s.entries = map[any]stored{}
		}
		e.value = value
		s.entries[key] = e
	}
	m.charge(e.entry)
	if m.current != nil {
		m.current.uses = append(m.current.uses, e.entry)
	}
	return e.value.(T), nil
}

// Value is Get for a computation that cannot fail.
func Value[K comparable, T any](ctx context.Context, s *Store, key K, compute func() T) T {
	value, _ := Get(ctx, s, key, func() (T, error) { return compute(), nil })
	return value
}
