package penalized

import (
	"context"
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

// Algorithm is a way to solve a concave penalty. The two may find different local minima.
type Algorithm int

// The algorithms.
const (
	Descent   Algorithm = iota // coordinate descent, from the solution at the level before
	Linearize                  // a sequence of weighted lassos, from the lasso; the other families always take it
)

// Curve is a sequence of penalties on one problem. The zero value, given levels, is the lasso.
type Curve struct {
	Shape     descent.Shape
	Knot      float64
	Algorithm Algorithm
	Steps     int // if not 0, it is linearised just so many times

	Levels                []float64 // falling; a single level is solved to FixedTolerance
	Above                 []float64 // optional: the levels of the path that leads to a single one
	Weights, RidgeWeights []float64 // per column; nil means ones

	// The penalty may have a part ridge b²/2, set by at most one of these.
	ConstantRidge float64 // the ridge at every level
	FinalRidge    float64 // the ridge at the last level, when it is proportional to the level
}

// On returns the curve on the grid that the parameters ask for, from top.
func (c Curve) On(whole *methods.Problem, params param.Values, top float64) Curve {
	c.Levels = Grid(whole, params, top)
	if HasLambda(params) {
		c.Above = fullGrid(whole, params, top)
	}
	return c
}

// Path returns the curve's solutions as a path.
func (c Curve) Path(ctx context.Context, p *methods.Problem) (methods.Path, error) {
	return PathOf(ctx, p, []Curve{c})
}

// PathOf returns the solutions of several curves as one path. A candidate's Level is that of its curve's Levels.
func PathOf(ctx context.Context, p *methods.Problem, curves []Curve) (methods.Path, error) {
	var path methods.Path
	for number, c := range curves {
		candidates, err := c.candidates(ctx, p)
		if err != nil {
			return path, err
		}
		for i := range candidates {
			candidates[i].Curve = number
		}
		path.Candidates = append(path.Candidates, candidates...)
	}
	kit.Describe(&path, kit.ByLevel)
	return path, nil
}

func (c Curve) candidates(ctx context.Context, p *methods.Problem) ([]methods.Candidate, error) {
	n := p.X.Rows
	p = ForLevels(ctx, p, c.Levels)
	solver := c.newSolver(ctx, p)
	defer solver.Release()
	solve := func(penalty descent.Penalty) methods.Candidate { return solution(ctx, solver, penalty) }
	concave, saturated := c.Shape != descent.Lasso, solver.Saturated
	if concave && (c.Algorithm == Linearize || c.Steps > 0 || !kit.IsGaussian(p)) {
		l := linearizer{plain: solver, reweighted: c.newSolver(ctx, p), steps: c.Steps}
		defer l.reweighted.Release()
		solve = func(penalty descent.Penalty) methods.Candidate { return l.solution(ctx, penalty) }
		saturated = func() bool { return solver.Saturated() || l.reweighted.Saturated() }
	}

	approach := c.approach(ctx, p)
	candidates := make([]methods.Candidate, 0, len(c.Levels))
	for i, level := range slices.Concat(approach, c.Levels) {
		fit := solve(c.penaltyAt(level))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if i < len(approach) {
			continue
		}
		candidates = append(candidates, fit)
		if concave && len(fit.Columns) >= n-1 {
			break // a concave penalty interpolates from here on
		}
		if saturated() {
			break
		}
	}
	return candidates, nil
}

// approach returns the levels by which a single level is reached from above, as a path would reach it.
func (c Curve) approach(ctx context.Context, p *methods.Problem) (levels []float64) {
	if len(c.Levels) > 1 {
		return nil
	}
	top := Top(ctx, p, c.Weights)
	level := top
	if c.Shape != descent.Lasso { // whose local minimum depends on the way there
		for _, above := range c.Above {
			if above <= c.Levels[0] {
				return levels
			}
			levels, level = append(levels, above), above*approachStep
		}
	}
	return append(levels, stepsDown(top, level, c.Levels[0])...)
}

func (c Curve) penaltyAt(level float64) descent.Penalty {
	penalty := descent.Penalty{Shape: c.Shape, Knot: c.Knot, Level: level, Ridge: c.ConstantRidge}
	if c.FinalRidge != 0 {
		final := c.Levels[len(c.Levels)-1]
		penalty.Ridge = c.FinalRidge * (level / final)
	}
	return penalty
}

// usesAllColumns reports whether all columns should form the working set from the start: they are few, or a plain
// least-squares path falls so far that most will enter. One matrix product then gives their Gram matrix soonest.
func (c Curve) usesAllColumns(p *methods.Problem) bool {
	const fewColumns, farFall = 40, 1000
	plain := c.Shape == descent.Lasso && c.Weights == nil && kit.IsGaussian(p)
	fallsFar := c.Levels[len(c.Levels)-1] < c.Levels[0]/farFall
	return p.X.Cols <= fewColumns || plain && fallsFar && 4*p.X.Cols <= 5*p.X.Rows
}

func (c Curve) newSolver(ctx context.Context, p *methods.Problem) *descent.Solver {
	tolerance := PathTolerance
	if len(c.Levels) == 1 {
		tolerance = FixedTolerance
	}
	config := kit.Descent(p, p.X, tolerance)
	config.Weights, config.RidgeWeights = c.Weights, c.RidgeWeights
	if !c.usesAllColumns(p) {
		config.Sketch = kit.Sketch(ctx, p)
	}
	return descent.New(config)
}

// solution moves a solver to a penalty. The fit means nothing if the context has ended.
func solution(ctx context.Context, s *descent.Solver, penalty descent.Penalty) methods.Candidate {
	outcome := s.Solve(ctx, penalty)
	columns, coefficients, intercept := s.Solution()
	fit := methods.Candidate{
		Columns:      columns,
		Coefficients: coefficients,
		Status:       kit.StatusOf(outcome),
		Level:        penalty.Level,
	}
	if s.Likelihood != nil {
		fit.Intercepts = []float64{intercept}
	}
	return fit
}
