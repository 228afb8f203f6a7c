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

	"simbench/internal/system/limits"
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
	correlation = 0.3 // of every two columns
	patience    = 20 * time.Second
	// A cost is listed if it grows by this much more than it needs to, and is no longer negligible.
	slack, negligibleSeconds, negligibleMegabytes = 2.5, 0.5, 100
	// A fit that takes longer deserves a warning, however its time grew.
	severalSeconds = 5
)

// cost is that of one fit. The seconds are infinite if it did not finish.
type cost struct {
	seconds             float64
	megabytes, estimate float64 // beside the raw data
	warns               bool    // validate does
	skipped             bool    // for its estimate
}

// sweep fits every method at its defaults, in each of its families, to each shape. It lists the costs that grow
// faster than the job, or that validate does not foresee.
func (s *session) sweep(wanted *regexp.Regexp) {
	s.sheet = tables.Sheet{Header: []string{"method"}, Labels: 1}
	for _, g := range growths {
		s.sheet.Header = append(s.sheet.Header, fmt.Sprintf("%d x %d; %d x %d", g.usual.n, g.usual.p, g.large.n, g.large.p))
	}
	legend := fmt.Sprintf("A cell has the seconds of one fit at each size; over is more than %v.", patience)
	s.notes = append(s.notes, legend)
	for _, row := range defaultRows() {
		if !wanted.MatchString(row) {
			continue
		}
		cells := []string{row}
		for _, g := range growths {
			g.usual.row, g.large.row = row, row
			cells = append(cells, s.judge(g))
		}
		log.Print(strings.Join(cells, " | "))
		s.sheet.Add(cells...)
	}
}

// defaultRows leaves out the methods that need a script or the truth.
func defaultRows() (rows []string) {
	for _, name := range methods.Names() {
		if slices.Contains([]string{"r", "python", "command", "oracle", "true-beta"}, name) {
			continue
		}
		method, row := must(methods.Lookup(name)), strings.Replace(name, "group-lasso", "group-lasso group_size=5", 1)
		rows = append(rows, row)
		if method.Binomial {
			rows = append(rows, row+" family=binomial")
		}
		if method.Poisson {
			rows = append(rows, row+" family=poisson")
		}
		if method.Cox {
			rows = append(rows, row+" family=cox")
		}
	}
	return rows
}

// judge returns the seconds at both sizes, and notes a cliff.
func (s *session) judge(g growth) string {
	usual, suits := measure(g.usual)
	if !suits {
		return "-"
	}
	s.note(g.usual, usual, usual.surprises())
	if math.IsInf(usual.seconds, 1) {
		return "over"
	}
	large, _ := measure(g.large)
	s.note(g.large, large, append(large.surprises(), g.excesses(usual, large)...))
	return strings.ReplaceAll(fmt.Sprintf("%.2g; %.2g", usual.seconds, large.seconds), "+Inf", "over")
}

func (s *session) note(w work, c cost, cliffs []string) {
	if len(cliffs) > 0 {
		warning := map[bool]string{true: "validate warns", false: "validate is silent"}[c.warns]
		note := fmt.Sprintf("%s at %d x %d %s; %s.", w.row, w.n, w.p, strings.Join(cliffs, ", and "), warning)
		log.Print(note) // which an interrupted sweep would lose
		s.notes = append(s.notes, note)
	}
}

// surprises lists what is wrong with one cost.
func (c cost) surprises() (cliffs []string) {
	switch {
	case c.skipped:
		return []string{fmt.Sprintf("was not run, since it would need an estimated %.0f MB", c.estimate)}
	case math.IsInf(c.seconds, 1):
		cliffs = append(cliffs, fmt.Sprint("does not finish in ", patience))
	case c.seconds > severalSeconds:
		cliffs = append(cliffs, fmt.Sprintf("takes %.0f s", c.seconds))
	}
	if c.megabytes > negligibleMegabytes/2 && c.megabytes > limits.WithGarbage*c.estimate {
		cliffs = append(cliffs, fmt.Sprintf("needs %.0f MB, where %.0f are estimated", c.megabytes, c.estimate))
	}
	return cliffs
}

// excesses lists how a cost grew by more than the job.
func (g growth) excesses(usual, large cost) (cliffs []string) {
	factor := large.seconds / usual.seconds
	if large.seconds > negligibleSeconds && factor > slack*g.needed() && !math.IsInf(factor, 1) {
		cliffs = append(cliffs, fmt.Sprintf("takes %.0f times as long, where the job grows by %.0f", factor, g.needed()))
	}
	if large.megabytes > negligibleMegabytes && large.megabytes > slack*10*usual.megabytes {
		cliffs = append(cliffs, fmt.Sprintf("grows from %.0f to %.0f MB", usual.megabytes, large.megabytes))
	}
	return cliffs
}

// measure reports false if the method refuses the shape.
func measure(w work) (c cost, suits bool) {
	name, params := w.parsed()
	plan := must(methods.NewPlan(must(methods.Lookup(name)), params))
	shape := methods.Shape{Rows: w.n, Columns: w.p, Responses: 1, Covariance: true, Correlation: correlation}
	if plan.Suits(shape) != nil {
		return c, false
	}
	c.warns = plan.Caution(shape) != ""
	const copies = 2 // that a design's own estimate allows for, beside the raw data
	c.estimate = (plan.Memory(shape) + plan.Headroom(shape) + copies*8*float64(w.n*w.p)) / 1e6
	if c.estimate > 4000 {
		c.seconds, c.skipped = math.Inf(1), true
		return c, true
	}
	w.rho = correlation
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
