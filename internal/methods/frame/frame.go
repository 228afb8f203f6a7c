// Package frame turns raw training data into the standardised problem that methods see, and maps their answers back.
package frame

import (
	"context"
	"fmt"
	"slices"

	"simbench/internal/buffers"
	"simbench/internal/kernel"
	"simbench/internal/linalg"
	"simbench/internal/random"
	"simbench/matrix"
	"simbench/methods"
)

// Data is a raw training set.
type Data struct {
	X, Y       matrix.Dense
	Validation *Holdout       // nil if there is none
	Stream     random.Address // of the replicate's folds, splits and permutations
}

// Holdout is a set of raw rows that are not trained on. Its columns are fetched only when a fit uses them.
type Holdout struct {
	Col func(j int) []float64
	Y   matrix.Dense
}

// Frame is a standardised training set with the means to undo the standardisation.
type Frame struct {
	Raw     Data
	Problem *methods.Problem
	Kept    []int // after screening, the original number of each column; otherwise nil

	centers, scales, means []float64
	held                   heldColumns
	leases                 *[][]float64 // buffers to return on Release, shared with derived frames
}

const selfKey = "simbench/frame"

// New standardises a training set.
func New(data Data, intercept, binomial bool) (*Frame, error) {
	n, p := data.X.Rows, data.X.Cols
	f := &Frame{Raw: data, centers: make([]float64, p), scales: make([]float64, p),
		means: make([]float64, data.Y.Cols), leases: new([][]float64)}
	x, y := f.Lease(n, p), matrix.New(n, data.Y.Cols)
	for j := range p {
		if f.centers[j], f.scales[j] = linalg.Standardize(x.Col(j), data.X.Col(j), intercept); f.scales[j] == 0 {
			f.scales[j] = 1
		}
	}
	for k := range y.Cols {
		if binomial {
			if i := slices.IndexFunc(data.Y.Col(k), func(v float64) bool { return v != 0 && v != 1 }); i >= 0 {
				return nil, fmt.Errorf("a binomial response must be 0 or 1, but row %d has %g; recode it", i+1, data.Y.At(i, k))
			}
			copy(y.Col(k), data.Y.Col(k))
			continue
		}
		mean, spread := linalg.Standardize(y.Col(k), data.Y.Col(k), intercept)
		if spread != 0 && !(spread > 1e-140 && spread < 1e140) {
			return nil, fmt.Errorf("the response varies on a scale of %.1g, whose square cannot be computed; change its units", spread)
		}
		kernel.Scale(spread, y.Col(k))
		f.means[k] = mean
	}
	return f.posing(methods.Problem{X: x, Y: y, Binomial: binomial, Intercept: intercept, Width: p}), nil
}

// posing gives the frame its problem, with an empty cache from which Of can find the frame again.
func (f *Frame) posing(p methods.Problem) *Frame {
	p.Cache, p.Whole = &methods.Cache{}, &p
	f.Problem, f.held = &p, heldColumns{}
	_, _ = methods.Shared(context.Background(), &p, selfKey, func() (*Frame, error) { return f, nil })
	return f
}

// Of returns the frame behind a problem. A problem built by hand is taken as its own raw data.
func Of(ctx context.Context, p *methods.Problem) (*Frame, error) {
	return methods.Shared(ctx, p, selfKey, func() (*Frame, error) {
		return New(Data{X: p.X, Y: p.Y}, p.Intercept, p.Binomial)
	})
}

// Lease returns a matrix with arbitrary content that is valid until Release.
func (f *Frame) Lease(rows, cols int) matrix.Dense {
	m := buffers.Matrix(rows, cols)
	*f.leases = append(*f.leases, m.Data)
	return m
}

// Release recycles the memory of the frame and of those derived from it.
func (f *Frame) Release() {
	for _, lease := range *f.leases {
		buffers.Put(lease)
	}
	*f.leases = nil
}

// Original is the number that column j had before screening.
func (f *Frame) Original(j int) int {
	if f.Kept != nil {
		return f.Kept[j]
	}
	return j
}

// ToRaw expresses a candidate on the scale of the raw data.
func (f *Frame) ToRaw(c methods.Candidate) methods.Candidate {
	c = f.editable(c)
	m := len(f.means)
	kernel.Axpy(1, f.means, c.Intercepts)
	for i := range c.Coefficients {
		j := c.Columns[i/m]
		c.Coefficients[i] /= f.scales[j]
		c.Intercepts[i%m] -= c.Coefficients[i] * f.centers[j]
	}
	return c
}

// FromRaw is the inverse of ToRaw.
func (f *Frame) FromRaw(c methods.Candidate) methods.Candidate {
	c = f.editable(c)
	m := len(f.means)
	kernel.Axpy(-1, f.means, c.Intercepts)
	for i := range c.Coefficients {
		j := c.Columns[i/m]
		c.Intercepts[i%m] += c.Coefficients[i] * f.centers[j]
		c.Coefficients[i] *= f.scales[j]
	}
	return c
}

func (f *Frame) editable(c methods.Candidate) methods.Candidate {
	intercepts := make([]float64, len(f.means))
	copy(intercepts, c.Intercepts)
	c.Coefficients, c.Intercepts = slices.Clone(c.Coefficients), intercepts
	return c
}
