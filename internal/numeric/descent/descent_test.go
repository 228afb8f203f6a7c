package descent

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/likelihood"
	"simbench/internal/numeric/linalg"
	"simbench/internal/testkit"
	"simbench/matrix"
)

var tight = Limits{Tolerance: 1e-12, Sweeps: 100_000}

// regression draws standardised columns and a standardised response.
func regression(seed uint64, n, p int, rho float64) (x, y matrix.Dense) {
	data := testkit.Data(seed, n, p, rho)
	return linalg.Standardized(data.X), linalg.Standardized(data.Y)
}

func moments(x, y matrix.Dense) (gram, c matrix.Dense) {
	scale := 1 / float64(x.Rows)
	return linalg.Cross(x, x, scale), linalg.Cross(x, y, scale)
}

func lassoAt(gram matrix.Dense, c []float64, level float64) *Quadratic {
	q := NewQuadratic(gram, slices.Clone(c))
	floats.AddConst(level, q.Levels)
	return q
}

func wantOutcome(t *testing.T, what string, got, want Outcome) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: %s, want %s", what, got, want)
	}
}

// slope is the derivative of each penalty, as its paper gives it.
func slope(p Penalty, size, level float64) float64 {
	switch p.Shape {
	case SCAD:
		return min(level, max(p.Knot*level-size, 0)/(p.Knot-1))
	case MCP:
		return max(level-size/p.Knot, 0)
	default:
		return level
	}
}

// violationAt is the distance of a coefficient from optimality, given minus the derivative of the loss.
func violationAt(p Penalty, b, pull, weight float64) float64 {
	level := p.Level * weight
	if b == 0 {
		return max(math.Abs(pull)-level, 0)
	}
	return math.Abs(pull - p.Ridge*b - math.Copysign(slope(p, math.Abs(b), level), b))
}

func TestIterateSaysWhyItStopped(t *testing.T) {
	for _, c := range []struct {
		name    string
		changes []float64
		want    Outcome
	}{
		{"at the tolerance", []float64{1, 0.1, 1e-9}, Converged},
		{"on the last sweep", []float64{1, 1, 1, 0}, Converged},
		{"stalling", []float64{1, 1, 1, 1}, OutOfSweeps},
		{"growing", []float64{1, 1e5, 1e7}, Diverged},
		{"growing from near the tolerance", []float64{1e-8, 1, 10, 100}, OutOfSweeps},
		{"NaN", []float64{math.NaN()}, Diverged},
	} {
		sweeps := 0
		got := Iterate(t.Context(), Limits{Tolerance: 1e-9, Sweeps: 4}, func() float64 {
			sweeps++
			return c.changes[sweeps-1]
		})
		if got != c.want || sweeps != len(c.changes) {
			t.Errorf("%s: %s after %d sweeps, want %s after %d", c.name, got, sweeps, c.want, len(c.changes))
		}
	}
}

func TestASweepThatIsCutShortIsNoConvergence(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	outcome := Iterate(ctx, tight, func() float64 {
		cancel()
		return 0
	})
	wantOutcome(t, "outcome", outcome, Cancelled)
}

// The search integrates the slope along a fine grid, and keeps the lowest point.
func TestMinimizerMatchesAGridSearch(t *testing.T) {
	const level, step = 0.5, 1e-4
	for _, p := range []Penalty{{Shape: Lasso}, {Shape: SCAD, Knot: 3.7}, {Shape: MCP, Knot: 3}} {
		for _, a := range []float64{0.6, 1, 1.5} {
			for z := 0.05; z < 3.5; z += 0.2 {
				var value, least, best float64
				for b := step / 2; b < 7; b += step {
					value += (a*b - z + slope(p, b, level)) * step
					if value < least {
						least, best = value, b
					}
				}
				what := fmt.Sprintf("shape %d, a = %g, z = %g", p.Shape, a, z)
				testkit.Near(t, what, p.minimizer(z, a, level), best, 2*step)
				testkit.Near(t, what, p.minimizer(-z, a, level), -best, 2*step)
			}
		}
	}
}

func TestNewtonStepsSolveWhatSweepsAloneCannot(t *testing.T) {
	const p, ridge = 10, 1e-4
	gram, c := moments(regression(1, 40, p, 0.999))
	few := Limits{Tolerance: 1e-12, Sweeps: 20}

	slow := lassoAt(gram, c.Data, 0)
	slow.SweepsOnly = true
	wantOutcome(t, "sweeps alone", slow.Minimize(t.Context(), few), OutOfSweeps)

	fast := lassoAt(gram, c.Data, 0)
	floats.AddConst(ridge, fast.Ridges)
	wantOutcome(t, "with Newton steps", fast.Minimize(t.Context(), few), Converged)

	hessian := mat.NewDense(p, p, slices.Clone(gram.Data))
	for j := range p {
		hessian.Set(j, j, hessian.At(j, j)+ridge)
	}
	var want mat.VecDense
	testkit.Must(t, want.SolveVec(hessian, mat.NewVecDense(p, c.Data)))
	for j, b := range fast.Beta {
		testkit.Near(t, "coefficient", b, want.AtVec(j), 1e-8)
	}
}

