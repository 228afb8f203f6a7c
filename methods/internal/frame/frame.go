// Package frame turns raw training data into the standardised set that methods see, and maps their answers back.
//
// A frame is never changed once it is made. Each stage of a fit derives another from it: one response of several,
// a random split, the screened columns, a fold.
package frame

import (
	"fmt"
	"math"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/methods/internal/memo"
)

// Data is a raw training set.
type Data struct {
	X, Y       matrix.Dense
	Validation *Holdout       // nil if there is none
	Stream     random.Address // of the replicate's folds, splits and permutations
	Names      []string       // by original column; nil for x1, x2, ...
}

// Name returns that of an original column.
func (d Data) Name(j int) string {
	if j < len(d.Names) {
		return d.Names[j]
	}
	return fmt.Sprint("x", j+1)
}

// Holdout is a set of raw rows that are not trained on. Its columns are fetched only when a fit uses them.
type Holdout struct {
	Col func(j int) []float64
	Y   matrix.Dense
}

// Model is what decides how data are standardised, and what their loss is.
type Model struct {
	Family    Family
	Intercept bool // Cox's model is centred as if it had one
}

// Standard is a standardised training set.
type Standard struct {
	X, Y matrix.Dense // as methods.Problem describes them
	Model
}

// Frame is a standardised training set with the means to undo the standardisation.
type Frame struct {
	Standard
	Raw   Data
	Width int         // the number of columns that compete for selection, before screening
	Total int         // the number of columns that the data came with
	Work  *memo.Store // what the methods share on this set

	cut        bool     // it is a fold or a split
	inner      bool     // it is one, or was made from one
	whole      *Frame   // of a fold, the set that it was cut from
	unscreened *Frame   // of a screened set whose folds are screened anew, the set before
	kept       []int    // if some columns are left out, the original number of each that remains
	given      *Holdout // the validation rows that the data came with; a fold or a split has others in Raw
	constant   []int    // the columns that are all zeros in the set that New made

	centers, scales []float64 // by column
	means           []float64 // by response
	scratch         lossScratch
	leases          *[][]float64 // buffers to return on Release
}

// New standardises a training set.
func New(data Data, model Model) (*Frame, error) {
	n, p, m := data.X.Rows, data.X.Cols, model.Family.Responses(data.Y.Cols)
	f := &Frame{
		Raw: data, Total: p, given: data.Validation, Work: &memo.Store{}, leases: new([][]float64),
		centers: make([]float64, p), scales: make([]float64, p), means: make([]float64, m),
	}
	f.Standard = Standard{X: f.Lease(n, p), Y: matrix.New(n, data.Y.Cols), Model: model}
	for j := range p {
		center, spread := linalg.Standardize(f.X.Col(j), data.X.Col(j), model.Intercept)
		if math.IsNaN(spread) || math.IsInf(spread, 0) {
			return nil, fmt.Errorf("covariate %d holds NaN or an infinite value; fill it in or leave the row out", j+1)
		}
		if spread == 0 {
			spread = 1 // a constant column is all zeros in any units
			f.constant = append(f.constant, j)
		}
		f.centers[j], f.scales[j] = center, spread
	}
	f.Width = max(p-len(f.constant), 1)
	if err := f.prepareResponse(); err != nil {
		return nil, err
	}
	return f, nil
}

// Whole returns the training set of which the frame is a fold, or else the frame itself.
// A path's grid comes from it, so that candidate k means the same in every fold.
func (f *Frame) Whole() *Frame {
	if f.whole != nil {
		return f.whole
	}
	return f
}

// Given returns the validation rows that the data came with, or nil.
func (f *Frame) Given() *Holdout { return f.given }

// Original is the number that column j has in the data as they came.
func (f *Frame) Original(j int) int {
	if f.kept != nil {
		return f.kept[j]
	}
	return j
}

// Lease returns a matrix with arbitrary content that is valid until Release.
func (f *Frame) Lease(rows, cols int) matrix.Dense {
	m := buffers.Matrix(rows, cols)
	*f.leases = append(*f.leases, m.Data)
	return m
}

// Release recycles the memory of the frame and of those derived from it, folds aside.
func (f *Frame) Release() {
	for _, lease := range *f.leases {
		buffers.Put(lease)
	}
	*f.leases = nil
}
