package linalg

import (
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
)

// Projection follows every column as it is projected off a changing set. With P that projection, it keeps
// x_j'Py and ||P x_j||^2 at the cost of one product X'q per change. The columns have squared length n, or are zero.
type Projection struct {
	*Regression
	Products []float64 // x_j'Py
	Squares  []float64 // ||P x_j||^2

	// Direction and Loadings describe the last change: the unit vector q that the set gained or lost, and X'q.
	Direction, Loadings []float64
}

// NewProjection starts from the empty set.
func NewProjection(x matrix.Dense, y []float64) *Projection {
	p := &Projection{
		Regression: NewRegression(x, y),
		Products:   make([]float64, x.Cols),
		Squares:    make([]float64, x.Cols),
		Loadings:   make([]float64, x.Cols),
	}
	kernel.MulT(p.Products, x, y)
	for j := range p.Squares {
		p.Squares[j] = kernel.Dot(x.Col(j), x.Col(j))
	}
	return p
}

// Free reports whether column j is linearly independent of the set.
func (p *Projection) Free(j int) bool { return p.Squares[j] > Dependent*float64(p.x.Rows) }

// Add takes column j into the set, unless it depends linearly on the set.
func (p *Projection) Add(j int) bool {
	added := p.Regression.Add(j)
	if added {
		last := len(p.Columns) - 1
		p.update(p.Basis().Col(last), p.Coordinates[last], -1)
	}
	p.Squares[j] = 0
	return added
}

// Drop takes column j out of the set.
func (p *Projection) Drop(j int) {
	direction, coordinate := p.Remove(slices.Index(p.Columns, j))
	p.update(direction, coordinate, +1)
}

// update follows the change of P to P + sign qq', for the direction q and the coordinate q'y.
func (p *Projection) update(direction []float64, coordinate, sign float64) {
	p.Direction = direction
	kernel.MulT(p.Loadings, p.x, direction)
	kernel.Axpy(sign*coordinate, p.Loadings, p.Products)
	for j, v := range p.Loadings {
		p.Squares[j] += sign * v * v
	}
}

// Best returns the free column with the largest |x_j'Py| / ||P x_j||, the first of equals; or -1 if there is none.
func (p *Projection) Best() int {
	const tieMargin = 1 + 1e-13 // a later column must win by more than rounding
	best := -1
	record := math.Inf(-1) // the squared ratio to beat
	for j, c := range p.Products {
		if c*c > record*p.Squares[j] && p.Free(j) {
			best = j
			record = c * c / p.Squares[j] * tieMargin
		}
	}
	return best
}
