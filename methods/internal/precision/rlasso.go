package precision

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

var (
	deltaParam = param.Spec{Name: "delta", Kind: param.Floats, Default: "2,2.5,3,3.5,4", Range: "[0, inf)",
		Help: "levels of adaptive thresholding; several values are tuned over"}
	precisionLevelParam = param.Spec{Name: "precision_lambda", Kind: param.Floats, Range: "(0, 1)",
		Help: "levels of the graphical lasso (0.4 to 0.7 if absent) or of CLIME (0.3 to 0.5); several values are tuned over"}
	thresholdParam = param.Spec{Name: "threshold", Kind: param.Float, Range: "[0, inf)",
		Help: "standardised coefficients up to this size become zero; if absent, every cut is a candidate"}
)

func init() {
	const reference = "Li and Shao, Statistica Sinica"
	grid := slices.Concat([]param.Spec{penalized.LambdaParam}, penalized.GridParams("25"))
	// At worst the estimate is one dense component.
	dense := func(_, p int) float64 { return 8 * float64(p) * float64(p) }
	methods.Register(methods.Method{
		Name: "rlasso", Summary: "regularized lasso: a sparse covariance estimate in place of X'X/n, then thresholding",
		Reference: reference, Revision: 1, Tune: "bic", Memory: dense, Fit: fitRLASSO,
		Params: slices.Concat(grid, []param.Spec{
			{Name: "covariance", Kind: param.Text, Default: "at", Choices: []string{"at", "glasso", "clime"}, Help: "adaptive thresholding, the graphical lasso or the inverse of CLIME"},
			deltaParam, precisionLevelParam, thresholdParam, pivotsParam}),
		Fixed: func(params param.Values) bool {
			return penalized.HasLambda(params) && params.Has("threshold") && len(estimateLevels(params.Text("covariance"), params)) == 1
		},
		Check: func(params param.Values) error {
			unused := "delta"
			if params.Text("covariance") == "at" {
				unused = "precision_lambda"
			}
			if params.Changed()[unused] != "" {
				return &param.Error{Key: unused, Problem: "does not apply to covariance = " + params.Text("covariance") + "; remove one of them"}
			}
			return nil
		},
	})
	methods.Register(methods.Method{
		Name: "scout", Summary: "Scout(1,1): the lasso with the graphical lasso's covariance, rescaled to fit the response",
		Reference: "Witten and Tibshirani (2009)", Revision: 1, Tune: "bic", Memory: dense, Fit: fitScout,
		Params: append(slices.Clone(grid), precisionLevelParam),
		Fixed: func(params param.Values) bool {
			return penalized.HasLambda(params) && len(estimateLevels("glasso", params)) == 1
		},
	})
	methods.Register(methods.Method{
		Name: "slse", Summary: "least squares with the adaptively thresholded covariance, then thresholding",
		Reference: reference, Revision: 1, Tune: "bic", Memory: dense, Fit: fitSLSE, Params: []param.Spec{deltaParam, thresholdParam},
		Fixed: func(params param.Values) bool { return params.Has("threshold") && len(params.Floats("delta")) == 1 },
	})
	methods.Register(methods.Method{
		Name: "lasso-t", Summary: "the lasso, then thresholding", Reference: reference, Revision: 1, Tune: "bic", Fit: fitThresholdedLasso,
		Params: slices.Concat([]param.Spec{penalized.LambdaParam, thresholdParam}, penalized.GridParams("50")),
		Fixed:  func(params param.Values) bool { return penalized.HasLambda(params) && params.Has("threshold") },
	})
}

// addThresholded appends one curve: the coefficients above the threshold or, without one, the k largest for every k.
// The candidates share their memory, and each begins with the one before, which a refit exploits.
func addThresholded(path *methods.Path, p *methods.Problem, params param.Values, b []float64, c methods.Candidate) {
	if params.Has("threshold") {
		c.Columns = kernel.Above(nil, b, math.Nextafter(params.Float("threshold"), math.Inf(1)))
	} else {
		c.Columns = slices.DeleteFunc(linalg.Strongest(b, p.X.Rows-1), func(j int) bool { return b[j] == 0 })
	}
	c.Coefficients = valuesAt(b, c.Columns)
	for k := 0; k < len(c.Columns) && !params.Has("threshold"); k++ {
		path.Candidates = append(path.Candidates,
			methods.Candidate{Columns: c.Columns[:k], Coefficients: c.Coefficients[:k], Curve: c.Curve, Status: c.Status})
	}
	path.Candidates = append(path.Candidates, c)
}

