// Tilted correlation screening (Cho and Fryzlewicz 2012) adds one column at a time and fits least squares after each.
// At a step, let r be the residual, z_j column j projected off the chosen columns and scaled to length 1, and C_j the
// other columns whose |z_i'z_j| is above a threshold. With Π_j the projection on C_j, the tilted correlation is
//
//	rescaling 1:   z_j'(I - Π_j) r / (1 - a_j)                   a_j = z_j'Π_j z_j
//	rescaling 2:   z_j'(I - Π_j) r / sqrt((1 - a_j)(1 - a_r))    a_r = r'Π_j r / r'r
//
// The leader k has the largest |z_k'r|. Of k and its rivals C_k, the column with the largest tilted correlation in
// magnitude is added. With a threshold of 1 there are no rivals, and this is forward regression.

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
	own := []param.Spec{
		{Name: "rescale", Kind: param.Int, Default: "2", Range: "[1, 2]",
			Help: "1 scores by regression coefficient, 2 by partial correlation"},
		{Name: "threshold", Kind: param.Float, Range: "(0, 1]",
			Help: "correlations above it are high; if absent, set at every step by false discovery rate"},
	}
	methods.Register(methods.Method{
		Name: "tcs",
		Summary: "tilted correlation screening: " +
			"forward steps that score a column given those highly correlated with it",
		Reference: "Cho and Fryzlewicz (2012)", Revision: 2, Distinct: true, Tune: "ebic", Stepwise: true,
		Params: slices.Concat(stepParams("n/2"), own), Fixed: hasSteps, Fit: fitTCS,
		Memory: func(_, p int) float64 { return 10 * float64(p) * float64(p) },
		Costs: []methods.Cost{
			{Columns: 5000, Reason: "each step updates all p² correlations"},
			{Rows: 500, Columns: 300, OfPath: true,
				Reason: "each rival of a step's leader needs a regression on up to n/2 columns"},
		},
	})
}

func fitTCS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	threshold := byFDR
	if params.Has("threshold") {
		threshold = params.Float("threshold")
	}
	t := newTilting(ctx, p, rescaling(params.Int("rescale")), threshold)
	defer t.release()
	return forward(ctx, t.Regression, t, stepLimit(params, p.Whole.X.Rows/2))
}

// rescaling is the denominator of the tilted correlation, numbered as in the paper.
type rescaling int

const (
	asCoefficient        rescaling = 1
	asPartialCorrelation rescaling = 2
)

// byFDR in place of a threshold has one found at every step.
const byFDR = 0.0

// tilting is the selector of TCS. It keeps the correlations between the projected columns, and updates them by rank
// one at each step.
type tilting struct {
	*linalg.Projection
	ctx       context.Context
	rescaling rescaling
	threshold float64
	fdr       fdrRule

	// correlations holds z_i'z_j, with zeros in the rows of columns that are not free. Only its lower triangle is kept
	// up to date; column brings the rest of one up.
	correlations matrix.Dense
	deflations   []deflation // by step
	upperSteps   []int       // by column, how many of those its upper part allows for
	lengths      []float64   // ||P x_j||, or 0 for a column that is not free
	withResidual []float64   // z_j'r / ||r||

	scorer
}

// deflation is a step that took q out of every column, which turns z_i'z_j into (z_i'z_j - l_i l_j) g_i g_j.
type deflation struct {
	loadings []float64 // l_j = z_j'q
	growth   []float64 // g_j, the old length over the new
}

// apply updates the rows of column j from the first to just before the end.
func (d deflation) apply(correlations matrix.Dense, j, first, end int) {
	kernel.Deflate(correlations.Col(j)[first:end], d.loadings[j], d.loadings[first:], d.growth[j], d.growth[first:])
}

