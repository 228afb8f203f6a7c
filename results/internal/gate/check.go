package gate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Outcome is what a check found.
type Outcome string

// The outcomes.
const (
	unchanged   Outcome = "unchanged"
	changed     Outcome = "changed" // within chance, or in a metric without a direction
	improved    Outcome = "improved"
	tolerated   Outcome = "tolerated"
	uncompared  Outcome = "not compared" // no replicate has the score, before or after
	worse       Outcome = "worse"
	added       Outcome = "new"
	missing     Outcome = "missing"
	failed      Outcome = "failed"
	undefined   Outcome = "undefined"
	boundHeld   Outcome = "bound held"
	boundBroken Outcome = "bound broken"
)

// Finding is the outcome for one setting, method and metric. One without a metric concerns the whole row.
type Finding struct {
	Setting, Method, Metric string
	Outcome                 Outcome
	Detail                  string
	Fails                   bool

	isBound bool
}

// Report is all findings.
type Report struct {
	Scenario string
	Findings []Finding
	Notes    []string
	Updating bool // the run was to become the baseline
}

// Failures counts the findings that fail the gate.
func (r Report) Failures() (count int) {
	for _, f := range r.Findings {
		if f.Fails {
			count++
		}
	}
	return count
}

// checker is one check at work.
type checker struct {
	Report
	run     *store.Run
	metrics []store.Metric // the gated ones
	changes []change
}

// Check compares a run with a baseline that suits it. If exact, any change beyond rounding fails.
func Check(base *Baseline, run *store.Run, exact bool) Report {
	c := &checker{Report: Report{Scenario: run.Name}, run: run, metrics: gated(run.Manifest)}
	c.requireEveryFit()
	now := newBaseline(run)
	current, inScope := now.byID(), scopeOf(run.Manifest)
	for _, old := range base.rows {
		if inScope(old.rowID) {
			c.compareRow(old, current[old.rowID])
		}
	}
	c.judge(exact)
	c.listNew(base, now)
	c.checkBounds()
	c.noteLimits()
	return c.Report
}

func (c *checker) find(id rowID, metric string, outcome Outcome, detail string, args ...any) {
	fails := slices.Contains([]Outcome{missing, failed, undefined, boundBroken}, outcome)
	c.Findings = append(c.Findings, Finding{
		Setting: id.setting, Method: id.method, Metric: metric,
		Outcome: outcome, Detail: fmt.Sprintf(detail, args...), Fails: fails,
		isBound: outcome == boundHeld || outcome == boundBroken,
	})
}

// requireEveryFit fails a row with a fit that failed or is missing, whatever the baseline holds: that is no evidence.
func (c *checker) requireEveryFit() {
	for cell, r := range c.run.Rows() {
		id, series := rowID{cell.Setting, r.Label}, c.run.Series(r)
		tally := series.Tally()
		switch {
		case tally.Failed > 0:
			c.find(id, "", failed, "%d of %s failed, the first in replicate %d",
				tally.Failed, words.Count(r.Replicates, "fit"), series.Failures()[0].Replicate)
		case tally.Missing > 0:
			c.find(id, "", missing, "the run lacks %d of %s", tally.Missing, words.Count(r.Replicates, "fit"))
		}
	}
}

func (r *row) values(source string) []store.Score {
	i := slices.IndexFunc(r.scores, func(s scores) bool { return s.source == source })
	if i < 0 {
		return nil
	}
	return r.scores[i].values
}

func (c *checker) compareRow(old row, current *row) {
	const gone = "in the baseline, but no longer in the scenario"
	switch {
	case current == nil:
		c.find(old.rowID, "", missing, gone)
		return
	case 2*len(old.failed) >= old.replicates:
		c.find(old.rowID, "", undefined, "%d of the baseline's %s failed, so there is too little to compare; %s",
			len(old.failed), words.Count(old.replicates, "fit"), remedy)
		return
	case old.scores != nil && !slices.ContainsFunc(old.scores, scores.anyDefined):
		c.find(old.rowID, "", undefined, "no score is defined, so there is nothing to compare; add a metric such as fp")
		return
	}
	for _, s := range old.scores {
		i := slices.IndexFunc(c.metrics, func(m store.Metric) bool { return sourceOf(m) == s.source })
		if i < 0 {
			c.find(old.rowID, s.source, missing, gone)
			continue
		}
		if !s.anyDefined() && !(scores{values: current.values(s.source)}).anyDefined() {
			c.find(old.rowID, s.source, uncompared, "undefined in every replicate")
			continue
		}
		c.compareScores(current, c.metrics[i], s.values)
	}
}

