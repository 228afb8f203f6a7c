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

	bounds     []float64
	words      []uint32
	contenders []int
	c          []float64
}

func newFinder(ctx context.Context, p *methods.Problem) *finder {
	sketch := kit.Sketch(ctx, p)
	f := &finder{x: p.X, sketch: sketch, floor: 1e-12 * kernel.Norm(p.Y.Col(0)) * math.Sqrt(float64(p.X.Rows)),
		gains: make([]float64, sketch.Width()), bounds: make([]float64, sketch.Width()), words: make([]uint32, p.X.Rows)}
	f.openAllBut(nil)
	return f
}

func (f *finder) openAllBut(closed []int) {
	for j := range f.x.Cols {
		f.gains[j] = 1
	}
	for _, j := range closed {
		f.gains[j] = 0
	}
}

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

// strongest returns the column with the largest gain times |x_j'v|, the first of equals; or -1 if all are noise.
// If the gains are only upper bounds, settle must make column j's exact.
func (f *finder) strongest(v []float64, settle func(j int)) int {
	unit, likeliest := f.sketch.Bound(f.bounds, f.gains, v, f.words), 0
	for j, bound := range f.bounds {
		if bound > f.bounds[likeliest] {
			likeliest = j
		}
	}
	if settle != nil && f.gains[likeliest] > 0 {
		settle(likeliest)
	}
	f.contenders = kernel.Above(f.contenders, f.bounds, f.gains[likeliest]*math.Abs(kernel.Dot(f.x.Col(likeliest), v))/unit)
	f.c = f.products(f.c, f.contenders, v)
	best, record := -1, 0.0
	for k, j := range f.contenders {
		size := math.Abs(f.c[k])
		if size > f.floor && size*f.gains[j] > record && settle != nil {
			settle(j)
		}
		if size > f.floor && size*f.gains[j] > record {
			best, record = j, size*f.gains[j]*(1+1e-13)
		}
	}
	return best
}
