// The square-root lasso (Belloni, Chernozhukov and Wang 2011), which is the scaled lasso of Sun and Zhang (2012),
// minimises sqrt(RSS/n) + lambda |b|_1. Its answer is the lasso at the level lambda sigma, where sigma = sqrt(RSS/n)
// of that same fit.

package penalized

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"simbench/internal/numeric/descent"
	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/methods"
	"simbench/methods/internal/kit"
	"simbench/methods/internal/tuning"
	"simbench/param"
)

func init() {
	own := []param.Spec{
		{Name: "lambda", Kind: param.Float, Default: "quantile", Range: "[0, inf)",
			Choices: []string{"quantile", "universal"},
			Help: "the level, which has no units; universal is sqrt(2 log(p)/n), and quantile is L sqrt(2/n), " +
				"where p Φ(-L) = L⁴ + 2L²"},
		{Name: "tune", Kind: param.Text, Choices: tuning.Names(), Help: "a rule that picks lambda from a path"},
	}
	kit.RegisterLater(methods.Method{
		Name: "sqrt-lasso", Summary: "square-root or scaled lasso: the loss is sqrt(RSS/n), so that lambda needs no tuning",
		Reference: "Belloni, Chernozhukov and Wang (2011); Sun and Zhang (2012)", Revision: 1, Distinct: true,
		Params: slices.Concat(own, GridParams("100")),
		Fixed:  func(params param.Values) bool { return !params.Has("tune") }, Check: checkSqrt, Fit: fitSqrt,
	})
}

func checkSqrt(params param.Values) error {
	if params.Has("tune") && params.Changed()["lambda"] != "" {
		return &param.Error{
			Key: "tune", Problem: "lambda fixes the fit, so there is nothing to tune; remove one of the two",
		}
	}
	return nil
}

func universalLevel(n, p float64) float64 { return math.Sqrt(2 * math.Log(p) / n) }

// quantileLevel finds L by bisection.
func quantileLevel(n, p float64) float64 {
	low, high := 0.0, 10.0
	for range 60 {
		l := (low + high) / 2
		if p*distuv.UnitNormal.CDF(-l) > l*l*(l*l+2) {
			low = l
		} else {
			high = l
		}
	}
	return low * math.Sqrt(2/n)
}

func sqrtLevels(ctx context.Context, whole *methods.Problem, params param.Values) []float64 {
	n, p := float64(whole.X.Rows), float64(whole.X.Cols)
	switch {
	case params.Has("tune"):
		return fullGrid(whole, params, Top(ctx, whole, nil)/kit.Spread(whole))
	case params.Text("lambda") == "quantile":
		return []float64{quantileLevel(n, p)}
	case params.Text("lambda") == "universal":
		return []float64{universalLevel(n, p)}
	}
	return []float64{params.Float("lambda")}
}

// fitSqrt gives its candidates no Level, since the tuning rules would take that for a lasso's.
func fitSqrt(ctx context.Context, p *methods.Problem, params param.Values) (methods.Path, error) {
	levels := sqrtLevels(ctx, p.Whole, params)
	s := scaler{
		problem: p, lasso: Curve{Levels: levels}.newSolver(ctx, p), refit: linalg.NewRegression(p.X, p.Y.Col(0)),
		sigma: kit.Spread(p),
	}
	defer s.lasso.Release()
	path := methods.Path{Lengthen: "lower lambda_ratio"}
	for _, lambda := range levels {
		fit, saturated := s.solve(ctx, lambda)
		if saturated {
			fit.Limits = []methods.Limit{
				{Status: methods.WorkLimit, Cause: "the fit is saturated, so that sigma is 0", Remedy: "raise lambda"},
			}
		}
		fit.Level = 0
		path.Candidates = append(path.Candidates, fit)
		if saturated || ctx.Err() != nil {
			break
		}
	}
	path.Settings = func(i int) methods.Settings { return methods.Settings{"lambda": kit.Spell(levels[i])} }
	return path, ctx.Err()
}

// scaler looks for the sigma at which the lasso's own sqrt(RSS/n) is sigma, for one falling lambda after another.
type scaler struct {
	problem *methods.Problem
	lasso   *descent.Solver
	refit   *linalg.Regression
	sigma   float64 // at least the one that is sought
}

// solve uses that RSS/n is a + b sigma² for as long as the support and the signs hold, with a from least squares on
// the support. It tries the sigma at which that is sigma², within the bounds that earlier trials have set.
func (s *scaler) solve(ctx context.Context, lambda float64) (fit methods.Candidate, saturated bool) {
	const (
		maxTrials   = 500
		longestFall = 0.5  // of sigma in one trial, so that each lasso starts near its solution
		vanished    = 1e-5 // of the response's spread
	)
	n := float64(s.problem.X.Rows)
	low, high := 0.0, s.sigma
	for range maxTrials {
		fit = solution(ctx, s.lasso, descent.Penalty{Level: lambda * s.sigma})
		own := kernel.Norm(kit.Residuals(s.problem, fit)) / math.Sqrt(n)
		saturated = own <= vanished*kit.Spread(s.problem)
		if saturated || ctx.Err() != nil {
			return fit, saturated
		}
		if own < s.sigma {
			high = own
		} else {
			low = own
		}
		s.refit.Match(fit.Columns)
		a := s.refit.RSS() / n
		b := (own*own - a) / (s.sigma * s.sigma)
		next := math.Sqrt(a / (1 - b))
		if min(math.Abs(next-s.sigma), math.Abs(own-s.sigma))*lambda <= s.lasso.Tolerance {
			return fit, false
		}
		if !(next >= low && next <= high) {
			next = (low + high) / 2
		}
		s.sigma = max(next, longestFall*s.sigma)
	}
	fit.Status = methods.IterationLimit
	return fit, false
}
