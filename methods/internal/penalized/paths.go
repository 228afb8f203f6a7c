package penalized

import (
	"context"

	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/param"
)

// Plain returns the path of a curve on the lasso's grid.
func Plain(ctx context.Context, p *methods.Problem, params param.Values, c Curve) (methods.Path, error) {
	return c.On(p.Whole, params, Top(ctx, p.Whole, nil)).Path(ctx, p)
}

// Weights is a weight for each column, with what lies behind them.
type Weights struct {
	Values []float64 // nil means ones
	// Start is the initial estimate of adaptive weights, or nil.
	Start    *methods.Candidate
	Limits   []methods.Limit
	Settings methods.Settings // what was tuned on the way
}

// Weigher derives the weights from a training set.
type Weigher func(*methods.Problem) (Weights, error)

// Weighted returns the path of a curve whose column weights come from the data. The grid is that of the whole
// training set, with that set's weights.
func Weighted(
	ctx context.Context, p *methods.Problem, params param.Values, c Curve, weigh Weigher,
) (methods.Path, error) {
	whole, err := weigh(p.Whole)
	if err != nil {
		return methods.Path{}, err
	}
	own := whole
	if p != p.Whole {
		own, err = weigh(p)
	}
	if err != nil {
		return methods.Path{}, err
	}
	c = c.On(p.Whole, params, Top(ctx, p.Whole, whole.Values))
	if whole.Start != nil {
		c.Levels = reaching(p.Whole, params, c.Levels, whole.Values, *whole.Start)
	}
	c.Weights = own.Values
	path, err := c.Path(ctx, p)
	path.Limits = own.Limits
	kit.Describe(&path, func(methods.Candidate) methods.Settings { return own.Settings })
	return path, err
}

// Mixtures returns one curve for each alpha, on glmnet's grid: lasso part t, ridge part t (1 - alpha) / (alpha s),
// where s is the response's spread.
// describe gives the settings of a fit from those two parts.
func Mixtures(
	ctx context.Context, p *methods.Problem, params param.Values, c Curve,
	describe func(lasso, ridge float64) methods.Settings,
) (methods.Path, error) {
	c.Levels = LassoGrid(ctx, p.Whole, params)
	final := c.Levels[len(c.Levels)-1]
	var curves []Curve
	for _, alpha := range params.Floats("alpha") {
		c.FinalRidge = final * (1 - alpha) / (alpha * kit.Spread(p.Whole))
		curves = append(curves, c)
	}
	path, err := PathOf(ctx, p, curves)
	path.Settings = nil
	kit.Describe(&path, func(fit methods.Candidate) methods.Settings {
		return describe(fit.Level, curves[fit.Curve].penaltyAt(fit.Level).Ridge)
	})
	return path, err
}