func TestAnIndefiniteMatrixDiverges(t *testing.T) {
	q := lassoAt(matrix.Dense{Rows: 2, Cols: 2, Data: []float64{1, 2, 2, 1}}, []float64{1, -1}, 0.1)
	q.SweepsOnly = true
	wantOutcome(t, "outcome", q.Minimize(t.Context(), tight), Diverged)
}

// worstViolation recomputes a solver's optimality conditions from the data.
func worstViolation(s *Solver, penalty Penalty) (worst float64) {
	columns, coefficients, intercept := s.Solution()
	n := float64(s.X.Rows)
	b := make([]float64, s.X.Cols)
	fitted := slices.Repeat([]float64{intercept}, s.X.Rows)
	for k, j := range columns {
		b[j] = coefficients[k]
		floats.AddScaled(fitted, b[j], s.X.Col(j))
	}
	if s.Likelihood != nil {
		for i, eta := range fitted {
			fitted[i] = 1 / (1 + math.Exp(-eta))
		}
	}
	residual := floats.SubTo(fitted, s.Y, fitted)
	worst = math.Abs(floats.Sum(residual)) / n
	for j := range b {
		worst = max(worst, violationAt(penalty, b[j], floats.Dot(s.X.Col(j), residual)/n, s.Weights[j]))
	}
	return worst
}

func sketchOf(x matrix.Dense) *kernel.Sketch {
	return kernel.NewSketch(x, math.Sqrt(float64(x.Rows))*(1+1e-9))
}

func logisticOf(y []float64) likelihood.Likelihood {
	return likelihood.Binomial.Of(matrix.Dense{Rows: len(y), Cols: 1, Data: y})
}

func zeroOrOne(values []float64) []float64 {
	classes := make([]float64, len(values))
	for i, v := range values {
		if v > 0 {
			classes[i] = 1
		}
	}
	return classes
}

// The path goes down and back up, so that the working set both grows and sheds members.
func TestSolverMeetsTheOptimalityConditions(t *testing.T) {
	const n, p = 93, 400
	x, y := regression(2, n, p, 0.5)
	weights := slices.Repeat([]float64{1}, p)
	copy(weights, []float64{math.Inf(1), 0, 0.5, 2})
	linear := Config{X: x, Y: y.Data, Weights: weights, Tolerance: 1e-9, Sketch: sketchOf(x)}
	logistic := linear
	logistic.Y = zeroOrOne(y.Data)
	logistic.Likelihood, logistic.Intercept = logisticOf(logistic.Y), true
	unsketched := linear
	unsketched.Sketch = nil
	levels := floats.LogSpan(make([]float64, 25), 0.5, 0.002)
	levels = append(levels, 0.1, 0.3, 0.2, 0.01)

	for _, c := range []struct {
		name    string
		config  Config
		penalty Penalty
	}{
		{"lasso", linear, Penalty{}},
		{"lasso on all columns", unsketched, Penalty{}},
		{"elastic net", linear, Penalty{Ridge: 0.05}},
		{"SCAD", linear, Penalty{Shape: SCAD, Knot: 3.7}},
		{"MCP", linear, Penalty{Shape: MCP, Knot: 3}},
		{"logistic", logistic, Penalty{Ridge: 0.01}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := New(c.config)
			defer s.Release()
			for _, level := range levels {
				c.penalty.Level = level
				what := fmt.Sprint("level ", level)
				wantOutcome(t, what, s.Solve(t.Context(), c.penalty), Converged)
				testkit.Near(t, what, worstViolation(s, c.penalty), 0, 1e-7)
			}
		})
	}
}

func TestReweightLastsUntilTheNextCall(t *testing.T) {
	const p = 60
	x, y := regression(3, 40, p, 0.3)
	ones := slices.Repeat([]float64{1}, p)
	s := New(Config{X: x, Y: y.Data, Weights: ones, Tolerance: 1e-10, Sketch: sketchOf(x)})
	penalty := Penalty{Level: 0.2}
	for _, j := range []int{50, 0, 20} {
		s.Reweight([]int{j}, []float64{0.01})
		wantOutcome(t, "outcome", s.Solve(t.Context(), penalty), Converged)
		reweighted := *s
		reweighted.Weights = slices.Clone(ones)
		reweighted.Weights[j] = 0.01
		testkit.Near(t, "violation", worstViolation(&reweighted, penalty), 0, 1e-8)
	}
}

func nonZerosOf(a mat.Matrix) [][]Entry {
	rows, cols := a.Dims()
	columns := make([][]Entry, cols)
	for j := range cols {
		for i := range rows {
			columns[j] = append(columns[j], Entry{Row: i, Value: a.At(i, j)})
		}
	}
	return columns
}

