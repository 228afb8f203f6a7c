package gate

import (
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/stats"
	"simbench/internal/results"
	"simbench/internal/text/tables"
)

// Rules say what fails the gate.
type Rules struct {
	Level      float64            // of the tests, over all cells
	Tolerances map[string]float64 // by metric
	Exact      bool
	Bounds     []Bound
}

// Bound limits one mean. A nil limit is none.
type Bound struct {
	Setting, Method, Metric string
	Min, Max                *float64
}

// Finding is the outcome for one setting, method and metric.
type Finding struct {
	Setting, Method, Metric string
	Outcome, Detail         string
	Fails                   bool
}

// Unchanged is the outcome of a cell whose numbers are the baseline's.
const Unchanged = "unchanged"

// Report is all findings.
type Report struct {
	Scenario string
	Findings []Finding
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

// change is a cell whose numbers moved.
type change struct {
	finding       int
	metric        results.Metric
	before, after float64
	worsening     stats.Paired
}

// Check compares a run with a baseline that suits it.
func Check(base *Baseline, run *results.Run, rules Rules) Report {
	report, now := Report{Scenario: run.Name}, NewBaseline(run)
	current := map[[3]string]Line{}
	for _, line := range now.Lines {
		current[[3]string{line.Setting, line.Method, line.Metric}] = line
	}
	var changes []change
	rowGone := false
	for _, old := range base.Lines {
		key, f := [3]string{old.Setting, old.Method, old.Metric}, Finding{Setting: old.Setting, Method: old.Method, Metric: old.Metric, Outcome: Unchanged}
		line, present := current[key]
		delete(current, key)
		switch newFailures := slices.DeleteFunc(slices.Clone(line.Failed), func(r int) bool { return slices.Contains(old.Failed, r) }); {
		case old.Metric != "" && rowGone:
			continue
		case !present:
			f.Outcome, f.Detail, f.Fails = "missing", "in the baseline, but no longer in the scenario", true
		case len(newFailures) > 0:
			f.Outcome, f.Detail, f.Fails = "failed", fmt.Sprintf("%d fits newly failed, the first in replicate %d", len(newFailures), newFailures[0]), true
		case old.Metric != "":
			metric := run.Metrics[slices.IndexFunc(run.Metrics, func(m results.Metric) bool { return m.Source == old.Metric && gated(m) })]
			if c, moved := compare(old.Values, line.Values, metric); moved {
				c.finding = len(report.Findings)
				changes = append(changes, c)
			}
		}
		if old.Metric == "" {
			rowGone = !present
		}
		if old.Metric != "" || f.Fails {
			report.Findings = append(report.Findings, f)
		}
	}
	rules.judge(changes, report.Findings)
	for _, line := range now.Lines {
		f := Finding{Setting: line.Setting, Method: line.Method, Metric: line.Metric, Outcome: "new", Detail: "not in the baseline; --update adds it"}
		if _, isNew := current[[3]string{line.Setting, line.Method, line.Metric}]; isNew && (line.Metric != "" || line.Failed != nil) {
			if line.Failed != nil {
				f.Outcome, f.Detail, f.Fails = "failed", fmt.Sprintf("%d fits of a new row failed", len(line.Failed)), true
			}
			report.Findings = append(report.Findings, f)
		}
	}
	report.Findings = append(report.Findings, rules.checkBounds(run)...)
	return report
}

// compare treats differences within rounding as none.
func compare(old, current []results.Score, metric results.Metric) (c change, moved bool) {
	before, after := make([]float64, len(old)), make([]float64, len(old))
	for i := range old {
		before[i], after[i] = float64(old[i]), float64(current[i])
		if math.Abs(before[i]-after[i]) <= 1e-6*math.Abs(before[i])+1e-12 || math.IsNaN(before[i]) && math.IsNaN(after[i]) {
			after[i] = before[i]
		} else {
			moved = true
		}
	}
	c = change{metric: metric, worsening: metric.Worsening(after, before)}
	c.before, _ = stats.Mean(results.Defined(before))
	c.after, _ = stats.Mean(results.Defined(after))
	return c, moved
}

// judge tests the cells that moved, one-sided and with Holm's correction. A cell that did not move cannot raise
// an alarm, so it needs no share of the level.
func (r Rules) judge(changes []change, findings []Finding) {
	worse, better := make([]float64, len(changes)), make([]float64, len(changes))
	for i, c := range changes {
		worse[i], better[i] = c.worsening.PAbove(), c.worsening.Reversed().PAbove()
	}
	worse, better = stats.Holm(worse), stats.Holm(better)
	for i, c := range changes {
		f := &findings[c.finding]
		f.Detail = fmt.Sprintf("%s to %s, by %s", tables.Number(c.before), tables.Number(c.after), tables.Estimate(c.after-c.before, c.worsening.SE))
		if c.metric.Better != "" {
			f.Detail += fmt.Sprintf(", adjusted p = %.2g", min(worse[i], better[i]))
		}
		switch tolerance := r.Tolerances[c.metric.Name]; {
		case c.metric.Better == "" || min(worse[i], better[i]) > r.Level:
			f.Outcome = "changed"
		case better[i] <= r.Level:
			f.Outcome = "improved"
		case c.worsening.Mean <= tolerance:
			f.Outcome = "tolerated"
		default:
			f.Outcome, f.Fails = "worse", true
		}
		f.Fails = f.Fails || r.Exact
	}
}

func (r Rules) checkBounds(run *results.Run) (findings []Finding) {
	if len(r.Bounds) == 0 {
		return nil
	}
	means := map[[3]string]float64{}
	for _, e := range run.Entries() {
		means[[3]string{e.Setting(), e.Row.Label, e.Metric.Name}] = e.Mean
	}
	for _, b := range r.Bounds {
		mean := means[[3]string{b.Setting, b.Method, b.Metric}]
		f := Finding{Setting: b.Setting, Method: b.Method, Metric: b.Metric, Outcome: "bound held", Detail: "the mean is " + tables.Number(mean)}
		if b.Max != nil && !(mean <= *b.Max) {
			f.Outcome, f.Detail, f.Fails = "bound broken", f.Detail+", above the bound "+tables.Number(*b.Max), true
		} else if b.Min != nil && !(mean >= *b.Min) {
			f.Outcome, f.Detail, f.Fails = "bound broken", f.Detail+", below the bound "+tables.Number(*b.Min), true
		}
		findings = append(findings, f)
	}
	return findings
}
