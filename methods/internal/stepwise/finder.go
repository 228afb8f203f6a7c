package stepwise

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
)

// finder finds the few columns that matter at a step. The sketch rules out the rest, and these are computed exactly.
type finder struct {
	x      matrix.Dense
	sketch *kernel.Sketch
	gains  []float64 // multiply each |x_j'v|; 0 closes a column
	floor  float64   // a smaller product with a residual is rounding noise

	// Workspace.
	bounds     []float64
	words      []uint32
	contenders []int
	exact      []float64
}

func newFinder(ctx context.Context, p *methods.Problem) *finder {
	const noiseShare = 1e-12 // of ||y|| ||x_j||, the largest that a product can be
	sketch := kit.Sketch(ctx, p)
	f := &finder{
		x:      p.X,
		sketch: sketch,
		gains:  make([]float64, sketch.Width()),
		floor:  noiseShare * kernel.Norm(p.Y.Col(0)) * math.Sqrt(float64(p.X.Rows)),
		bounds: make([]float64, sketch.Width()),
		words:  make([]uint32, p.X.Rows),
	}
	f.openAllBut(nil)
	return f
}

// close keeps a column from being found.
func (f *finder) close(j int) { f.gains[j] = 0 }

func (f *finder) openAllBut(closed []int) {
	for j := range f.x.Cols {
		f.gains[j] = 1
	}
	for _, j := range closed {
		f.close(j)
	}
}

// products returns x_j'v for the given columns, in dst's memory if it is large enough.
func (f *finder) products(dst []float64, columns []int, v []float64) []float64 {
	dst = slices.Grow(dst[:0], len(columns))[:len(columns)]
	kernel.Dots(dst, f.x, columns, v)
	return dst
}

// reaching returns the columns whose gain times |x_j'v| may reach the cut.
func (f *finder) reaching(v []float64, cut float64) []int {
	unit := f.sketch.Bound(f.bounds, f.gains, v, f.words)
	f.contenders = kernel.Above(f.contenders, f.bounds, cut/unit)
	return f.contenders
}

// strongest returns the column with the largest gain times |x_j'v|, the first of equals; or none if all are noise.
// If the gains are only upper bounds, settle must make column j's exact. Otherwise it is nil.
func (f *finder) strongest(v []float64, settle func(j int)) int {
	const margin = 1 + 1e-13 // by which a later column must win, so that rounding breaks no tie

	// The column with the highest bound sets a mark that the winner must reach.
	unit := f.sketch.Bound(f.bounds, f.gains, v, f.words)
	likeliest := placeOfLargest(f.bounds)
	if settle != nil && f.gains[likeliest] > 0 {
		settle(likeliest)
	}
	mark := f.gains[likeliest] * math.Abs(kernel.Dot(f.x.Col(likeliest), v))
	f.contenders = kernel.Above(f.contenders, f.bounds, mark/unit)
	f.exact = f.products(f.exact, f.contenders, v)

	best, record := none, 0.0
	for k, j := range f.contenders {
		size := math.Abs(f.exact[k])
		if size <= f.floor {
			continue
		}
		if settle != nil && size*f.gains[j] > record {
			settle(j)
		}
		if size*f.gains[j] > record {
			best, record = j, size*f.gains[j]*margin
		}
	}
	return best
}

// placeOfLargest returns the first of equals.
func placeOfLargest(values []float64) (place int) {
	for j, v := range values {
		if v > values[place] {
			place = j
		}
	}
	return place
}
