package descent

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// wide solves a linear elastic net through its n residuals. That suits a solution with more columns than rows, whose
// Gram matrix would be the larger system.
//
// A residual r implies b_j = (x_j'r/n - level s_j)/ridge on the columns A whose |x_j'r|/n is above the level, with
// the signs s of those products. It is the solution's if y - Xb = r, which for given A and s is the linear system
//
//	(I + X_A X_A'/(n ridge)) r = y + (level/ridge) X_A s.
//
// Solving that and finding A anew is Newton's method on the dual problem (Li, Sun and Toh 2018).
type wide struct {
	x       matrix.Dense
	y       []float64
	penalty Penalty

	last, earlier point // the solutions at two levels

	signs  []float64    // by column; 0 outside A
	outer  matrix.Dense // the lower triangle of X_A X_A'/n
	signed []float64    // X_A s
	factor linalg.Cholesky

	// The columns whose products with the latest residual were computed, which include A, and those products over n.
	checked []int
	pulls   []float64

	sketch       *kernel.Sketch
	bounds, ones []float64
	words        []uint32
}

// point is the residual of the solution at a level.
type point struct {
	level float64
	r     []float64
}

// newWide starts from the solver's present solution.
func newWide(s *Solver) *wide {
	x, level := s.X, s.penalty.Level
	return &wide{
		x: x, y: s.Y, last: point{level, slices.Clone(s.residual)}, earlier: point{level, slices.Clone(s.residual)},
		signs: make([]float64, x.Cols), outer: matrix.New(x.Rows, x.Rows), signed: make([]float64, x.Rows),
		sketch: s.Sketch, bounds: s.outside.bounds, words: s.outside.words,
		ones: slices.Repeat([]float64{1}, s.Sketch.Width()),
	}
}

// solve reports whether it has converged, which from a distant start it may not.
func (w *wide) solve(ctx context.Context, penalty Penalty, tolerance float64) bool {
	const maxSteps = 40
	w.penalty = penalty
	w.continuePath()
	r, step := slices.Clone(w.last.r), make([]float64, len(w.y))
	previous := math.Inf(1)
	for range maxSteps {
		w.findSigns(r)
		misfit := w.misfit(r)
		size := kernel.Norm(misfit) / math.Sqrt(float64(len(r))) // bounds the optimality residual of b
		switch {
		case ctx.Err() != nil:
			return false
		case size <= tolerance:
			w.last.r = r
			return true
		case size < previous && w.factorSystem():
			previous, step = size, misfit
			w.factor.Solve(step)
			kernel.Axpy(1, step, r)
		default: // go half of the last step back
			kernel.Scale(0.5, step)
			kernel.Axpy(-1, step, r)
		}
	}
	return false
}

// continuePath moves the last point on along the line from the one before.
func (w *wide) continuePath() {
	share := pathShare(w.earlier.level, w.last.level, w.penalty.Level)
	w.last, w.earlier = w.earlier, w.last
	w.last.level = w.penalty.Level
	kernel.Scale(-share, w.last.r)
	kernel.Axpy(1+share, w.earlier.r, w.last.r)
}

// findSigns makes A and s those of a residual. The sketch rules most columns out, and the rest are checked exactly.
func (w *wide) findSigns(r []float64) {
	n, level := float64(len(r)), w.penalty.Level
	unit := w.sketch.Bound(w.bounds, w.ones, r, w.words)
	for _, j := range w.checked {
		if w.signs[j] != 0 {
			w.bounds[j] = math.Inf(1) // it may have to leave
		}
	}
	w.checked = kernel.Above(w.checked, w.bounds[:w.x.Cols], level*n/unit)
	w.pulls = resized(w.pulls, len(w.checked))
	kernel.Dots(w.pulls, w.x, w.checked, r)
	kernel.Scale(1/n, w.pulls)
	for k, j := range w.checked {
		sign := 0.0
		if math.Abs(w.pulls[k]) > level {
			sign = math.Copysign(1, w.pulls[k])
		}
		w.setSign(j, sign)
	}
}

func (w *wide) setSign(j int, sign float64) {
	old, column := w.signs[j], w.x.Col(j)
	if sign == old {
		return
	}
	w.signs[j] = sign
	kernel.Axpy(sign-old, column, w.signed)
	gain := (math.Abs(sign) - math.Abs(old)) / float64(len(column))
	for i, v := range column {
		kernel.Axpy(gain*v, column[i:], w.outer.Col(i)[i:])
	}
}

// misfit returns y - Xb - r.
func (w *wide) misfit(r []float64) []float64 {
	misfit := make([]float64, len(r)) // at first ridge Xb
	kernel.MulAdd(misfit, w.outer, r)
	for i := range r {
		misfit[i] += kernel.Dot(w.outer.Col(i)[i+1:], r[i+1:]) - w.penalty.Level*w.signed[i]
		misfit[i] = w.y[i] - r[i] - misfit[i]/w.penalty.Ridge
	}
	return misfit
}

func (w *wide) factorSystem() bool {
	w.factor.Rebuild(len(w.y), 0, func(j int, dst []float64) {
		kernel.Affine(dst, w.outer.Col(j)[j:], 0, 1/w.penalty.Ridge)
		dst[0]++
	})
	return w.factor.Size() == len(w.y)
}

func (w *wide) solution() (columns []int, coefficients []float64) {
	columns, coefficients = make([]int, 0, len(w.checked)), make([]float64, 0, len(w.checked))
	for k, j := range w.checked {
		if w.signs[j] != 0 {
			columns = append(columns, j)
			coefficients = append(coefficients, (w.pulls[k]-w.penalty.Level*w.signs[j])/w.penalty.Ridge)
		}
	}
	return columns, coefficients
}

// solveWide reports whether it has solved for the penalty in the residuals. It turns to them once a plain linear
// elastic net has many more columns than rows, and turns back for good if they fail.
func (s *Solver) solveWide(ctx context.Context, penalty Penalty) bool {
	isPlain := s.Likelihood == nil && s.Weights == nil && s.RidgeWeights == nil && !s.jumps
	if !isPlain || penalty.Shape != Lasso || penalty.Ridge == 0 || s.staysNarrow {
		s.wide = nil
		return false
	}
	// A strong ridge makes the residuals' system well conditioned, and the other one's factor outdated at every level.
	size, n := float64(s.q.nonZeros()), float64(s.X.Rows)
	if s.wide == nil && s.Sketch != nil && (size > 1.5*n || size > 0.7*n && penalty.Ridge > 0.3) {
		s.wide = newWide(s)
	}
	if s.wide != nil && !s.wide.solve(ctx, penalty, s.Tolerance) {
		s.wide, s.staysNarrow = nil, true
	}
	return s.wide != nil
}
