package runner

import (
	"fmt"
	"math"

	"simbench/internal/results"
)

// Precision asks for more replicates until some standard errors are small enough.
type Precision struct {
	Targets    map[string]float64 // by metric
	Batch, Cap int
}

// extend gives one more batch to each cell that misses a target, and reports whether any got one.
// It looks at whole batches only, so the outcome does not depend on the order in which fits finish.
func (j *Job) extend(run *results.Run) (extended bool) {
	if len(j.Precision.Targets) == 0 {
		return false
	}
	imprecise := map[*results.Cell]bool{}
	for _, e := range run.Entries() {
		// One replicate has no standard error yet; a row that always fails will never have one.
		if target, ok := j.Precision.Targets[e.Metric.Name]; ok && (e.SE > target || math.IsNaN(e.SE) && e.Reps == 1) {
			imprecise[e.Cell] = true
		}
	}
	for c, cell := range j.Scenario.Cells {
		for _, row := range cell.Rows {
			if imprecise[&run.Cells[c]] && row.Replicates > 0 && row.Replicates < j.Precision.Cap {
				row.Replicates, extended = min(row.Replicates+j.Precision.Batch, j.Precision.Cap), true
			}
		}
	}
	if !extended && len(imprecise) > 0 {
		j.Notify(fmt.Sprintf("%d cells stopped at the cap of %d replicates, short of --target-se; raise --max-reps", len(imprecise), j.Precision.Cap))
	}
	return extended
}
