// The information criteria: misfit + k charge, for a candidate with k coefficients.
//
// BIC charges log n (Schwarz 1978), the extended BIC log n + 2 gamma log p (Chen and Chen 2008), and the risk
// inflation criterion 2 log p (Foster and George 1994).

package tuning

import (
	"context"
	"fmt"
	"math"
	"slices"

	"simbench/internal/numeric/linalg"
	"simbench/methods/internal/frame"
	"simbench/param"
)

var (
	criterionParams = []param.Spec{
		{Name: "min_size", Kind: param.Int, Default: "0", Range: "[0, inf)", Help: "fewest coefficients of a candidate"},
		{Name: "max_size", Kind: param.Int, Range: "[1, inf)",
			Help: "most coefficients of a candidate; n/2 if absent, since the criterion breaks down near saturation"},
		{Name: "criterion_refit", Kind: param.Bool, Default: "false",
			Help: "take RSS from a least-squares refit of each candidate"},
		sigmaParam("", "noise level, which makes the criterion RSS/sigma² + charge"),
	}
	ebicParams = slices.Concat(criterionParams, []param.Spec{
		{Name: "ebic_gamma", Kind: param.Float, Default: "1", Range: "[0, inf)", Choices: []string{"ric"},
			Help: "gamma; ric charges 2 log p per coefficient in all"},
	})
)

// Charge is the settings of a criterion.
type Charge struct {
	Gamma            float64 // 0 for BIC
	RIC              bool
	MinSize, MaxSize int // MaxSize is 0 for n/2
	Refit            bool
}

func parseCharge(kind Kind, values param.Values) Charge {
	c := Charge{MinSize: values.Int("min_size"), MaxSize: values.Int("max_size"), Refit: values.Bool("criterion_refit")}
	if kind == EBIC {
		c.Gamma = values.Float("ebic_gamma")
		c.RIC = values.Text("ebic_gamma") == "ric"
	}
	return c
}

// perCoefficient is what the criterion adds for each coefficient.
func (c Charge) perCoefficient(f *frame.Frame) float64 {
	logN, logP := math.Log(float64(f.X.Rows)), math.Log(float64(f.Width))
	if c.RIC {
		return 2 * logP
	}
	return logN + 2*c.Gamma*logP
}

// misfit returns the criterion's first term as an increasing function of the RSS or the deviance.
func (rule Rule) misfit(r Request) (func(loss float64) float64, error) {
	switch {
	case r.Frame.Family != frame.Gaussian:
		return func(deviance float64) float64 { return deviance }, nil
	case rule.Sigma.Source != NoSigma:
		sigma, err := r.Sigma()
		return func(rss float64) float64 { return rss / (sigma * sigma) }, err
	}
	// Fits that are exact up to rounding tie, so that the smallest of them wins.
	n, spread := float64(r.Frame.X.Rows), r.Frame.Spread()
	return func(rss float64) float64 { return n * math.Log(max(rss/n/(spread*spread), 1e-20)) }, nil
}

// trainingLoss returns the function that gives the RSS or the deviance of a candidate with a support.
func (c Charge) trainingLoss(f *frame.Frame) func(candidate Candidate, support []int) float64 {
	if c.Refit {
		regression := linalg.NewRegression(f.X, f.Y.Col(0))
		return func(_ Candidate, support []int) float64 {
			regression.Become(support)
			return regression.RSS()
		}
	}
	work := make([]float64, f.X.Rows)
	return func(candidate Candidate, _ []int) float64 { return f.TrainingLoss(work, candidate.Linear) }
}

func (rule Rule) byCriterion(ctx context.Context, r Request) (Choice, error) {
	// The margin keeps rounding from deciding between candidates with one support.
	const margin = 1e-9
	misfit, err := rule.misfit(r)
	if err != nil {
		return Choice{}, err
	}
	fewest, most := rule.Charge.MinSize, rule.Charge.MaxSize
	if most == 0 {
		most = r.Frame.X.Rows / 2
	}
	each := rule.Charge.perCoefficient(r.Frame)
	loss := rule.Charge.trainingLoss(r.Frame)
	leastMisfit := misfit(0)
	best, record := -1, math.Inf(1)
	for i := range r.Path.Len() {
		candidate := r.Path.At(i)
		support := candidate.Support()
		charge := each * float64(len(support))
		if len(support) < fewest || len(support) > most || leastMisfit+charge >= record {
			continue
		}
		if err := ctx.Err(); err != nil {
			return Choice{}, err
		}
		value := misfit(loss(candidate, support)) + charge
		if value < record-margin {
			best, record = i, value
		}
	}
	if best < 0 {
		return Choice{}, fmt.Errorf(
			"no candidate has between %d and %d coefficients; widen min_size and max_size", fewest, most)
	}
	n := float64(r.Frame.X.Rows)
	excess := func(i int) float64 {
		candidate := r.Path.At(i)
		support := candidate.Support()
		return (misfit(loss(candidate, support)) + each*float64(len(support)) - record) / n
	}
	choice := choiceAt(r.Path, best)
	choice.Cap = capOf(r, best, fewest, most, excess)
	if choice.Cap == NoCap {
		choice.End = endOf(r, r.Path, best, excess)
	}
	return choice, nil
}
