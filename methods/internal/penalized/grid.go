package penalized

import (
	"context"
	"math"
	"slices"

	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// LambdaParam fixes the level of a penalty.
var LambdaParam = param.Spec{
	Name: "lambda", Kind: param.Float, Range: "[0, inf)",
	Help: "one level of the penalty, on standardised columns, in place of a tuned path",
}

// HasLambda is the Fixed function of a method whose only tuning parameter is lambda.
func HasLambda(params param.Values) bool { return params.Has("lambda") }

// GridParams declares a geometric grid with the given default number of levels.
func GridParams(levels string) []param.Spec {
	return []param.Spec{
		{Name: "levels", Kind: param.Int, Default: levels, Range: "[2, 10000]", Help: "number of levels on the path"},
		{Name: "lambda_max", Kind: param.Float, Range: "(0, inf)",
			Help: "largest level; derived from the data if absent"},
		{Name: "lambda_ratio", Kind: param.Float, Range: "(0, 1)",
			Help: "smallest level over largest; if absent 0.01 when n < p, else 0.0001"},
	}
}

// PathParams are the parameters of a plain penalised path.
var PathParams = slices.Concat([]param.Spec{LambdaParam}, GridParams("100"))

// WithRatio gives the parameter lambda_ratio a default that does not depend on n and p.
func WithRatio(specs []param.Spec, ratio, help string) []param.Spec {
	specs = slices.Clone(specs)
	i := slices.IndexFunc(specs, func(s param.Spec) bool { return s.Name == "lambda_ratio" })
	specs[i].Default, specs[i].Help = ratio, help
	return specs
}

// The smallest level over the largest, as in glmnet.
const (
	wideRatio = 1e-2 // n < p
	tallRatio = 1e-4
)

// Grid returns the levels that the parameters ask for, starting from top unless they say otherwise.
// It takes the whole training set and not a fold, so that every fold gets the same levels.
func Grid(whole *methods.Problem, params param.Values, top float64) []float64 {
	if HasLambda(params) {
		return []float64{params.Float("lambda")}
	}
	return fullGrid(whole, params, top)
}

// Ratio is the smallest level of a grid over the largest.
func Ratio(whole *methods.Problem, params param.Values) float64 {
	switch {
	case params.Has("lambda_ratio"):
		return params.Float("lambda_ratio")
	case whole.X.Rows < whole.X.Cols:
		return wideRatio
	}
	return tallRatio
}

// fullGrid is the grid of a path, whether or not lambda picks a single level.
func fullGrid(whole *methods.Problem, params param.Values, top float64) []float64 {
	switch {
	case params.Has("lambda_max"):
		top = params.Float("lambda_max")
	case top == 0:
		top = kit.Spread(whole) // nothing is correlated with the response, so any grid serves
	}
	return Geometric(top, Ratio(whole, params), params.Int("levels"))
}

// LassoGrid is the Grid that starts where the first column enters the unweighted lasso.
func LassoGrid(ctx context.Context, whole *methods.Problem, params param.Values) []float64 {
	return Grid(whole, params, Top(ctx, whole, nil))
}

// Geometric returns count values from top down to top times ratio.
func Geometric(top, ratio float64, count int) []float64 {
	levels := make([]float64, count)
	for i := range levels {
		levels[i] = top * math.Pow(ratio, float64(i)/float64(count-1))
	}
	return levels
}

// Top is the smallest level at which no penalised column enters: the largest |x_j'y| / (n w_j). Nil weights are ones.
func Top(ctx context.Context, p *methods.Problem, weights []float64) (top float64) {
	marginals := kit.Marginals(ctx, p)
	if weights == nil {
		return kit.LargestMagnitude(marginals)
	}
	for j, c := range marginals {
		if weights[j] > 0 {
			top = max(top, math.Abs(c)/weights[j])
		}
	}
	return top
}
