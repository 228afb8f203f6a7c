package gate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// trial is a simulated check of many cells.
type trial struct {
	name string
	// draw gives a score from noise of its own, and noise that all the cells of its replicate share.
	draw func(own, shared float64) float64
	// shift is how much worse a cell gets, in standard errors of a paired difference of normal scores.
	shift func(cell int) float64
	// same keeps the baseline's noise. Otherwise every number is redrawn, which is the hardest case.
	same bool
}

func normal(own, _ float64) float64 { return own }

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func nowhere(int) float64                       { return 0 }
func everywhere(size float64) func(int) float64 { return func(int) float64 { return size } }
func inOneCell(size float64) func(int) float64 {
	return func(cell int) float64 { return size * indicator(cell == 0) }
}

var harmless = []trial{
	{name: "normal", draw: normal, shift: nowhere},
	{name: "log-normal", draw: func(own, _ float64) float64 { return math.Exp(own) }, shift: nowhere},
	{name: "counts", draw: func(own, _ float64) float64 { return math.Floor(own * own) }, shift: nowhere},
	{name: "binary", draw: func(own, _ float64) float64 { return indicator(own > 0) }, shift: nowhere},
	{name: "correlated", draw: func(own, shared float64) float64 { return own + 2*shared }, shift: nowhere},
}

var harmful = []trial{
	{name: "one cell by 6", draw: normal, shift: inOneCell(6)},
	{name: "every cell by 0.3", draw: normal, shift: everywhere(0.3)},
	{name: "one cell by a constant", draw: normal, shift: inOneCell(0.01), same: true},
}

var borderline = []trial{
	{name: "one cell by 4", draw: normal, shift: inOneCell(4)},
	{name: "one cell by 5", draw: normal, shift: inOneCell(5)},
	{name: "every cell by 0.2", draw: normal, shift: everywhere(0.2)},
}

// alarms returns the share of checks that fail.
func (tr trial) alarms(checks, replicates int) float64 {
	const cells = 200
	scores := func(seed uint64, shift func(int) float64) func(cell, replicate int) float64 {
		random, shared := rand.New(rand.NewPCG(seed, uint64(replicates))), make([]float64, replicates)
		for i := range shared {
			shared[i] = random.NormFloat64()
		}
		return func(cell, replicate int) float64 {
			return tr.draw(random.NormFloat64(), shared[replicate]) + shift(cell)*math.Sqrt(2/float64(replicates))
		}
	}
	raised := 0.0
	for check := range uint64(checks) {
		before, after := 2*check, 2*check+1
		if tr.same {
			after = before
		}
		base := newBaseline(runOf(cells, replicates, scores(before, nowhere)))
		run := runOf(cells, replicates, scores(after, tr.shift))
		raised += indicator(Check(base, run, false).Failures() > 0)
	}
	return raised / float64(checks)
}

func TestFalseAlarmsAreRareAndRegressionsAreCaught(t *testing.T) {
	const checks = 200
	for _, tr := range harmless {
		if rate := tr.alarms(checks, fewestReliable); rate > usualLevel+3*math.Sqrt(usualLevel*(1-usualLevel)/checks) {
			t.Errorf("%s: false alarms in %.3f of the checks", tr.name, rate)
		}
	}
	for _, tr := range harmful {
		if power := tr.alarms(40, fewestReliable); power < 0.75 {
			t.Errorf("%s: caught in %.2f of the checks", tr.name, power)
		}
	}
}

// BenchmarkAlarms measures the rates that docs/gate.md gives; -benchtime sets the number of checks.
func BenchmarkAlarms(b *testing.B) {
	for _, trials := range [][]trial{harmless, borderline, harmful} {
		for _, tr := range trials {
			for _, replicates := range []int{5, 20, 100} {
				b.Run(fmt.Sprint(tr.name, "/", replicates), func(b *testing.B) {
					b.ReportMetric(tr.alarms(b.N, replicates), "alarms")
				})
			}
		}
	}
}
