package runner

import (
	"fmt"
	"math"

	"simbench/designs"
	"simbench/results/store"
	"simbench/scenarios"
)

// fingerprint is a number by which a script's data are known again: Σ sin(i) v_i / sqrt(Σ v_i²) over the values of x,
// plus the same for y. Unlike a hash, it survives the rounding that differs between machines.
func fingerprint(r *designs.Replicate) (sum float64) {
	for _, values := range [][]float64{r.X.Data, r.Y.Data} {
		var weighted, squares float64
		for i, v := range values {
			weighted += math.Sin(float64(i+1)) * v
			squares += v * v
		}
		if squares > 0 && !math.IsInf(squares, 0) {
			sum += weighted / math.Sqrt(squares)
		}
	}
	return sum
}

// drawing identifies the data of one replicate.
type drawing struct {
	replicate   int
	fingerprint float64
}

// checkDrawn holds a script's data to what could not be checked with the scenario, and returns their fingerprint.
func (j *job) checkDrawn(t task, r *designs.Replicate) (float64, error) {
	for _, m := range j.measures {
		if err := m.Suits(r.Model); err != nil {
			return 0, fmt.Errorf("in replicate %d, %w", t.replicate, err)
		}
	}
	drawn := scenarios.Cell{Model: r.Model}
	for _, row := range t.rows {
		if err := row.Plan.Suits(drawn.Shape()); err != nil {
			return 0, fmt.Errorf("%s does not suit what generate returned in replicate %d: %w", row.Label, t.replicate, err)
		}
	}
	own := drawing{t.replicate, fingerprint(r)}
	if t.drawn != 0 && !store.SameDraw(t.drawn, own.fingerprint) {
		return 0, fmt.Errorf("generate returned other data for replicate %d than the stored fits were made on; "+
			"have it draw from the seeded generator alone, and not in child processes, and run with --fresh", t.replicate)
	}
	first, _ := j.firstDrawn.LoadOrStore(t.cell, own)
	if other := first.(drawing); other.fingerprint == own.fingerprint && other.replicate != own.replicate {
		return 0, fmt.Errorf("generate returned the same data in replicates %d and %d; have it draw from the "+
			"generator that simbench seeds for each replicate, and set no seed of its own", other.replicate, own.replicate)
	}
	return own.fingerprint, nil
}

// drawnBefore returns the fingerprint of the data on which some runs hold fits of a replicate, or else 0.
func drawnBefore(cell, replicate int, runs ...*store.Run) float64 {
	for _, run := range runs {
		if run == nil {
			continue
		}
		for r := range run.Cells[cell].Rows {
			if series := run.Series(&run.Cells[cell].Rows[r]); series != nil && series.Draws[replicate] != 0 {
				return series.Draws[replicate]
			}
		}
	}
	return 0
}
