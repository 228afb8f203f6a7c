package tuning

import (
	"context"
	"fmt"
	"math"

	"simbench/internal/linalg"
	"simbench/internal/methods/frame"
)

// charge is what the criterion adds for each coefficient.
func charge(r Request) float64 {
	logN, logP := math.Log(float64(r.Frame.Problem.X.Rows)), math.Log(float64(r.Frame.Problem.Width))
	switch {
	case !r.Params.Has("ebic_gamma"):
		return logN
	case r.Params.Text("ebic_gamma") == "ric":
		return 2 * logP
	}
	return logN + 2*r.Params.Float("ebic_gamma")*logP
}

// misfit returns the criterion's first term as a function of the RSS or deviance, and its least possible value.
func misfit(r Request) (term func(loss float64) float64, least float64, err error) {
	p := r.Frame.Problem
	switch {
	case p.Binomial:
		return func(deviance float64) float64 { return deviance }, 0, nil
	case r.Params.Has("sigma"):
		sigma, err := r.Sigma()
		return func(rss float64) float64 { return rss / (sigma * sigma) }, 0, err
	}
	// Fits that are exact up to rounding tie, so that the smallest of them wins.
	n, spread := float64(p.X.Rows), frame.Spread(p)
	term = func(rss float64) float64 { return n * math.Log(max(rss/n/(spread*spread), 1e-20)) }
	return term, term(0), nil
}

func byCriterion(ctx context.Context, r Request) (Choice, error) {
	p := r.Frame.Problem
	term, leastTerm, err := misfit(r)
	if err != nil {
		return Choice{}, err
	}
	fewest, most, each := r.Params.Int("min_size"), p.X.Rows/2, charge(r)
	if r.Params.Has("max_size") {
		most = r.Params.Int("max_size")
	}
	refit, regression, work := r.Params.Bool("criterion_refit"), linalg.NewRegression(p.X, p.Y.Col(0)), make([]float64, p.X.Rows)
	best, record := -1, math.Inf(1)
	for i, c := range r.Path.Candidates {
		support := frame.Support(c)
		price := each * float64(len(support))
		if len(support) < fewest || len(support) > most || leastTerm+price >= record {
			continue
		}
		if err := ctx.Err(); err != nil {
			return Choice{}, err
		}
		var loss float64
		if refit {
			regression.Become(support)
			loss = regression.RSS()
		} else {
			loss = r.Frame.TrainingLoss(work, c)
		}
		// The margin keeps rounding from deciding between candidates with one support.
		if value := term(loss) + price; value < record-1e-9 {
			best, record = i, value
		}
	}
	if best < 0 {
		return Choice{}, fmt.Errorf("no candidate has between %d and %d coefficients; widen min_size and max_size", fewest, most)
	}
	return Choice{Candidate: r.Path.Candidates[best], Index: best}, nil
}
