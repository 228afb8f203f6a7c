// Simultaneous variable selection minimises ||Y - XB||²/2n + lambda Σ_j w_j ||B_j|| over the rows B_j of B, so that a
// covariate enters for all responses or for none.
//
//	l2svs   w_j = 1                                                      Similä and Tikka (2007)
//	wsvs    w_j = exp(p_j), for a p-value p_j of covariate j             Gong (2018), chapter 4

package multiresponse

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/linalg"
	"simbench/internal/numeric/stats"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/penalized"
	"simbench/param"
)

func init() {
	const slowSweeps = "its sweeps converge slowly as a fit nears saturation"
	costs := []methods.Cost{
		{Rows: 300, Columns: 300, OfPath: true, Reason: slowSweeps},
		{Rows: 200, Columns: 3000, OfPath: true, Reason: slowSweeps},
	}
	methods.Register(methods.Method{
		Name: "l2svs", Summary: "penalty lambda ||B_j|| on each covariate's row of coefficients",
		Reference: "Similä and Tikka (2007)", Revision: 3, Distinct: true, MultiResponse: true,
		Params: penalized.PathParams, Fixed: penalized.HasLambda, Fit: fitL2SVS, Costs: costs,
	})
	weights := param.Spec{
		Name: "weights", Kind: param.Text, Default: "single", Choices: []string{"single", "printed", "reversed"},
		Help: "p_j is the test's p-value t; or 1 - t^p, as the thesis prints it; or 1 - t",
	}
	methods.Register(methods.Method{
		Name:      "wsvs",
		Summary:   "l2svs with weight exp(p_j), from a test of each covariate's largest correlation with a response",
		Reference: "Gong (2018), chapter 4", Revision: 3, Distinct: true, MultiResponse: true,
		Params: slices.Concat(penalized.PathParams, []param.Spec{weights}), Fixed: penalized.HasLambda, Fit: fitWSVS,
		Costs: costs,
	})
}

func fitL2SVS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	ones := slices.Repeat([]float64{1}, p.X.Cols)
	return rowPath(ctx, p, params, ones, ones)
}

func fitWSVS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	read := readings[params.Text("weights")]
	pValues := covariatePValues(p, read)
	path, err := rowPath(ctx, p, params, exponentials(pValues), exponentials(covariatePValues(p.Whole, read)))
	path.PValues = pValues
	return path, err
}

// A reading turns the tail probability t of a covariate's test into its p_j, among p covariates.
// There are several because the thesis's formulas and its stated intent disagree.
type reading func(t, p float64) float64

var readings = map[string]reading{
	"single":   func(t, _ float64) float64 { return t },
	"printed":  func(t, p float64) float64 { return 1 - math.Pow(t, p) },
	"reversed": func(t, _ float64) float64 { return 1 - t },
}

// covariatePValues tests each covariate's largest |correlation| with a response against the largest of as many
// independent null correlations.
func covariatePValues(p *methods.Problem, read reading) []float64 {
	n := float64(p.X.Rows)
	y := matrix.New(p.Y.Rows, p.Y.Cols)
	for k := range y.Cols {
		linalg.Standardize(y.Col(k), p.Y.Col(k), p.Intercept)
	}
	correlations := linalg.Cross(y, p.X, 1/n)
	freedom := max(n-2, 1)
	pValues := make([]float64, p.X.Cols)
	for j := range pValues {
		tail := stats.MaxCorrelationTail(kit.LargestMagnitude(correlations.Col(j)), freedom, float64(y.Cols))
		pValues[j] = read(tail, float64(p.X.Cols))
	}
	return pValues
}

func exponentials(values []float64) []float64 {
	powers := make([]float64, len(values))
	for j, v := range values {
		powers[j] = math.Exp(v)
	}
	return powers
}

// rowSolver has a block for each column, with its weight.
func rowSolver(p *methods.Problem, weights []float64) *descent.Blocks {
	blocks := make([]descent.Block, len(weights))
	for j, weight := range weights {
		blocks[j] = descent.Block{First: j, Size: 1, Weight: weight, Curvature: 1}
	}
	return descent.NewBlocks(p.X, p.Y, blocks)
}

// rowPath starts where the first row enters, on the whole training set and with that set's weights.
func rowPath(
	ctx context.Context, p *methods.Problem, params param.Values, weights, wholeWeights []float64,
) (methods.Path, error) {
	top := rowSolver(p.Whole, wholeWeights).Top()
	levels := penalized.Grid(p.Whole, params, top)
	return penalized.Follow(ctx, p, levels, top, rowSolver(penalized.ForLevels(ctx, p, levels), weights))
}
