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

	"simbench/internal/numeric/covariance"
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
	methods.Register(methods.Method{
		Name: "l2svs", Summary: "penalty lambda ||B_j|| on each covariate's row of coefficients",
		Reference: "Similä and Tikka (2007)", Revision: 2, Distinct: true, MultiResponse: true,
		Params: penalized.PathParams, Fixed: penalized.HasLambda, Fit: fitL2SVS,
	})
	weights := param.Spec{
		Name: "weights", Kind: param.Text, Default: "single", Choices: []string{"single", "printed", "reversed"},
		Help: "p_j is the test's p-value t; or 1 - t^p, as the thesis prints it; or 1 - t",
	}
	methods.Register(methods.Method{
		Name:      "wsvs",
		Summary:   "l2svs with weight exp(p_j), from a test of each covariate's largest correlation with a response",
		Reference: "Gong (2018), chapter 4", Revision: 2, Distinct: true, MultiResponse: true,
		Params: slices.Concat(penalized.PathParams, []param.Spec{weights}), Fixed: penalized.HasLambda, Fit: fitWSVS,
	})
}

func fitL2SVS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	ones := slices.Repeat([]float64{1}, p.X.Cols)
	return rowPath(ctx, p, ones, rowGrid(p.Whole, params, ones))
}

func fitWSVS(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	read := readings[params.Text("weights")]
	levels := rowGrid(p.Whole, params, exponentials(covariatePValues(p.Whole, read)))
	pValues := covariatePValues(p, read)
	path, err := rowPath(ctx, p, exponentials(pValues), levels)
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

// crossProducts returns X'Y/n.
func crossProducts(p *methods.Problem) matrix.Dense {
	return linalg.Cross(p.X, p.Y, 1/float64(p.X.Rows))
}

// rowGrid starts where the first row enters, on the whole training set and with that set's weights.
func rowGrid(whole *methods.Problem, params param.Values, weights []float64) []float64 {
	return penalized.Grid(whole, params, descent.RowsTop(crossProducts(whole), weights))
}

func rowPath(ctx context.Context, p *methods.Problem, weights, levels []float64) (path methods.Path, err error) {
	limits := descent.Limits{Tolerance: penalized.PathTolerance * kit.Spread(p), Sweeps: 10_000}
	if len(levels) == 1 {
		limits = descent.Limits{Tolerance: penalized.FixedTolerance * kit.Spread(p), Sweeps: 1_000_000}
	}
	gram := covariance.NewColumns(p.X)
	defer gram.Release()
	solver := descent.NewRows(gram, crossProducts(p), weights)
	for _, level := range levels {
		outcome := solver.Solve(ctx, level, limits)
		if outcome == descent.Cancelled {
			return path, ctx.Err()
		}
		fit := methods.Candidate{Status: kit.StatusOf(outcome), Level: level}
		fit.Columns, fit.Coefficients = solver.Solution()
		path.Candidates = append(path.Candidates, fit)
	}
	kit.Describe(&path, kit.ByLevel)
	return path, nil
}