func (s scores) anyDefined() bool {
	return slices.ContainsFunc(s.values, func(v store.Score) bool { return !math.IsNaN(float64(v)) })
}

// alike reports whether two scores differ only by rounding. Where the exact score may be 0, rounding is all there is.
func alike(before, after float64, noiseless bool) bool {
	allowed := 1e-6 * math.Abs(before)
	if noiseless || before == 0 || after == 0 {
		allowed += 1e-12
	}
	return math.Abs(before-after) <= allowed
}

func (c *checker) compareScores(now *row, metric store.Metric, old []store.Score) {
	id, current := now.rowID, now.values(sourceOf(metric))
	before, after := make([]float64, len(old)), make([]float64, len(old))
	moved, lost := false, 0
	for i := range old {
		before[i], after[i] = float64(old[i]), float64(current[i])
		switch {
		case math.IsNaN(before[i]) && math.IsNaN(after[i]):
		case math.IsNaN(after[i]):
			lost++
		case alike(before[i], after[i], now.noiseless):
			after[i] = before[i]
		default:
			moved = true
		}
	}
	if lost > 0 {
		c.find(id, sourceOf(metric), undefined, "%d of %s %s no longer defined",
			lost, words.Count(len(old), "score"), words.Agree(lost, "is", "are"))
		return
	}
	if moved {
		c.changes = append(c.changes, change{len(c.Findings), id.method, metric, before, after})
	}
	c.find(id, sourceOf(metric), unchanged, "") // judge decides on those that moved
}

func (c *checker) listNew(base, now *Baseline) {
	known := base.byID()
	for _, r := range now.rows {
		for _, s := range r.scores {
			if old := known[r.rowID]; old == nil || old.values(s.source) == nil {
				c.find(r.rowID, s.source, added, "not in the baseline; --update adds it")
			}
		}
	}
}

func (c *checker) checkBounds() {
	if len(c.run.Gate.Bounds) == 0 {
		return
	}
	type entryID struct {
		rowID
		metric string
	}
	means := map[entryID]float64{}
	for _, e := range summary.Entries(c.run) {
		means[entryID{rowID{e.Setting(), e.Row.Label}, e.Metric.Name}] = e.Mean
	}
	for _, b := range c.run.Gate.Bounds {
		id := rowID{b.Setting, b.Method}
		mean, selected := means[entryID{id, b.Metric}]
		metric, _ := c.run.Metric(b.Metric)
		detail := fmt.Sprintf("the %s is %s", c.run.SummaryOf(metric), tables.Number(mean))
		switch {
		case !selected:
		case math.IsNaN(mean):
			c.find(id, b.Metric, boundBroken, "the %s is undefined", c.run.SummaryOf(metric))
		case b.Max != nil && mean > *b.Max:
			c.find(id, b.Metric, boundBroken, "%s, above the bound %s", detail, tables.Number(*b.Max))
		case b.Min != nil && mean < *b.Min:
			c.find(id, b.Metric, boundBroken, "%s, below the bound %s", detail, tables.Number(*b.Min))
		default:
			c.find(id, b.Metric, boundHeld, "%s", detail)
		}
	}
}

// noteLimits says what the check could not do.
func (c *checker) noteLimits() {
	var left []string
	for _, metric := range c.run.Metrics {
		if !slices.Contains(c.metrics, metric) {
			left = append(left, metric.Name)
		}
	}
	if left != nil {
		c.Notes = append(c.Notes, "Not compared, for want of a reproducible number per replicate: "+
			strings.Join(left, ", ")+".")
	}
	if slices.ContainsFunc(c.changes, func(moved change) bool { return len(moved.before) < fewestReliable }) {
		c.Notes = append(c.Notes, fmt.Sprintf("With fewer than %d replicates, counts can differ alike in all of them "+
			"by chance, so false alarms are more frequent than the level says.", fewestReliable))
	}
}
