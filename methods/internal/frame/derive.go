package frame

import (
	"cmp"
	"context"
	"slices"

	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods/internal/memo"
)

// The keys under which derived frames are shared by every row that asks for the same one.
type (
	responseKey struct{ response int }
	aloneKey    struct{}
	screenKey   struct {
		size int
		once bool
	}
)

// copied returns a frame on the same data, with no work done yet.
func (f *Frame) copied() *Frame {
	part := *f
	part.Work, part.scratch = &memo.Store{}, lossScratch{}
	return &part
}

// Response returns the frame of response k alone.
func (f *Frame) Response(ctx context.Context, k int) *Frame {
	only := func(y matrix.Dense) matrix.Dense { return matrix.Dense{Rows: y.Rows, Cols: 1, Data: y.Col(k)} }
	return memo.Value(ctx, f.Work, responseKey{k}, func() *Frame {
		part := f.copied()
		part.Y, part.Raw.Y = only(f.Y), only(f.Raw.Y)
		part.means = f.means[k : k+1]
		if held := f.Raw.Validation; held != nil {
			part.Raw.Validation = &Holdout{Col: held.Col, Y: only(held.Y)}
			part.given = part.Raw.Validation
		}
		return part
	})
}

// Alone returns a fold or a split as a training set in its own right, on which another method can be tuned. It has
// grids of its own, and the rows that were held out of it are out of reach.
func (f *Frame) Alone(ctx context.Context) *Frame {
	if !f.cut {
		return f
	}
	return memo.Value(ctx, f.Work, aloneKey{}, func() *Frame {
		part := f.copied()
		part.whole, part.cut = nil, false
		part.Raw.Validation = cmp.Or(f.given, f.Raw.Validation)
		return part
	})
}

// Screened returns the frame of the columns that are most correlated with the response, in their present order.
// Each of its folds is screened anew, unless once.
func (f *Frame) Screened(ctx context.Context, size int, once bool) *Frame {
	return memo.Value(ctx, f.Work, screenKey{size, once}, func() *Frame {
		columns := linalg.Strongest(f.Marginals(ctx, f.Work), size)
		slices.Sort(columns)
		part := f.keep(columns)
		if !once {
			part.unscreened = f
		}
		return part
	})
}

func (f *Frame) keep(columns []int) *Frame {
	part := f.copied()
	part.X, part.Raw.X = linalg.Gather(f.X, columns), linalg.Gather(f.Raw.X, columns)
	part.centers = linalg.Pick(make([]float64, len(columns)), f.centers, columns)
	part.scales = linalg.Pick(make([]float64, len(columns)), f.scales, columns)
	part.kept, part.constant = f.Originals(columns), nil
	part.Raw.Validation, part.given = f.Raw.Validation.only(columns), f.given.only(columns)
	return part
}

func (h *Holdout) only(columns []int) *Holdout {
	if h == nil {
		return nil
	}
	return &Holdout{Col: func(k int) []float64 { return h.Col(columns[k]) }, Y: h.Y}
}

// Originals returns the numbers that some columns have in the data as they came.
func (f *Frame) Originals(columns []int) []int {
	originals := make([]int, len(columns))
	for i, j := range columns {
		originals[i] = f.Original(j)
	}
	return originals
}
