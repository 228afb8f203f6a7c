package runner

import (
	"fmt"
	"math"
	"slices"

	"simbench/scenarios"
)

// warnOfSlowRows speaks of each row once, for the first cell in which it is slow. Where that depends on the
// correlation, it draws a replicate if it may.
func (j *job) warnOfSlowRows(mayDraw bool) {
	warned := map[string]bool{}
	correlations := map[*scenarios.Cell]float64{}
	for cell, row := range j.scenario.Selected() {
		shape := cell.Shape()
		shape.Correlation = 1
		if warned[row.Label] || row.Plan.Caution(shape) == "" {
			continue
		}
		_, known := correlations[cell]
		dependsOnIt := row.Plan.Caution(cell.Shape()) == ""
		if dependsOnIt && !known && mayDraw {
			correlations[cell] = j.typicalCorrelation(cell)
		}
		shape.Correlation = correlations[cell]
		if caution := row.Plan.Caution(shape); caution != "" {
			warned[row.Label] = true
			j.Notify(fmt.Sprintf("row %s: %s", row.Label, caution))
		}
	}
}

// typicalCorrelation is the median, over a cell's first columns, of each one's largest |correlation| with the others.
// It is 0 where finding out would start a script, or fails; the run itself reports that failure.
func (j *job) typicalCorrelation(cell *scenarios.Cell) float64 {
	const columns = 40
	if cell.Model.Provisional() {
		return 0
	}
	correlation, err := cell.Model.Correlation(j.scenario.Seed, columns)
	if err != nil {
		return 0
	}
	largest := make([]float64, correlation.Cols)
	for k := range largest {
		for i, value := range correlation.Col(k) {
			if i != k && math.Abs(value) > largest[k] {
				largest[k] = math.Abs(value)
			}
		}
	}
	slices.Sort(largest)
	return math.Round(100*largest[(len(largest)-1)/2]) / 100 // so that 0.7 does not fall short of 0.7
}
