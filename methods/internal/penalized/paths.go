package penalized

import (
	"context"

	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// Plain returns the path of a curve on the lasso's grid.
func Plain(ctx context.Context, p *methods.Problem, params param.Values, c Curve) (methods.Path, error) {
	c.Levels = LassoGrid(ctx, p.Whole, params)
	return c.Path(ctx, p)
}

// Weigher derives a weight for each column from a training set. Nil weights mean ones.
type Weigher func(*methods.Problem) ([]float64, error)

// Weighted returns the path of a curve whose column weights come from the data. The grid is that of the whole
// training set, with that set's weights.
func Weighted(
	ctx context.Context, p *methods.Problem, params param.Values, c Curve, weigh Weigher,
) (methods.Path, error) {
	wholeWeights, err := weigh(p.Whole)
	if err != nil {
		return methods.Path{}, err
	}
	c.Weights, err = weigh(p)
	if err != nil {
		return methods.Path{}, err
	}
	c.Levels = Grid(p.Whole, params, Top(ctx, p.Whole, wholeWeights))
	return c.Path(ctx, p)
}

// Mixtures returns one curve for each alpha, on glmnet's grid: lasso part t, ridge part t (1 - alpha) / (alpha s),
// where s is the response's spread.
func Mixtures(ctx context.Context, p *methods.Problem, params param.Values, c Curve) (methods.Path, error) {
	c.Levels = LassoGrid(ctx, p.Whole, params)
	final := c.Levels[len(c.Levels)-1]
	var curves []Curve
	for _, alpha := range params.Floats("alpha") {
		c.FinalRidge = final * (1 - alpha) / (alpha * kit.Spread(p.Whole))
		curves = append(curves, c)
	}
	return PathOf(ctx, p, curves)
}
