// Package penalized registers the methods that are a penalty on the descent engine, and lends their paths to others.
package penalized

import (
	"context"
	"math"
	"slices"

	"simbench/internal/numeric/descent"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// Optimality residuals accepted, in units of the response's spread.
const (
	PathTolerance  = 1e-6
	FixedTolerance = 1e-11
)

// LambdaParam fixes the level of a penalty.
var LambdaParam = param.Spec{Name: "lambda", Kind: param.Float, Range: "[0, inf)",
	Help: "one level of the penalty, on standardised columns, in place of a tuned path"}

// HasLambda is the Fixed function of a method whose only tuning parameter is lambda.
func HasLambda(params param.Values) bool { return params.Has("lambda") }

// GridParams declares a geometric grid with the given default number of levels.
func GridParams(levels string) []param.Spec {
	return []param.Spec{
		{Name: "levels", Kind: param.Int, Default: levels, Range: "[2, 10000]", Help: "number of levels on the path"},
		{Name: "lambda_max", Kind: param.Float, Range: "(0, inf)", Help: "largest level; derived from the data if absent"},
		{Name: "lambda_ratio", Kind: param.Float, Range: "(0, 1)", Help: "smallest level over largest; if absent 0.01 when n < p, else 0.0001"},
	}
}

// PathParams are the parameters of a plain penalised path.
var PathParams = slices.Concat([]param.Spec{LambdaParam}, GridParams("100"))

// Grid returns the levels that the parameters ask for, starting from top unless they say otherwise.
func Grid(p *methods.Problem, params param.Values, top float64) []float64 {
	if params.Has("lambda") {
		return []float64{params.Float("lambda")}
	}
	ratio := 1e-4
	if params.Has("lambda_ratio") {
		ratio = params.Float("lambda_ratio")
	} else if p.Whole.X.Rows < p.Whole.X.Cols {
		ratio = 1e-2
	}
	if params.Has("lambda_max") {
		top = params.Float("lambda_max")
	} else if top == 0 {
		top = kit.Spread(p.Whole) // nothing is correlated with the response, so any grid serves
	}
	return Geometric(top, ratio, params.Int("levels"))
}

// Geometric returns count values from top down to top times ratio.
func Geometric(top, ratio float64, count int) []float64 {
	levels := make([]float64, count)
	for i := range levels {
		levels[i] = top * math.Pow(ratio, float64(i)/float64(count-1))
	}
	return levels
}

// Top is the smallest level at which no penalised column enters: the largest |x_j'y| / (n w_j).
func Top(ctx context.Context, p *methods.Problem, weights []float64) (top float64) {
	for j, c := range kit.Marginals(ctx, p) {
		if weights == nil {
			top = max(top, math.Abs(c))
		} else if weights[j] > 0 {
			top = max(top, math.Abs(c)/weights[j])
		}
	}
	return top
}

// Curve is a sequence of penalties on one problem.
type Curve struct {
	Shape descent.Shape
	Knot  float64
	// Linearize solves a concave penalty as a sequence of weighted lassos, starting from the lasso.
	Linearize bool

	Weights, RidgeWeights []float64 // per column; nil means ones
	Levels                []float64 // falling; a single level is solved to FixedTolerance
	Ridge                 float64   // the ridge part at the last level; it is proportional to the level
}

// fewColumns is the width up to which all columns form the working set, with no check of the rest.
const fewColumns = 40

func (c Curve) solver(ctx context.Context, p *methods.Problem) *descent.Solver {
	config := descent.Config{X: p.X, Y: p.Y.Col(0), Logistic: p.Binomial, Intercept: p.Intercept,
		Weights: c.Weights, RidgeWeights: c.RidgeWeights, Tolerance: PathTolerance * kit.Spread(p)}
	if len(c.Levels) == 1 {
		config.Tolerance = FixedTolerance * kit.Spread(p)
	}
	if p.X.Cols > fewColumns {
		config.Sketch = kit.Sketch(ctx, p)
	}
	return descent.New(config)
}

// AddTo appends the curve's solutions to a path, as its next curve.
func (c Curve) AddTo(ctx context.Context, p *methods.Problem, path *methods.Path) error {
	number, last := 0, c.Levels[len(c.Levels)-1]
	if held := len(path.Candidates); held > 0 {
		number = path.Candidates[held-1].Curve + 1
	}
	// A single level is approached from above, as a path would reach it.
	var approach []float64
	if len(c.Levels) == 1 {
		top := Top(ctx, p, c.Weights)
		for level := top; level > max(last, 1e-5*top); level *= 0.85 {
			approach = append(approach, level)
		}
	}
	solver, reweighted := c.solver(ctx, p), (*descent.Solver)(nil)
	defer solver.Release()
	if c.Shape != descent.Lasso && (c.Linearize || p.Binomial) {
		reweighted = c.solver(ctx, p)
		defer reweighted.Release()
	}
	for i, level := range slices.Concat(approach, c.Levels) {
		penalty := descent.Penalty{Shape: c.Shape, Knot: c.Knot, Level: level, Ridge: c.Ridge}
		if len(c.Levels) > 1 {
			penalty.Ridge *= level / last
		}
		candidate, err := c.solve(ctx, solver, reweighted, penalty)
		if err != nil {
			return err
		}
		if i < len(approach) {
			continue
		}
		candidate.Curve = number
		path.Candidates = append(path.Candidates, candidate)
		if c.Shape != descent.Lasso && len(candidate.Columns) >= p.X.Rows-1 {
			break // a concave penalty interpolates from here on
		}
	}
	return nil
}

// solve uses the second solver, if there is one, to linearise the penalty from the first one's lasso.
func (c Curve) solve(ctx context.Context, solver, reweighted *descent.Solver, penalty descent.Penalty) (methods.Candidate, error) {
	if reweighted == nil {
		return solution(ctx, solver, penalty)
	}
	lasso, err := solution(ctx, solver, descent.Penalty{Level: penalty.Level, Ridge: penalty.Ridge})
	if err != nil {
		return lasso, err
	}
	return c.linearized(ctx, reweighted, penalty, lasso)
}

func solution(ctx context.Context, s *descent.Solver, penalty descent.Penalty) (methods.Candidate, error) {
	converged, err := s.Solve(ctx, penalty)
	columns, coefficients, intercept := s.Solution()
	candidate := methods.Candidate{Columns: columns, Coefficients: coefficients, Status: kit.StatusOf(converged)}
	if s.Logistic {
		candidate.Intercepts = []float64{intercept}
	}
	return candidate, err
}

// Weighted returns the path of a curve whose column weights come from the data. The grid is that of the whole
// training set, with that set's weights.
func Weighted(ctx context.Context, p *methods.Problem, params param.Values, c Curve,
	weights func(*methods.Problem) ([]float64, error)) (path methods.Path, err error) {
	var whole []float64
	if weights != nil {
		if whole, err = weights(p.Whole); err != nil {
			return path, err
		}
		if c.Weights, err = weights(p); err != nil {
			return path, err
		}
	}
	c.Levels = Grid(p, params, Top(ctx, p.Whole, whole))
	err = c.AddTo(ctx, p, &path)
	return path, err
}
