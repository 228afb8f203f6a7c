package stepwise

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/buffers"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/matrix"
	"simbench/methods"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "tcs", Summary: "tilted correlation screening: forward steps that score a column given those highly correlated with it",
		Reference: "Cho and Fryzlewicz (2012)", Revision: 1, Tune: "ebic", Stepwise: true, Fixed: hasSteps,
		Params: slices.Concat(stepParams("n/2"), []param.Spec{
			{Name: "rescale", Kind: param.Int, Default: "2", Range: "[1, 2]", Help: "1 scores by regression coefficient, 2 by partial correlation"},
			{Name: "threshold", Kind: param.Float, Range: "(0, 1]", Help: "correlations above it are high; if absent, set at every step by false discovery rate"},
		}),
		Memory: func(_, p int) float64 { return 10 * float64(p) * float64(p) },
		Fit: func(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
			t := newTilting(ctx, p, params.Int("rescale"), params.Float("threshold"))
			defer t.release()
			return forward(ctx, t.Regression, stepLimit(params, p.X.Rows/2), t.next, t.Add)
		},
	})
}

// tilting keeps the correlations between the projected columns, and updates them by rank one at each step.
type tilting struct {
	*linalg.Projection
	ctx       context.Context
	rescale   int
	threshold float64 // 0 leaves it to fdr
	fdr       fdrRule

	correlations matrix.Dense // zero in the rows of columns that are not free
	applied      int          // the number of steps that correlations allows for
	lengths      []float64    // ||P x_j||, or 0 for a column that is not free
	withResidual []float64

	loadings, growth []float64
	scorer
}

func newTilting(ctx context.Context, p *methods.Problem, rescale int, threshold float64) *tilting {
	n, width := p.X.Rows, p.X.Cols
	t := &tilting{Projection: linalg.NewProjection(p.X, p.Y.Col(0)), ctx: ctx, rescale: rescale, threshold: threshold,
		fdr: newFDRRule(p), scorer: newScorer(n / 2), correlations: buffers.Matrix(width, width),
		lengths: slices.Repeat([]float64{math.Sqrt(float64(n))}, width), withResidual: make([]float64, width),
		loadings: make([]float64, width), growth: make([]float64, width)}
	unit := buffers.Matrix(n, width)
	kernel.Affine(unit.Data, p.X.Data, 0, 1/math.Sqrt(float64(n)))
	kernel.Product(t.correlations, unit, unit)
	buffers.Put(unit.Data)
	return t
}

func (t *tilting) release() {
	buffers.Put(t.correlations.Data)
	buffers.Put(t.fdr.band)
}

// catchUp brings the correlations up to date with the last column added.
func (t *tilting) catchUp() {
	stepped, length := t.applied < len(t.Columns), math.Sqrt(t.RSS())
	t.applied = len(t.Columns)
	for j, old := range t.lengths {
		t.loadings[j], t.growth[j], t.lengths[j], t.withResidual[j] = 0, 0, 0, 0
		if t.Free(j) {
			t.lengths[j] = math.Sqrt(t.Squares[j])
			t.loadings[j], t.growth[j] = t.Loadings[j]/old, old/t.lengths[j]
			t.withResidual[j] = t.Products[j] / (t.lengths[j] * length)
		}
	}
	t.fdr.begin(len(t.lengths) - t.applied)
	for j, length := range t.lengths {
		column := t.correlations.Col(j)
		if stepped {
			kernel.Deflate(column, t.loadings[j], t.loadings, t.growth[j], t.growth)
		}
		if t.threshold == 0 && length > 0 {
			t.fdr.observe(column[j+1:]) // while the column is in the cache
		}
	}
}

// next returns the column to add, or -1.
func (t *tilting) next() int {
	leader := t.Best()
	if leader < 0 {
		return -1
	}
	t.catchUp()
	threshold := t.threshold
	if threshold == 0 {
		highest := 0.0
		for j, c := range t.correlations.Col(leader) {
			if j != leader {
				highest = max(highest, math.Abs(c))
			}
		}
		threshold = t.fdr.threshold(t.correlations, highest)
	}
	// The margin keeps the pair that defines the threshold out of every set.
	threshold += 1e-10
	rivals := slices.DeleteFunc(kernel.Above(nil, t.correlations.Col(leader), threshold), func(j int) bool { return j == leader })
	if len(rivals) == 0 {
		return leader
	}
	best, record := leader, math.Abs(t.score(leader, leader, threshold))
	for _, j := range rivals {
		if t.ctx.Err() != nil {
			return -1
		}
		if score := math.Abs(t.score(j, leader, threshold)); score > record*(1+1e-12) {
			best, record = j, score
		}
	}
	return best
}
