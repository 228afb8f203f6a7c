// Iterated sure independence screening (Fan, Samworth and Wu 2009) looks for at most d columns. It starts from the
// 2d/3 with the largest |x_j'y|, and prunes them with SCAD. Each round then fills the set up to d, with the columns
// that would each lower its RSS most, and prunes again. It stops when the set is full or unchanged, and fits least
// squares.

package screening

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "isis", Summary: "iterated screening with one-step SCAD pruning, then least squares",
		Reference: "Fan, Samworth and Wu (2009)", Revision: 2, Distinct: true,
		Params: []param.Spec{
			{Name: "screen", Kind: param.Int, Range: "[1, inf)",
				Help: "most columns to keep; floor(n/(4 log n)) if absent"},
			{Name: "prune", Kind: param.Bool, Default: "true", Help: "false keeps every column that a round takes in"},
		},
		Exceptions: map[methods.Property]string{
			methods.CalmOnNoise: "it prunes by BIC among columns that were picked for fitting the noise, so it keeps some",
		},
		Fixed: kit.Always, Fit: fitISIS,
	})
}

func fitISIS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	const maxRounds = 5
	n := float64(p.X.Rows)
	size := max(1, int(n/(4*math.Log(n))))
	if params.Has("screen") {
		size = min(params.Int("screen"), p.X.Cols)
	}
	sift := prune
	if !params.Bool("prune") {
		sift = keepAll
	}
	first := linalg.Strongest(kit.Marginals(ctx, p), max(1, 2*size/3))
	kept, outcome := sift(ctx, p, first)
	for range maxRounds {
		if err := ctx.Err(); err != nil {
			return methods.Path{}, err
		}
		previous := kept
		recruits := linalg.Strongest(gainsBeside(p, kept), size-len(kept))
		next, latest := sift(ctx, p, slices.Concat(kept, recruits))
		kept, outcome = next, max(outcome, latest)
		if len(kept) == size || slices.Equal(kept, previous) {
			break
		}
	}
	fit, err := kit.Unpenalized(ctx, p, kept)
	fit.Status = kit.StatusOf(outcome)
	if len(kept) == size && kit.LeavesSignal(p, fit, math.Inf(1)) {
		fit.Limits = []methods.Limit{
			{Status: methods.WorkLimit, Cause: "the set is full, and a clear effect is left out", Remedy: "raise screen"},
		}
	}
	return kit.Single(fit, err)
}

// gainsBeside returns, up to its sign, the root of the fall in RSS when each column alone is added to the set.
func gainsBeside(p *methods.Problem, set []int) []float64 {
	projection := linalg.NewProjection(p.X, p.Y.Col(0))
	for _, j := range set {
		projection.Add(j)
	}
	gains := make([]float64, p.X.Cols)
	for j := range gains {
		if projection.Free(j) {
			gains[j] = projection.Products[j] / math.Sqrt(projection.Squares[j])
		}
	}
	return gains
}

func keepAll(_ context.Context, _ *methods.Problem, set []int) ([]int, descent.Outcome) {
	return slices.Compact(slices.Sorted(slices.Values(set))), descent.Converged
}

// prune runs one-step SCAD: the lasso whose levels are SCAD's slopes at the least-squares fit on the set.
// It returns, ascending, the support on that path with the least n log RSS + k log n, and the gravest outcome.
func prune(ctx context.Context, p *methods.Problem, set []int) (support []int, outcome descent.Outcome) {
	const exactFit = 1e-14 // the share of the variance below which a misfit is rounding
	regression := linalg.NewRegression(p.X, p.Y.Col(0))
	regression.Become(set)
	start := regression.Coefficients()

	n := float64(p.X.Rows)
	x := linalg.Gather(p.X, regression.Columns)
	c := linalg.Cross(x, p.Y, 1/n).Data
	variance := kernel.Dot(p.Y.Data, p.Y.Data) / n
	lasso := descent.NewQuadratic(linalg.Cross(x, x, 1/n), slices.Clone(c))
	limits := descent.Limits{Tolerance: 1e-10 * kit.Spread(p), Sweeps: 10_000}
	scad := descent.Penalty{Shape: descent.SCAD, Knot: penalized.UsualKnot}

	least := math.Inf(1)
	for _, level := range penalized.Geometric(oneStepTop(c, start, scad.Knot), 1.0/1024, 51) {
		for i, b := range start {
			lasso.Levels[i] = scad.Slope(math.Abs(b), level)
		}
		outcome = max(outcome, lasso.Minimize(ctx, limits))
		selected := kit.Support(methods.Candidate{Columns: regression.Columns, Coefficients: lasso.Beta})
		// RSS/n = y'y/n - b'c - b'(c - Gb).
		misfit := variance - kernel.Dot(lasso.Beta, c) - kernel.Dot(lasso.Beta, lasso.Pull)
		bic := n*math.Log(max(misfit, exactFit*variance)) + float64(len(selected))*math.Log(n)
		if bic < least {
			support, least = selected, bic
		}
	}
	slices.Sort(support)
	return support, outcome
}

// oneStepTop is the smallest level at which SCAD's slope at every start_i reaches |c_i|, so that no column enters.
func oneStepTop(c, start []float64, knot float64) (top float64) {
	for i := range c {
		pull := math.Abs(c[i])
		top = max(top, pull+max(math.Abs(start[i])-pull, 0)/knot)
	}
	return top
}
