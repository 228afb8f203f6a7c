package frame

import (
	"context"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods/internal/memo"
)

// The keys under which derived frames are shared by every row that asks for the same one.
type (
	responseKey struct{ response int }
	screenKey   struct{ size int }
	splitKey    struct{ rows int }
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
		}
		return part
	})
}

// Screened returns the frame of the columns that are most correlated with the response, in their present order.
func (f *Frame) Screened(ctx context.Context, size int) *Frame {
	return memo.Value(ctx, f.Work, screenKey{size}, func() *Frame {
		columns := linalg.Strongest(f.Marginals(ctx, f.Work), size)
		slices.Sort(columns)
		return f.keep(columns)
	})
}

func (f *Frame) keep(columns []int) *Frame {
	part := f.copied()
	part.X, part.Raw.X = linalg.Gather(f.X, columns), linalg.Gather(f.Raw.X, columns)
	part.centers = linalg.Pick(make([]float64, len(columns)), f.centers, columns)
	part.scales = linalg.Pick(make([]float64, len(columns)), f.scales, columns)
	part.kept = f.Originals(columns)
	if held := f.Raw.Validation; held != nil {
		part.Raw.Validation = &Holdout{Col: func(k int) []float64 { return held.Col(columns[k]) }, Y: held.Y}
	}
	return part
}

// Originals returns the numbers that some columns had before screening.
func (f *Frame) Originals(columns []int) []int {
	originals := make([]int, len(columns))
	for i, j := range columns {
		originals[i] = f.Original(j)
	}
	return originals
}

// Split returns a frame that trains on the given number of random rows and validates on the rest.
func (f *Frame) Split(ctx context.Context, rows int) (*Frame, error) {
	return memo.Get(ctx, f.Work, splitKey{rows}, func() (*Frame, error) {
		order := f.Raw.Stream.Named("split").Stream().Perm(f.X.Rows)
		part, err := f.onRows(order[:rows], order[rows:])
		if err != nil {
			return nil, err
		}
		// It is shared, so it lives as long as f.
		*f.leases = append(*f.leases, *part.leases...)
		part.leases = f.leases
		return part, nil
	})
}

// Fold returns a cross-validation fold. It has memory of its own, which its Release returns.
func (f *Frame) Fold(train, held []int) (*Frame, error) {
	fold, err := f.onRows(train, held)
	if err != nil {
		return nil, err
	}
	fold.whole = f
	return fold, nil
}

// onRows returns a frame that trains on some rows, standardised anew, and validates on the others.
func (f *Frame) onRows(train, held []int) (*Frame, error) {
	x, y := f.Raw.X, f.Raw.Y
	heldColumn := make([]float64, len(held))
	data := Data{
		X: linalg.PickRows(buffers.Matrix(len(train), x.Cols), x, train),
		Y: linalg.PickRows(matrix.New(len(train), y.Cols), y, train),
		Validation: &Holdout{
			Col: func(j int) []float64 { return linalg.Pick(heldColumn, x.Col(j), held) },
			Y:   linalg.PickRows(matrix.New(len(held), y.Cols), y, held),
		},
		Stream: f.Raw.Stream.Named("inner"),
	}
	part, err := New(data, f.Model)
	if err != nil {
		return nil, err
	}
	*part.leases = append(*part.leases, data.X.Data)
	part.kept, part.Width = f.kept, f.Width
	return part, nil
}
