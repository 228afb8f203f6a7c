package gate

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/stats"
	"simbench/internal/text/tables"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// allCells is the setting of a test over all the cells of a method and metric.
const allCells = "all cells"

// usualLevel is for a stored run that does not say what its scenario asks.
const usualLevel = 0.05

// allowance enlarges every p-value, since far in its tails the t test is too ready to reject on 0/1 scores.
const allowance = 1.25

// fewestReliable is the number of replicates from which the false alarms have been measured to keep to the level.
const fewestReliable = 20

// change is one row's scores on a metric, some of which moved.
type change struct {
	finding       int
	method        string
	metric        store.Metric
	before, after []float64
}

// test is the evidence that a finding's scores got worse.
type test struct {
	finding   int
	metric    store.Metric
	evidence  stats.Paired // positive is worse
	worsening float64      // the mean, in the metric's units
	blewUp    bool
}

// blewUp reports whether the mean got worse by far more than any score of the baseline. A few wild fits do that, and
// are too few for any test.
func (c change) blewUp() bool {
	const far = 1000
	largest := floats.Norm(summary.Defined(c.before), math.Inf(1))
	return largest > 0 && summary.Worsening(c.metric, c.after, c.before).Mean > far*largest
}

// judge tests each cell that moved, and each method and metric over all its cells that moved, which catches a loss
// that is small everywhere. A cell that did not move cannot raise an alarm, so it needs no share of the level.
// The two families of tests share the level equally, and each has Holm's correction.
func (c *checker) judge(exact bool) {
	var single []test
	for _, moved := range c.changes {
		worsening := summary.Worsening(moved.metric, moved.after, moved.before)
		before, _ := stats.Mean(summary.Defined(moved.before))
		after := before + stats.Pair(moved.after, moved.before).Mean
		f := &c.Findings[moved.finding]
		f.Outcome, f.Fails = changed, exact
		f.Detail = fmt.Sprintf("%s to %s, by %s",
			tables.Number(before), tables.Number(after), tables.Estimate{Mean: after - before, Error: worsening.SE})
		if moved.metric.Better != "" {
			single = append(single, test{moved.finding, moved.metric, worsening, worsening.Mean, moved.blewUp()})
		}
	}
	pooled := c.pooledTests()
	families := 1.0
	if pooled != nil {
		families = 2
	}
	c.decide(single, families)
	c.decide(pooled, families)
}

// pooledTests adds a finding for each method and metric that moved in several cells.
func (c *checker) pooledTests() (tests []test) {
	type subject struct {
		method string
		metric store.Metric
	}
	var subjects []subject
	cells := map[subject][]change{}
	for _, moved := range c.changes {
		s := subject{moved.method, moved.metric}
		if cells[s] == nil {
			subjects = append(subjects, s)
		}
		cells[s] = append(cells[s], moved)
	}
	for _, s := range subjects {
		if len(cells[s]) < 2 || s.metric.Better == "" {
			continue
		}
		evidence, worsening := pool(s.metric, cells[s])
		tests = append(tests, test{len(c.Findings), s.metric, evidence, worsening, false})
		shift := worsening
		if s.metric.Better == store.Higher {
			shift = -shift
		}
		c.find(rowID{allCells, s.method}, sourceOf(s.metric), changed,
			"by %s on average in the %d cells that moved", tables.Number(shift), len(cells[s]))
	}
	return tests
}

// pool adds the cells' differences replicate by replicate, each cell scaled to unit length. Cells may share their
// covariates and noise, but replicates share nothing, so the sums are independent whatever the cells have in common.
func pool(metric store.Metric, cells []change) (evidence stats.Paired, worsening float64) {
	var sums []float64
	for _, moved := range cells {
		for len(sums) < len(moved.after) {
			sums = append(sums, 0)
		}
		var differences []float64
		for i := range moved.after {
			difference := moved.after[i] - moved.before[i]
			if math.IsNaN(difference) {
				difference = 0
			}
			differences = append(differences, difference)
		}
		size := floats.Norm(differences, 2)
		if size > 0 {
			floats.AddScaled(sums[:len(differences)], 1/size, differences)
			worsening += summary.Worsening(metric, moved.after, moved.before).Mean / float64(len(cells))
		}
	}
	return summary.Worsening(metric, sums, make([]float64, len(sums))), worsening
}

// pWorse is the one-sided p-value: the t test's or, where outliers have blunted that, the sign test's at a fifth of the
// level. A single replicate that is worse leaves no evidence on which to pass.
func (t test) pWorse() float64 {
	const signShare = 0.2
	switch {
	case !(t.evidence.Mean > 0):
		return 1
	case t.evidence.N == 1 || t.blewUp:
		return 0
	}
	return min(t.evidence.PAbove(), t.evidence.PMostlyAbove()/signShare)
}

// decide gives the verdicts of one of so many families of tests.
func (c *checker) decide(tests []test, families float64) {
	pUp, pDown := make([]float64, len(tests)), make([]float64, len(tests))
	for i, t := range tests {
		pUp[i], pDown[i] = t.pWorse(), t.evidence.Reversed().PAbove()
	}
	pUp, pDown = stats.Holm(pUp), stats.Holm(pDown)
	level := cmp.Or(c.run.Gate.Level, usualLevel)
	for i, t := range tests {
		f := &c.Findings[t.finding]
		p := min(1, allowance*families*min(pUp[i], pDown[i]))
		f.Detail += fmt.Sprintf(", adjusted p = %.2g", p)
		tolerance := c.run.Gate.Tolerances[t.metric.Name]
		switch {
		case p > level:
		case t.evidence.Mean < 0:
			f.Outcome = improved
		case tolerance > 0 && t.worsening <= tolerance:
			f.Outcome = tolerated
		default:
			f.Outcome, f.Fails = worse, true
		}
	}
}
