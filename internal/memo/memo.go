// Package memo shares results between the methods of a replicate, and charges each method as if it had worked alone.
package memo

import (
	"context"
	"time"
)

// Store holds the results for one data set. The zero value is empty. It belongs to one goroutine.
type Store struct{ entries map[string]*entry }

type entry struct {
	value     any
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

// Get returns the result stored under key, computing it on first use. A failure is not stored.
func Get[T any](ctx context.Context, s *Store, key string, compute func() (T, error)) (T, error) {
	m, ok := ctx.Value(meterKey{}).(*Meter)
	if !ok {
		m = &Meter{}
	}
	e, found := s.entries[key]
	if !found {
		e = &entry{chargedTo: m}
		outer, outerNested, started := m.current, m.nested, time.Now()
		m.current, m.nested = e, 0
		value, err := compute()
		spent := time.Since(started)
		e.value, e.own = value, spent-m.nested
		m.current, m.nested = outer, outerNested+spent
		if err != nil {
			return value, err
		}
		if s.entries == nil {
			s.entries = map[string]*entry{}
		}
		s.entries[key] = e
	}
	m.charge(e)
	if m.current != nil {
		m.current.uses = append(m.current.uses, e)
	}
	return e.value.(T), nil
}