func newTilting(ctx context.Context, p *methods.Problem, rescaling rescaling, threshold float64) *tilting {
	n, width := p.X.Rows, p.X.Cols
	length := math.Sqrt(float64(n))
	t := &tilting{
		Projection:   linalg.NewProjection(p.X, p.Y.Col(0)),
		ctx:          ctx,
		rescaling:    rescaling,
		threshold:    threshold,
		fdr:          newFDRRule(p),
		correlations: buffers.Matrix(width, width),
		lengths:      slices.Repeat([]float64{length}, width),
		withResidual: make([]float64, width),
		upperSteps:   make([]int, width),
		scorer:       newScorer(min(n/2, width)),
	}
	z := buffers.Matrix(n, width)
	defer buffers.Put(z.Data)
	kernel.Affine(z.Data, p.X.Data, 0, 1/length)
	kernel.Product(t.correlations, z, z)
	return t
}

func (t *tilting) release() {
	buffers.Put(t.correlations.Data)
	buffers.Put(t.fdr.band)
}

func (t *tilting) add(j int) bool { return t.Add(j) }

func (t *tilting) next() int {
	const margin = 1 + 1e-12 // by which a rival must win, so that rounding breaks no tie
	leader := t.Best()
	if leader == none {
		return none
	}
	t.catchUp()
	threshold := t.stepThreshold(leader)
	high := kernel.Above(nil, t.column(leader), threshold)
	rivals := slices.DeleteFunc(high, func(j int) bool { return j == leader })
	if len(rivals) == 0 {
		return leader
	}
	best, record := leader, math.Abs(t.score(leader, leader, threshold))
	for i, j := range rivals {
		if t.ctx.Err() != nil {
			return none
		}
		if i+1 < len(rivals) {
			kernel.Prefetch(t.correlations.Col(rivals[i+1]))
		}
		score := math.Abs(t.score(j, leader, threshold))
		if score > record*margin {
			best, record = j, score
		}
	}
	return best
}

// stepThreshold returns the |correlation| from which a column belongs to another's conditioning set.
func (t *tilting) stepThreshold(leader int) float64 {
	const margin = 1e-10 // keeps the pair that defines the threshold out of every set
	if t.threshold != byFDR {
		return t.threshold + margin
	}
	// Above the leader's highest correlation, every threshold leaves it without a rival.
	highest := 0.0
	for j, c := range t.column(leader) {
		if j != leader {
			highest = max(highest, math.Abs(c))
		}
	}
	return t.fdr.threshold(t.correlations, highest) + margin
}

// catchUp brings the correlations up to date with the last column added, and shows them to the FDR rule.
func (t *tilting) catchUp() {
	step := t.measureColumns()
	stepped := len(t.deflations) < len(t.Columns)
	if stepped {
		t.deflations = append(t.deflations, step)
	}
	width := len(t.lengths)
	t.fdr.begin(width - len(t.Columns))
	for j, length := range t.lengths {
		if stepped {
			step.apply(t.correlations, j, j, width)
		}
		if j+1 < width {
			kernel.Prefetch(t.correlations.Col(j + 1)[j+1:])
		}
		if t.threshold == byFDR && length > 0 {
			t.fdr.observe(t.correlations.Col(j)[j+1:]) // while the column is in the cache
		}
	}
}

// column returns all the present correlations with column j.
func (t *tilting) column(j int) []float64 {
	for _, missed := range t.deflations[t.upperSteps[j]:] {
		missed.apply(t.correlations, j, 0, j)
	}
	t.upperSteps[j] = len(t.deflations)
	return t.correlations.Col(j)
}

// measureColumns updates all that is kept per column, and describes the last step. For a column that is not free,
// all is zero.
func (t *tilting) measureColumns() deflation {
	step := deflation{make([]float64, len(t.lengths)), make([]float64, len(t.lengths))}
	clear(t.withResidual)
	residualLength := math.Sqrt(t.RSS())
	for j, old := range t.lengths {
		if !t.Free(j) {
			t.lengths[j] = 0
			continue
		}
		length := math.Sqrt(t.Squares[j])
		t.lengths[j] = length
		step.loadings[j] = t.Loadings[j] / old
		step.growth[j] = old / length
		t.withResidual[j] = t.Products[j] / (length * residualLength)
	}
	return step
}
