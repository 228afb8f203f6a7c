// Sparse least squares (Li and Shao, Statistica Sinica) solves Gb = X'y/n, where G is the adaptively thresholded
// covariance matrix. Small coefficients then become zero.

package precision

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/covariance"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

func init() {
	methods.Register(methods.Method{
		Name: "slse", Summary: "least squares with the adaptively thresholded covariance, then thresholding",
		Reference: liAndShao, Revision: 2, Distinct: true, Tune: "bic", Exceptions: tunedByBIC,
		Params: []param.Spec{deltaParam, thresholdParam}, Fit: fitSLSE, Memory: denseMemory,
		Fixed: func(params param.Values) bool { return params.Has("threshold") && len(params.Floats("delta")) == 1 },
	})
}

func fitSLSE(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	estimator := newThresholding(params)
	var cuts thresholded
	for curve, delta := range estimator.levels() {
		if err := ctx.Err(); err != nil {
			return path, err
		}
		g, err := estimator.estimate(ctx, p, curve)
		if err != nil {
			return path, err
		}
		b, regular := solveBlocks(g, kit.Marginals(ctx, p))
		if !regular {
			cuts.Limits = []methods.Limit{indefinite(estimator)}
			continue
		}
		cuts.add(p, params, b, methods.Candidate{Curve: curve}, methods.Settings{"delta": kit.Spell(delta)})
	}
	return neverEmpty(cuts.path(), params, "threshold")
}

// singularCondition is the condition number beyond which a block counts as singular.
const singularCondition = 1e12

// solveBlocks solves Gb = c, for a G with a unit diagonal, by LU with pivoting. That needs no definiteness.
func solveBlocks(g covariance.Blocks, c []float64) (b []float64, regular bool) {
	b = slices.Clone(c)
	for _, block := range g.Blocks {
		size := len(block.Columns)
		var lu mat.LU
		lu.Factorize(mat.NewDense(size, size, block.Entries.Data))
		if lu.Cond() > singularCondition {
			return nil, false
		}
		var solution mat.VecDense
		if err := lu.SolveVecTo(&solution, false, mat.NewVecDense(size, valuesAt(c, block.Columns))); err != nil {
			return nil, false
		}
		for i, j := range block.Columns {
			b[j] = solution.AtVec(i)
		}
	}
	return b, true
}
