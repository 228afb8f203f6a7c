package external

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/linalg"
	"simbench/internal/text/words"
	"simbench/matrix"
	"simbench/methods"
	"simbench/methods/internal/kit"
)

// reply is a program's answer: either coefficients, with optional intercepts, or selections. Both may have levels.
type reply struct {
	beta       matrix.Dense
	intercepts []float64
	selections [][]int
	levels     []float64
}

// path returns the reply's candidates, on the raw scale.
func (r reply) path(ctx context.Context, p *methods.Problem) (path methods.Path, err error) {
	if r.selections != nil {
		path, err = r.refitted(ctx, p)
	} else {
		path, err = r.asGiven(p)
	}
	if err != nil {
		return path, err
	}
	path.Matching = methods.BySize
	fits := len(path.Candidates)
	switch {
	case len(r.levels) == 0:
		return path, r.checkSizes(path.Candidates)
	case len(r.levels) != fits && fits == 1:
		path.Warnings = append(path.Warnings, "lambda is not used, since it has several values for a single fit")
		return path, nil
	case len(r.levels) != fits:
		return path, fmt.Errorf("lambda has %s for %s; return one for each",
			words.Count(len(r.levels), "value"), words.Count(fits, "fit"))
	case fits > 1 && slices.Min(r.levels) < 0:
		return path, errors.New("lambda holds a negative value; return the levels, not their logarithms")
	}
	path.Matching = methods.ByLevel
	if r.selections != nil {
		path.Matching = methods.ByThreshold
	}
	for k, level := range r.levels {
		path.Candidates[k].Level = level
		if k > 0 && level > r.levels[k-1] {
			return path, errors.New("the path is in the wrong order: lambda rises along it; " +
				"return the largest lambda, and so the simplest fit, first")
		}
	}
	return path, r.checkSizes(path.Candidates)
}

// checkSizes refuses a path that ends simpler than it starts: with fewer columns or, as a ridge path can, with as many
// and coefficients that shrink at every step.
func (r reply) checkSizes(candidates []methods.Candidate) error {
	first, last := len(candidates[0].Columns), len(candidates[len(candidates)-1].Columns)
	shrinks := len(candidates) > 2 && r.selections == nil && r.levels == nil
	for k := 1; k < len(candidates) && shrinks; k++ {
		shrinks = floats.Norm(candidates[k].Coefficients, 2) < floats.Norm(candidates[k-1].Coefficients, 2)
	}
	if first > last || first == last && shrinks {
		return errors.New("the path is in the wrong order: its last fit is simpler than its first; " +
			"return the simplest fit first")
	}
	return nil
}

// refitted returns the unpenalised fit on each selection.
func (r reply) refitted(ctx context.Context, p *methods.Problem) (path methods.Path, err error) {
	var fit methods.Candidate
	for k, selected := range r.selections {
		if k == 0 || !slices.Equal(selected, r.selections[k-1]) {
			fit, err = refit(ctx, p, selected)
		}
		if err != nil {
			return path, err
		}
		path.Candidates = append(path.Candidates, fit)
	}
	return path, nil
}

func refit(ctx context.Context, p *methods.Problem, selected []int) (methods.Candidate, error) {
	standardised, restore, err := p.Derive(linalg.Gather(p.X, selected), p.Y)
	if err != nil {
		return methods.Candidate{}, err
	}
	fit, err := kit.Unpenalized(ctx, standardised, linalg.Every(len(selected)))
	if err != nil {
		return fit, err
	}
	fit = restore(fit)
	for i, place := range fit.Columns {
		fit.Columns[i] = selected[place]
	}
	if len(fit.Columns) < len(selected) {
		fit.Limits = append(fit.Limits, methods.Limit{
			Status: methods.WorkLimit, Cause: "the refit left out selected columns that depend on the others",
			Remedy: "return beta in place of selected",
		})
	}
	return fit, nil
}

// candidate returns fit k, without its intercept.
func (r reply) candidate(k int) methods.Candidate {
	c := methods.Candidate{Columns: slices.Clone(kernel.Above(nil, r.beta.Col(k), 0))}
	c.Coefficients = linalg.Pick(make([]float64, len(c.Columns)), r.beta.Col(k), c.Columns)
	return c
}

func (r reply) asGiven(p *methods.Problem) (path methods.Path, err error) {
	switch {
	case len(r.intercepts) > 1 && len(r.intercepts) != r.beta.Cols:
		return path, fmt.Errorf(
			"there are %d intercepts for %s; return one, or one per fit", len(r.intercepts), words.Count(r.beta.Cols, "fit"))
	case r.intercepts == nil && hasLink(p) && p.Intercept:
		return path, fmt.Errorf("a %s fit must return its intercept, or 0 if it has none", fitNames[kit.Family(p)])
	case !p.Intercept && slices.ContainsFunc(r.intercepts, func(a float64) bool { return a != 0 }):
		path.Warnings = []string{"the row has intercept = false, but the fit has an intercept, and is scored with it"}
	}
	for k := range r.beta.Cols {
		c := r.candidate(k)
		switch {
		case r.intercepts != nil:
			c.Intercepts = []float64{r.intercepts[k%len(r.intercepts)]}
		case hasIntercept(p):
			c.Intercepts = []float64{throughMeans(p, c)}
		}
		path.Candidates = append(path.Candidates, c)
	}
	if hasLink(p) && isLeastSquares(p, path.Candidates) {
		return path, fmt.Errorf(`this is a least-squares fit, but the family is %s; take the family from `+
			`fit's fourth argument, problem, or give the row family = "gaussian"`, kit.Family(p))
	}
	return path, nil
}

var fitNames = map[methods.Family]string{methods.Binomial: "logistic", methods.Poisson: "Poisson", methods.Cox: "Cox"}

func hasIntercept(p *methods.Problem) bool { return p.Intercept && kit.Family(p) != methods.Cox }

// hasLink reports whether the mean of the response is a curved function of the linear predictor.
func hasLink(p *methods.Problem) bool { return p.Binomial || p.Family == methods.Poisson }

// throughMeans is the intercept with which a fit passes through the means: mean(y) - Σ b_j mean(x_j).
func throughMeans(p *methods.Problem, c methods.Candidate) float64 {
	mean := func(x []float64) float64 { return kernel.Sum(x) / float64(len(x)) }
	intercept := mean(p.Y.Col(0))
	for i, j := range c.Columns {
		intercept -= c.Coefficients[i] * mean(p.X.Col(j))
	}
	return intercept
}

// isLeastSquares reports whether all the fits pass through the means. A predictor behind a link does not.
func isLeastSquares(p *methods.Problem, candidates []methods.Candidate) bool {
	return !slices.ContainsFunc(candidates, func(c methods.Candidate) bool {
		return c.Intercepts == nil || math.Abs(c.Intercepts[0]-throughMeans(p, c)) > 1e-9
	})
}
