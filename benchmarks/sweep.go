package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"regexp"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strings"
	"time"

	"simbench/internal/text/tables"
	"simbench/methods"
)

// growth is a usual shape, and one with ten times the values.
type growth struct{ usual, large work }

var growths = []growth{
	{work{n: 100, p: 1000}, work{n: 100, p: 10000}},
	{work{n: 200, p: 200}, work{n: 632, p: 632}},
	{work{n: 1000, p: 100}, work{n: 10000, p: 100}},
	{work{n: 1000, p: 100}, work{n: 3162, p: 316}},
}

// needed is the factor by which the work of a least-squares fit grows, np min(n, p).
func (g growth) needed() float64 {
	effort := func(w work) float64 { return float64(w.n * w.p * min(w.n, w.p)) }
	return effort(g.large) / effort(g.usual)
}

const (
	patience = 20 * time.Second
	// A cost is listed if it grows by this much more than it needs to, and is no longer negligible.
	slack, negligibleSeconds, negligibleMegabytes = 2.5, 0.5, 100
)

// cost is that of one fit. The seconds are infinite if it did not finish.
type cost struct {
	seconds, megabytes float64
	warns              bool // validate does
	skipped            bool // for its memory, which is then the plan's estimate
}

// sweep fits every method at its defaults to each shape, and lists the costs that grow faster than the job.
func (s *session) sweep(wanted *regexp.Regexp) {
	s.sheet = tables.Sheet{Header: []string{"method"}, Labels: 1}
	for _, g := range growths {
		s.sheet.Header = append(s.sheet.Header, fmt.Sprintf("%d x %d; %d x %d", g.usual.n, g.usual.p, g.large.n, g.large.p))
	}
	for _, name := range methods.Names() {
		if slices.Contains([]string{"r", "python", "command", "oracle", "true-beta"}, name) || !wanted.MatchString(name) {
			continue
		}
		row, cells := strings.Replace(name, "group-lasso", "group-lasso group_size=5", 1), []string{name}
		for _, g := range growths {
			g.usual.row, g.large.row = row, row
			cells = append(cells, s.judge(g))
		}
		log.Print(strings.Join(cells, " | "))
		s.sheet.Add(cells...)
	}
}

// judge returns the seconds at both sizes, and notes a cliff.
func (s *session) judge(g growth) string {
	usual, suits := measure(g.usual)
	if !suits {
		return "-"
	}
	large, tried := usual, g.usual
	if !math.IsInf(usual.seconds, 1) {
		large, _ = measure(g.large)
		tried = g.large
	}
	var cliffs []string
	switch {
	case large.skipped:
		cliffs = append(cliffs, fmt.Sprintf("was not run, since it would need an estimated %.0f MB", large.megabytes))
	case math.IsInf(large.seconds, 1):
		cliffs = append(cliffs, fmt.Sprint("does not finish in ", patience))
	case large.seconds > negligibleSeconds && large.seconds > slack*g.needed()*usual.seconds:
		factor := large.seconds / usual.seconds
		cliffs = append(cliffs, fmt.Sprintf("takes %.0f times as long, where the job grows by %.0f", factor, g.needed()))
	}
	if !large.skipped && large.megabytes > negligibleMegabytes && large.megabytes > slack*10*usual.megabytes {
		cliffs = append(cliffs, fmt.Sprintf("needs %.0f MB, against %.0f", large.megabytes, usual.megabytes))
	}
	if cliffs != nil {
		warning := map[bool]string{true: "validate warns", false: "validate is silent"}[large.warns]
		s.notes = append(s.notes, fmt.Sprintf("%s at %d x %d %s; %s.",
			tried.row, tried.n, tried.p, strings.Join(cliffs, ", and "), warning))
	}
	return strings.ReplaceAll(fmt.Sprintf("%.2g; %.2g", usual.seconds, large.seconds), "+Inf", "over")
}

// measure reports false if the method refuses the shape.
func measure(w work) (c cost, suits bool) {
	name, params := w.parsed()
	plan := must(methods.NewPlan(must(methods.Lookup(name)), params))
	shape := methods.Shape{Rows: w.n, Columns: w.p, Responses: 1, Covariance: true}
	if plan.Suits(shape) != nil {
		return c, false
	}
	c.warns = plan.Caution(shape) != ""
	if plan.Memory(shape) > 4e9 {
		c.seconds, c.megabytes = math.Inf(1), plan.Memory(shape)/1e6
		c.skipped = true
		return c, true
	}
	w.rho = 0.3
	data := w.draw()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	c.megabytes = heapAddedBy(func() {
		start := time.Now()
		_, err := plan.Fit(ctx, &data)
		c.seconds = must(time.Since(start).Seconds(), errorUnless(ctx, err))
		if ctx.Err() != nil {
			c.seconds = math.Inf(1)
		}
	})
	return c, true
}

func errorUnless(ended context.Context, err error) error {
	if ended.Err() != nil {
		return nil
	}
	return err
}

// heapAddedBy returns the most megabytes by which the heap stood higher during some work.
func heapAddedBy(work func()) float64 {
	defer debug.SetGCPercent(debug.SetGCPercent(25)) // so that little of it is garbage
	heap := func() float64 {
		sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		metrics.Read(sample)
		return float64(sample[0].Value.Uint64()) / 1e6
	}
	runtime.GC()
	runtime.GC() // the second empties the pools of buffers
	before, done, most := heap(), make(chan struct{}), make(chan float64)
	go func() {
		highest := before
		for ticks := time.Tick(5 * time.Millisecond); ; {
			select {
			case <-ticks:
				highest = max(highest, heap())
			case <-done:
				most <- max(highest, heap())
				return
			}
		}
	}()
	work()
	close(done)
	return <-most - before
}
