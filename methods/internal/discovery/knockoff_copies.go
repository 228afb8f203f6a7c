// The equicorrelated knockoffs of columns X with the correlation matrix C are XM + NQ, for noise N with
// uncorrelated standard columns. With s = min(1, twice the least eigenvalue of C), M = I - sC⁻¹ and Q'Q = 2sI - s²C⁻¹.

package discovery

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/matrix"
	"simbench/methods"
)

// law is that of the copies, given the columns divided by their deviations.
type law struct {
	deviations []float64
	s          float64
	m, q       matrix.Dense
}

var errDependent = errors.New("some columns are linearly dependent, or nearly so, and have no knockoffs; remove some")

// lawOf overwrites a covariance matrix.
func lawOf(c matrix.Dense) (l law, err error) {
	const (
		singular = 1e-8
		inside   = 1 - 1e-6 // keeps Q'Q regular
	)
	p := c.Cols
	scales := make([]float64, p)
	for j := range p {
		l.deviations = append(l.deviations, math.Sqrt(c.At(j, j)))
		scales[j] = 1 / l.deviations[j]
	}
	for j := range p {
		kernel.Multiply(c.Col(j), scales)
		kernel.Scale(scales[j], c.Col(j))
	}
	inverse, regular := linalg.Inverse(c)
	if !regular {
		return l, errDependent
	}
	values, err := linalg.Eigenvalues(c)
	if err != nil || values[0] < singular {
		return l, errors.Join(err, errDependent)
	}
	l.s = min(1, 2*values[0]*inside)
	l.m = linalg.Identity(p)
	kernel.Axpy(-l.s, inverse.Data, l.m.Data)
	lower := linalg.Identity(p) // first s(I + M), which is Q'Q
	kernel.Axpy(1, l.m.Data, lower.Data)
	kernel.Scale(l.s, lower.Data)
	if kernel.Factor(lower, p, p, 0, scales) < p {
		return l, errDependent
	}
	for j := range p {
		clear(lower.Col(j)[:j])
	}
	l.q = linalg.Transpose(lower)
	return l, nil
}

// copies returns XM + NQ, for columns that are divided by their deviations.
func (l law) copies(x, noise matrix.Dense) matrix.Dense {
	copies := linalg.Cross(linalg.Transpose(x), l.m, 1)
	kernel.Axpy(1, linalg.Cross(linalg.Transpose(noise), l.q, 1).Data, copies.Data)
	return copies
}

type lawKey struct{ leadingColumns int }

// trueLaw is computed once for all the replicates that share the covariance, if the problem has the leading columns.
func trueLaw(p *methods.Problem, covariance *methods.Covariance) (law, error) {
	compute := func() (law, error) {
		columns := linalg.Every(p.X.Cols)
		for j := range columns {
			columns[j] = p.Original(j)
		}
		all := covariance.Matrix()
		if all.Cols <= columns[len(columns)-1] || all.Rows != all.Cols {
			return law{}, fmt.Errorf("the covariance is %d x %d; give that of all the columns", all.Rows, all.Cols)
		}
		return lawOf(linalg.PickRows(matrix.New(len(columns), len(columns)), linalg.Gather(all, columns), columns))
	}
	isLeading := p.Original(p.X.Cols-1) == p.X.Cols-1
	if covariance.Shared == nil || isScreened(p) || !isLeading {
		return compute()
	}
	once, _ := covariance.Shared.LoadOrStore(lawKey{p.X.Cols}, sync.OnceValues(compute))
	return once.(func() (law, error))()
}

// modelX takes C from the design, and N standard normal.
func modelX(p *methods.Problem, at random.Address) (x, copies matrix.Dense, err error) {
	raw, covariance := p.Covariates()
	if covariance == nil {
		return x, copies, errors.New(`model-x needs the true covariance; use knockoffs = "fixed-x"`)
	}
	l, err := trueLaw(p, covariance)
	if err != nil {
		return x, copies, err
	}
	x, noise := matrix.New(raw.Rows, raw.Cols), matrix.New(raw.Rows, raw.Cols)
	for j, deviation := range l.deviations {
		kernel.Affine(x.Col(j), raw.Col(j), 0, 1/deviation)
	}
	at.Named("noise").Normals(noise.Data)
	return x, l.copies(x, noise), nil
}

// fixedX takes C = X'X/n, and random columns N with N'N = nI that are orthogonal to X and to the constant.
func fixedX(p *methods.Problem, at random.Address) (x, copies matrix.Dense, err error) {
	n, width := p.X.Rows, p.X.Cols
	if n < 2*width+1 {
		return x, copies, fmt.Errorf("fixed-x needs at least 2p + 1 = %d rows, and there are %d", 2*width+1, n)
	}
	l, err := lawOf(linalg.Cross(p.X, p.X, 1/float64(n)))
	if err != nil {
		return x, copies, err
	}
	normals := make([]float64, n*width)
	at.Named("noise").Normals(normals)
	ones := slices.Repeat([]float64{1}, n)
	all := matrix.Dense{Rows: n, Cols: 2*width + 1, Data: slices.Concat(p.X.Data, ones, normals)}
	set := linalg.NewRegression(all, p.Y.Col(0))
	set.Become(linalg.Every(all.Cols))
	first := len(set.Columns) - width
	if first < width || set.Columns[first] != width+1 {
		return x, copies, errDependent
	}
	noise := linalg.Corner(set.Basis(), 0, first)
	noise.Data = noise.Data[:n*width]
	kernel.Scale(math.Sqrt(float64(n)), noise.Data)
	return p.X, l.copies(p.X, noise), nil
}
