package frame

import (
	"simbench/internal/buffers"
	"simbench/internal/linalg"
	"simbench/matrix"
)

// Response returns the frame of one response alone.
func (f *Frame) Response(k int) *Frame {
	only := func(y matrix.Dense) matrix.Dense { return matrix.Dense{Rows: y.Rows, Cols: 1, Data: y.Col(k)} }
	part, problem := *f, *f.Problem
	part.Raw.Y, part.means, problem.Y = only(f.Raw.Y), f.means[k:k+1], only(problem.Y)
	if held := f.Raw.Validation; held != nil {
		part.Raw.Validation = &Holdout{Col: held.Col, Y: only(held.Y)}
	}
	return part.posing(problem)
}

// Keep returns the frame of the given columns alone.
func (f *Frame) Keep(columns []int) *Frame {
	part, problem := *f, *f.Problem
	part.Raw.X, problem.X = linalg.Gather(f.Raw.X, columns), linalg.Gather(problem.X, columns)
	part.Kept, part.centers, part.scales = nil, nil, nil
	for _, j := range columns {
		part.Kept = append(part.Kept, f.Original(j))
		part.centers, part.scales = append(part.centers, f.centers[j]), append(part.scales, f.scales[j])
	}
	if held := f.Raw.Validation; held != nil {
		part.Raw.Validation = &Holdout{Col: func(k int) []float64 { return held.Col(columns[k]) }, Y: held.Y}
	}
	return part.posing(problem)
}

// Fold returns a frame that trains on some rows, standardised anew, and validates on the others.
// It has memory of its own, which its Release returns.
func (f *Frame) Fold(train, held []int) (*Frame, error) {
	x, scratch := buffers.Matrix(len(train), f.Raw.X.Cols), make([]float64, len(held))
	data := Data{
		X: linalg.PickRows(x, f.Raw.X, train),
		Y: linalg.PickRows(matrix.New(len(train), f.Raw.Y.Cols), f.Raw.Y, train),
		Validation: &Holdout{
			Col: func(j int) []float64 { return linalg.Pick(scratch, f.Raw.X.Col(j), held) },
			Y:   linalg.PickRows(matrix.New(len(held), f.Raw.Y.Cols), f.Raw.Y, held),
		},
		Stream: f.Raw.Stream.Named("inner"),
	}
	fold, err := New(data, f.Problem.Intercept, f.Problem.Binomial)
	if err != nil {
		return nil, err
	}
	*fold.leases = append(*fold.leases, x.Data)
	fold.Kept, fold.Problem.Width, fold.Problem.Whole = f.Kept, f.Problem.Width, f.Problem
	return fold, nil
}

// Split returns a frame that trains on the given number of random rows and validates on the rest.
func (f *Frame) Split(rows int) (*Frame, error) {
	order := f.Raw.Stream.Named("split").Stream().Perm(f.Raw.X.Rows)
	part, err := f.Fold(order[:rows], order[rows:])
	if err != nil {
		return nil, err
	}
	*f.leases = append(*f.leases, *part.leases...)
	part.leases, part.Problem.Whole = f.leases, part.Problem
	return part, nil
}
