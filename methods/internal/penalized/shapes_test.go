package penalized

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"simbench/internal/numeric/descent"
	"simbench/internal/testkit"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/methodtest"
)

// netViolation is that of the optimality conditions under the penalty lasso |b| + ridge b²/2, on the full rows.
func netViolation(p *methods.Problem, fit methods.Candidate, lasso, ridge float64) (worst float64) {
	residual := residuals(p, fit)
	for j, b := range kit.Coefficients(p, fit) {
		pull := floats.Dot(p.X.Col(j), residual)/float64(p.X.Rows) - ridge*b
		if b == 0 {
			worst = max(worst, math.Abs(pull)-lasso)
		} else {
			worst = max(worst, math.Abs(pull-math.Copysign(lasso, b)))
		}
	}
	return worst
}

func TestEachShapesOwnSolverMeetsTheSameConditions(t *testing.T) {
	for _, c := range []struct {
		row          string
		n, p         int
		lasso, ridge float64 // per unit of the level
		leastActive  int     // so that the solver meant is reached
	}{
		{"enet alpha=0.02", 40, 1500, 1, 49, 200},
		{"enet alpha=0.2", 40, 1500, 1, 4, 61},
		{"lasso", 2500, 50, 1, 0, 40},
		{"ridge", 450, 210, 0, 1, 210},
	} {
		for _, rho := range []float64{0, 0.8} {
			p := methodtest.Problem(testkit.Data(3, c.n, c.p, rho), true, false)
			path := methodtest.Path(t, p, c.row)
			most, ridge := 0, c.ridge
			if c.lasso > 0 {
				ridge /= kit.Spread(p) // as on glmnet's grid
			}
			for _, fit := range path.Candidates {
				most = max(most, len(fit.Columns))
				worst := netViolation(p, fit, c.lasso*fit.Level, ridge*fit.Level)
				testkit.Near(t, fmt.Sprint(c.row, " at ", fit.Level), worst, 0, 1e-5)
			}
			if most < c.leastActive {
				t.Errorf("%s at rho = %g reaches only %d columns", c.row, rho, most)
			}
		}
	}
}

func TestTallDataAreCompressedUnlessNearlyDependent(t *testing.T) {
	data := testkit.Data(1, 2500, 50, 0.5)
	if rows := kit.Compressed(t.Context(), methodtest.Problem(data, true, false)).X.Rows; rows != 51 {
		t.Errorf("%d rows are left, want 51", rows)
	}
	floats.AddScaledTo(data.X.Col(7), data.X.Col(3), 1e-4, data.X.Col(7))
	if rows := kit.Compressed(t.Context(), methodtest.Problem(data, true, false)).X.Rows; rows != 2500 {
		t.Errorf("%d rows are left of nearly dependent columns, want all", rows)
	}
}

func pacsObjective(p *methods.Problem, start, b []float64, level float64) float64 {
	residual := slices.Clone(p.Y.Data)
	penalty := 0.0
	for j := range b {
		floats.AddScaled(residual, -b[j], p.X.Col(j))
		penalty += math.Abs(b[j] / start[j])
		for k := range j {
			penalty += math.Abs((b[j]-b[k])/(start[j]-start[k])) + math.Abs((b[j]+b[k])/(start[j]+start[k]))
		}
	}
	return floats.Dot(residual, residual)/float64(2*p.X.Rows) + level*penalty
}

// The penalty is linear on cones whose edges have entries in {-1, 0, 1}, so a point that none of those directions
// improves is the minimum.
func TestNoEdgeOfItsPenaltyImprovesOnPACS(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		n, width := rapid.IntRange(4, 20).Draw(r, "n"), rapid.IntRange(3, 6).Draw(r, "p")
		seed, rho := rapid.Uint64().Draw(r, "seed"), rapid.Float64Range(0, 0.98).Draw(r, "rho")
		p := methodtest.Problem(testkit.Data(seed, n, width, rho), true, false)
		start := testkit.Data(seed+1, width, 3, 0).X.Col(0)
		solver := newContrastSolver(t.Context(), p, start)
		for _, level := range []float64{0.3, 0.03, 1e-3, 1e-5, 1e-14, 0} {
			solver.setLevel(level)
			outcome := descent.Iterate(t.Context(), descent.Limits{Tolerance: 1e-10, Sweeps: 3000}, solver.step)
			if outcome != descent.Converged {
				r.Fatalf("at %g it is %v", level, outcome)
			}
			least := pacsObjective(p, start, solver.b, level)
			for code := range int(math.Pow(3, float64(width))) {
				moved := slices.Clone(solver.b)
				for j := range moved {
					moved[j] += 1e-4 * float64(code%3-1)
					code /= 3
				}
				if gain := least - pacsObjective(p, start, moved, level); gain > 1e-10 {
					r.Fatalf("at %g a move gains %g", level, gain)
				}
			}
		}
	})
}