func valuesAt(b []float64, columns []int) []float64 {
	return linalg.Pick(make([]float64, len(columns)), b, columns)
}

// finished supplies the empty model to a path on which every estimate failed; for a single fit that is an error.
func finished(path methods.Path, single bool) (methods.Path, error) {
	if len(path.Candidates) == 0 && single {
		return path, errors.New("the covariance estimate is singular or indefinite, so there is no solution; raise delta or precision_lambda")
	} else if len(path.Candidates) == 0 {
		path.Candidates = []methods.Candidate{{}}
	}
	return path, nil
}

func fitRLASSO(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	path.Status, err = regularizedPaths(ctx, p, params, params.Text("covariance"), func(b []float64, estimate, level, levels int) {
		addThresholded(&path, p, params, b, methods.Candidate{Curve: estimate*levels + level})
	})
	if err != nil {
		return path, err
	}
	return finished(path, penalized.HasLambda(params))
}

func fitScout(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	fitted := make([]float64, p.X.Rows)
	path.Status, err = regularizedPaths(ctx, p, params, "glasso", func(b []float64, estimate, _, _ int) {
		c := methods.Candidate{Columns: slices.Clone(kernel.Above(nil, b, 0)), Curve: estimate}
		c.Coefficients = valuesAt(b, c.Columns)
		clear(fitted)
		kernel.Combine(fitted, p.X, c.Columns, c.Coefficients)
		if square := kernel.Dot(fitted, fitted); square > 0 {
			kernel.Scale(kernel.Dot(fitted, p.Y.Col(0))/square, c.Coefficients)
		}
		path.Candidates = append(path.Candidates, c)
	})
	if err != nil {
		return path, err
	}
	return finished(path, penalized.HasLambda(params))
}

func fitSLSE(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	deltas := estimateLevels("at", params)
	pairs, err := adaptivePairs(ctx, p, slices.Min(deltas))
	for curve, delta := range deltas {
		if err != nil || ctx.Err() != nil {
			return path, errors.Join(err, ctx.Err())
		}
		if b, ok := solveBlocks(covariance.Thresholded(p.X.Cols, pairs, delta), kit.Marginals(ctx, p)); ok {
			addThresholded(&path, p, params, b, methods.Candidate{Curve: curve})
		} else {
			path.Status = methods.Indefinite
		}
	}
	return finished(path, params.Has("threshold"))
}

// solveBlocks solves Gb = c by LU with pivoting, which needs no definiteness. It fails if G is singular.
func solveBlocks(g covariance.Blocks, c []float64) ([]float64, bool) {
	b := slices.Clone(c)
	for _, block := range g.Blocks {
		size := len(block.Columns)
		var lu mat.LU
		var solution mat.VecDense
		lu.Factorize(mat.NewDense(size, size, block.Entries.Data))
		if lu.Cond() > 1e12 || lu.SolveVecTo(&solution, false, mat.NewVecDense(size, valuesAt(c, block.Columns))) != nil {
			return nil, false
		}
		for i, j := range block.Columns {
			b[j] = solution.AtVec(i)
		}
	}
	return b, true
}

func fitThresholdedLasso(ctx context.Context, p *methods.Problem, params param.Values) (path methods.Path, err error) {
	lasso, err := penalized.Weighted(ctx, p, params, penalized.Curve{}, nil)
	b := make([]float64, p.X.Cols)
	for level, c := range lasso.Candidates {
		clear(b)
		for i, j := range c.Columns {
			b[j] = c.Coefficients[i]
		}
		if params.Has("threshold") {
			level = 0 // one candidate per level: they form one curve
		}
		addThresholded(&path, p, params, b, methods.Candidate{Curve: level, Status: c.Status})
	}
	return path, err
}