func TestDualSolvesTheLassoFromTheInverse(t *testing.T) {
	const p = 12
	gram, c := moments(regression(4, 50, p, 0.4))
	var omega mat.Dense
	testkit.Must(t, omega.Inverse(mat.NewDense(p, p, gram.Data)))
	dual := NewDual(nonZerosOf(&omega), c.Data)
	b := make([]float64, p)
	for _, level := range []float64{2, 0.3, 0.05, 0.01, 0} {
		wantOutcome(t, "outcome", dual.Solve(t.Context(), level, tight), Converged)
		dual.Solution(b)
		for j := range b {
			pull := c.Data[j] - floats.Dot(gram.Col(j), b)
			testkit.Near(t, "violation", violationAt(Penalty{Level: level}, b[j], pull, 1), 0, 1e-9)
		}
	}
	oneSweep := Limits{Tolerance: 1e-12, Sweeps: 1}
	wantOutcome(t, "one sweep", dual.Solve(t.Context(), 0.1, oneSweep), OutOfSweeps)
}

func TestDualRefusesADiagonalThatIsNotPositive(t *testing.T) {
	for name, second := range map[string][]Entry{"absent": nil, "negative": {{Row: 1, Value: -1}}} {
		dual := NewDual([][]Entry{{{Row: 0, Value: 1}}, second}, []float64{1, 1})
		wantOutcome(t, name, dual.Solve(t.Context(), 0.5, tight), Diverged)
	}
}

func singles(weights []float64) (blocks []Block) {
	for j, weight := range weights {
		blocks = append(blocks, Block{First: j, Size: 1, Weight: weight, Curvature: 1})
	}
	return blocks
}

// A non-zero row has C_j - (GB)_j = level w_j B_j/||B_j||. For a zero row, that difference is no longer than level w_j.
func TestRowsMeetTheOptimalityConditions(t *testing.T) {
	const n, p, m = 30, 45, 3
	all, _ := regression(5, n, p+m, 0.4)
	gram, c := moments(linalg.Gather(all, linalg.Every(p)), linalg.Gather(all, []int{p, p + 1, p + 2}))
	weights := floats.Span(make([]float64, p), 0.5, 2)
	want := linalg.Transpose(c)
	solver := NewBlocks(linalg.Gather(all, linalg.Every(p)), linalg.Corner(all, 0, p), singles(weights))
	top := solver.Top()
	for _, share := range []float64{1, 0.999, 0.5, 0.1} {
		level := share * top
		wantOutcome(t, "outcome", solver.Solve(t.Context(), level, tight), Converged)
		rows, coefficients := solver.Solution()
		if (len(rows) == 0) != (share == 1) {
			t.Errorf("%d rows at %g of the top", len(rows), share)
		}
		b := matrix.Dense{Rows: m, Cols: len(rows), Data: coefficients}
		for j, weight := range weights {
			pull := slices.Clone(want.Col(j))
			for k, i := range rows {
				floats.AddScaled(pull, -gram.At(i, j), b.Col(k))
			}
			allowed := level * weight
			if k := slices.Index(rows, j); k >= 0 {
				floats.AddScaled(pull, -allowed/floats.Norm(b.Col(k), 2), b.Col(k))
				allowed = 0
			}
			testkit.Near(t, "violation", max(floats.Norm(pull, 2)-allowed, 0), 0, 1e-9)
		}
	}
	twoSweeps := Limits{Tolerance: 1e-12, Sweeps: 2}
	wantOutcome(t, "two sweeps", solver.Solve(t.Context(), 0.01*top, twoSweeps), OutOfSweeps)
}

func TestEverySolverHeedsItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	x, y := regression(6, 20, 5, 0)
	gram, c := moments(x, y)
	penalty := Penalty{Level: 0.01}
	linear := New(Config{X: x, Y: y.Data, Tolerance: 1e-9, Sketch: sketchOf(x)})
	logistic := New(Config{X: x, Likelihood: logisticOf(zeroOrOne(y.Data)), Tolerance: 1e-9})
	dual := NewDual(nonZerosOf(mat.NewDense(5, 5, gram.Data)), c.Data)
	rows := NewBlocks(x, y, singles(slices.Repeat([]float64{1}, 5)))
	sorted := NewSorted(x, c.Data, []float64{5, 4, 3, 2, 1})
	wantOutcome(t, "linear", linear.Solve(ctx, penalty), Cancelled)
	wantOutcome(t, "logistic", logistic.Solve(ctx, penalty), Cancelled)
	wantOutcome(t, "dual", dual.Solve(ctx, penalty.Level, tight), Cancelled)
	wantOutcome(t, "rows", rows.Solve(ctx, penalty.Level, tight), Cancelled)
	wantOutcome(t, "sorted", sorted.Solve(ctx, penalty.Level, tight), Cancelled)
}
