package descent

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
)

// Gram gives the columns of a symmetric matrix, which it may compute on demand. A matrix.Dense is one.
type Gram interface {
	// Col returns column j. It is only read, and only until the next call.
	Col(j int) []float64
}

// Rows minimises tr(B'GB)/2 - tr(C'B) + level Σ w_j ||B_j|| over the rows B_j of B, for one level after another.
// With G = X'X/n and C = X'Y/n, the loss is ||Y - XB||²/2n up to a constant. G must have a unit diagonal, except
// where its column and C's row are zero.
type Rows struct {
	gram    Gram
	weights []float64
	b       matrix.Dense // transposed: column j is B_j
	pull    matrix.Dense // C - GB, kept up to date

	all, active []int     // every row, and the non-zero ones
	target      []float64 // workspace
}

// NewRows starts at B = 0, with one positive weight for each row. It takes c over.
func NewRows(gram Gram, c matrix.Dense, weights []float64) *Rows {
	return &Rows{
		gram:    gram,
		weights: weights,
		b:       matrix.New(c.Cols, c.Rows),
		pull:    c,
		all:     linalg.Every(c.Rows),
		target:  make([]float64, c.Cols),
	}
}

// RowsTop is the smallest level at which B = 0 solves the problem of Rows: the largest ||C_j|| / w_j.
func RowsTop(c matrix.Dense, weights []float64) (top float64) {
	rows := linalg.Transpose(c)
	for j, weight := range weights {
		top = max(top, kernel.Norm(rows.Col(j))/weight)
	}
	return top
}

// Solve moves to the solution for a level. After each sweep of all rows, it sweeps the non-zero ones until they
// settle; only the sweeps that miss the tolerance count towards the limit.
func (r *Rows) Solve(ctx context.Context, level float64, limits Limits) Outcome {
	activeKnown := false
	outcome := Iterate(ctx, limits, func() float64 {
		if activeKnown {
			change := r.sweep(r.active, level)
			if change > limits.Tolerance {
				return change
			}
		}
		activeKnown = true
		return r.sweep(r.all, level)
	})
	if outcome == OutOfSweeps {
		// The non-zero rows may never have settled. A last round gives the others their turn.
		r.sweep(r.active, level)
		r.sweep(r.all, level)
	}
	return outcome
}

// sweep minimises over each of the given rows in turn: B_j = max(0, 1 - level w_j/||t||) t, for t = pull_j + B_j.
// It lists the non-zero ones among them as active, and returns the largest change.
func (r *Rows) sweep(rows []int, level float64) (largest float64) {
	const margin = 1 + 1e-12 // keeps a row that ties with its level from entering by rounding
	r.active = r.active[:0]  // rows may be this list, which is read ahead of being written
	for _, j := range rows {
		row := r.b.Col(j)
		for k, b := range row {
			r.target[k] = r.pull.At(j, k) + b
		}
		length := kernel.Norm(r.target)
		threshold := level * r.weights[j]
		shrink := 0.0
		if length > threshold*margin {
			shrink = 1 - threshold/length
			r.active = append(r.active, j)
		}
		for k, old := range row {
			next := shrink * r.target[k]
			if next != old {
				kernel.Axpy(old-next, r.gram.Col(j), r.pull.Col(k))
				row[k] = next
				largest = max(largest, math.Abs(next-old))
			}
		}
	}
	return largest
}

// Solution returns the numbers of the non-zero rows, ascending, and their coefficients row after row.
func (r *Rows) Solution() (rows []int, coefficients []float64) {
	return slices.Clone(r.active), linalg.Gather(r.b, r.active).Data
}
