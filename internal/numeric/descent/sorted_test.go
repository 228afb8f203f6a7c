package descent

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/testkit"
)

func TestTheSortedShrinkageMatchesTheReference(t *testing.T) {
	var blocks struct {
		Prox struct {
			Rows []struct{ V, W, Prox []float64 }
		} `json:"sorted_l1_prox"`
	}
	testkit.Blocks(t, "competitors", &blocks)
	var norm sortedNorm
	for _, row := range blocks.Prox.Rows {
		norm.shrink(row.V, row.W, 1)
		if !floats.EqualApprox(row.V, row.Prox, 1e-10) {
			t.Errorf("got %v, want %v", row.V, row.Prox)
		}
	}
	if len(blocks.Prox.Rows) == 0 {
		t.Error("there are no reference values")
	}
}

func fallingSizes(values []float64) (sizes []float64) {
	for _, v := range values {
		sizes = append(sizes, math.Abs(v))
	}
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}

// No partial sum of the sorted |g| is above that of the levels, and g'b is the penalty.
func TestSortedMeetsTheOptimalityConditions(t *testing.T) {
	for seed, rho := range []float64{0, 0.5, 0.95} {
		const n, p = 30, 70
		x, y := regression(uint64(seed), n, p, rho)
		gram, c := moments(x, y)
		weights := floats.Span(make([]float64, p), 3, 1)
		solver, top := NewSorted(x, c.Data, weights), SortedTop(c.Data, weights)
		for _, share := range []float64{1.0001, 0.9999, 0.5, 0.2, 0.05, 0.01} {
			level := share * top
			wantOutcome(t, "outcome", solver.Solve(t.Context(), level, tight), Converged)
			columns, b := solver.Solution()
			if (len(columns) == 0) != (share > 1) {
				t.Errorf("%d columns at %g of the top", len(columns), share)
			}
			g, along := slices.Clone(c.Data), 0.0
			for k, j := range columns {
				floats.AddScaled(g, -b[k], gram.Col(j))
			}
			for k, j := range columns {
				along += g[j] * b[k]
			}
			testkit.Near(t, "g'b", along, level*floats.Dot(fallingSizes(b), weights[:len(b)]), 1e-9)
			excess := floats.AddScaledTo(g, fallingSizes(g), -level, weights)
			testkit.Near(t, "excess", max(slices.Max(floats.CumSum(excess, excess)), 0), 0, 1e-9)
		}
	}
}
