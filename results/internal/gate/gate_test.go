package gate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

const cells = 200

func runOf(replicates int, value func(cell int) float64) *results.Run {
	m := &results.Manifest{Metrics: []results.Metric{{Name: "m", Source: "m", Better: "lower"}}, Cells: []results.Cell{{}}}
	for c := range cells {
		m.Cells[0].Rows = append(m.Cells[0].Rows, results.Row{Label: fmt.Sprint(c), Key: fmt.Sprint(c), Replicates: replicates})
	}
	run, record := results.NewRun(m), results.Record{Status: "converged", Scores: map[string]results.Score{}}
	for c, row := range m.Cells[0].Rows {
		for record.Key, record.Replicate = row.Key, 1; record.Replicate <= replicates; record.Replicate++ {
			record.Scores["m"] = results.Score(value(c))
			run.Add(&record)
		}
	}
	return run
}

// alarms returns the share of checks that fail when every number is redrawn, and cell 0 is shifted by so many
// standard errors of its paired difference.
func alarms(checks, replicates int, shift float64, draw func(*rand.Rand) float64) float64 {
	r, failed := rand.New(rand.NewPCG(1, uint64(replicates))), 0.0
	for range checks {
		base := NewBaseline(runOf(replicates, func(int) float64 { return draw(r) }))
		run := runOf(replicates, func(cell int) float64 {
			if cell == 0 {
				return draw(r) + shift*math.Sqrt(2/float64(replicates))
			}
			return draw(r)
		})
		if Check(base, run, Rules{Level: 0.05}).Failures() > 0 {
			failed++
		}
	}
	return failed / float64(checks)
}

var laws = map[string]func(*rand.Rand) float64{
	"normal": (*rand.Rand).NormFloat64,
	"skewed": func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) },
	"counts": func(r *rand.Rand) float64 { return math.Floor(r.ExpFloat64()) },
}

func TestFalseAlarmsAreRareAndRegressionsAreCaught(t *testing.T) {
	const checks = 200
	for name, draw := range laws {
		if rate := alarms(checks, 20, 0, draw); rate > 0.05+3*math.Sqrt(0.05*0.95/checks) {
			t.Errorf("%s: false alarm rate %.3f", name, rate)
		}
	}
	if power := alarms(40, 20, 7, laws["normal"]); power < 0.9 {
		t.Errorf("a regression of 7 standard errors was caught in %.2f of checks", power)
	}
}

// BenchmarkAlarms measures the rates that docs/gate.md gives; -benchtime sets the number of checks.
func BenchmarkAlarms(b *testing.B) {
	for _, replicates := range []int{20, 100} {
		for name, draw := range laws {
			b.Run(fmt.Sprint(replicates, "/", name), func(b *testing.B) { b.ReportMetric(alarms(b.N, replicates, 0, draw), "alarms") })
		}
		for _, shift := range []float64{4, 5, 6} {
			b.Run(fmt.Sprint(replicates, "/shift", shift), func(b *testing.B) { b.ReportMetric(alarms(b.N, replicates, shift, laws["normal"]), "alarms") })
		}
	}
}
