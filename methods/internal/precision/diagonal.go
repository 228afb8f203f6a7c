package precision

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/covariance"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/random"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func usesSamplePrecision(params param.Values) bool { return params.Text("precision") == "sample" }

// precisionDiagonal returns the d of SPAC, with any noise that is asked for, in a slice of the caller's own.
func precisionDiagonal(ctx context.Context, p *methods.Problem, params param.Values) (d penalized.Weights, err error) {
	if usesSamplePrecision(params) {
		d.Values, err = sampleDiagonal(ctx, p)
	} else {
		d, err = climeDiagonal(ctx, p, climeLevel(p, params), pivotLimit(p, params))
	}
	if err != nil {
		return d, err
	}
	d.Values = perturbed(d.Values, params.Float("perturb"), p.Seed)
	return d, nil
}

type sampleDiagonalKey struct{}

// sampleDiagonal returns the diagonal of (X'X/n)⁻¹. With X'X = LL', entry j is n ||L⁻¹e_j||².
func sampleDiagonal(ctx context.Context, p *methods.Problem) ([]float64, error) {
	return kit.Shared(ctx, p, sampleDiagonalKey{}, func() ([]float64, error) {
		all := linalg.NewRegression(p.X, p.Y.Col(0))
		all.Become(linalg.Every(min(p.X.Cols, p.X.Rows)))
		if len(all.Columns) < p.X.Cols {
			return nil, errors.New(`the sample covariance is singular; use precision = "clime"`)
		}
		diagonal := make([]float64, p.X.Cols)
		unit := make([]float64, p.X.Cols)
		for j := range diagonal {
			clear(unit)
			unit[j] = 1
			all.Factor.Forward(unit)
			diagonal[j] = float64(p.X.Rows) * kernel.Dot(unit, unit)
		}
		return diagonal, nil
	})
}

// climeLevel is the level that is given, or else sqrt(log(p)/n) within bounds that tiny or huge samples need.
func climeLevel(p *methods.Problem, params param.Values) float64 {
	const lowest, highest = 1e-3, 0.5
	if params.Has("precision_lambda") {
		return params.Float("precision_lambda")
	}
	rate := math.Sqrt(math.Log(float64(p.Width)) / float64(p.Whole.X.Rows))
	return min(max(rate, lowest), highest)
}

type climeDiagonalKey struct {
	level     float64
	maxPivots int
}

func climeDiagonal(ctx context.Context, p *methods.Problem, level float64, maxPivots int) (penalized.Weights, error) {
	return kit.SharedByCells(ctx, p, climeDiagonalKey{level, maxPivots}, func() (penalized.Weights, error) {
		result, err := covariance.CLIME{Levels: []float64{level}, MaxPivots: maxPivots}.Solve(ctx, p.X)
		if err != nil {
			return penalized.Weights{}, err
		}
		diagonal := make([]float64, p.X.Cols)
		for j := range diagonal {
			diagonal[j] = result.Estimates[0].At(j, j)
			if diagonal[j] <= 0 {
				diagonal[j] = 1 - level // a column that gives itself no weight gets that of an uncorrelated one
			}
		}
		return penalized.Weights{Values: diagonal, Limits: climeLimits(result)}, nil
	})
}

// perturbed returns a copy of d plus normal noise conditioned to exceed -min(d).
func perturbed(diagonal []float64, sd float64, seed uint64) []float64 {
	const least = 1e-12
	diagonal = slices.Clone(diagonal)
	if sd == 0 {
		return diagonal
	}
	stream := random.Root(seed).Named("perturb").Stream()
	noise := distuv.Normal{Sigma: sd}
	excluded := noise.CDF(-slices.Min(diagonal))
	for j, d := range diagonal {
		draw := noise.Quantile(excluded + (1-excluded)*stream.Float64())
		diagonal[j] = max(d+draw, least)
	}
	return diagonal
}
