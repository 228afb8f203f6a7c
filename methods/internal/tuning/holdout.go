package tuning

import (
	"errors"
	"math"
	"slices"

	"simbench/internal/numeric/kernel"
	"simbench/internal/numeric/stats"
	"simbench/methods/internal/frame"
	"simbench/param"
)

var (
	holdoutParams = []param.Spec{
		{Name: "rule", Kind: param.Text, Default: "min", Choices: []string{"min", "one-se"},
			Help: "take the least loss, or the simplest fit within one standard error of it"},
		{Name: "loss", Kind: param.Text, Default: "deviance", Choices: []string{"deviance", "class"},
			Help: "squared error or the family's deviance; or, for a binomial response, misclassification"},
	}
	splitParams = slices.Concat(holdoutParams, []param.Spec{
		{Name: "split", Kind: param.Float, Default: "0.6666666666666666", Range: "(0, 1)",
			Help: "share of the rows to fit on"},
	})
	crossValidationParams = slices.Concat(holdoutParams, []param.Spec{
		{Name: "folds", Kind: param.Int, Default: "10", Range: "[2, inf)",
			Help: "number of folds; more than n means leave-one-out"},
		{Name: "cv_grid", Kind: param.Text, Default: "path", Choices: []string{"path", "fraction"},
			Help: "compare folds by level or step; or, on a step path, at 100 fractions of the final L1 norm"},
	})
)

// Holdout is the settings of the rules that score candidates on rows which they were not fitted to.
type Holdout struct {
	OneSE     bool
	Loss      frame.Loss
	FitShare  float64 // of split
	Folds     int     // of cv
	Fractions bool    // cv compares folds at fractions of the L1 norm
}

func parseHoldout(kind Kind, values param.Values) Holdout {
	h := Holdout{OneSE: values.Text("rule") == "one-se", Loss: frame.Loss(values.Text("loss"))}
	switch kind {
	case Split:
		h.FitShare = values.Float("split")
	case CrossValidation:
		h.Folds = values.Int("folds")
		h.Fractions = values.Text("cv_grid") == "fraction"
	}
	return h
}

// pick applies the min or the one-se rule. losses(i) gives the terms whose mean is candidate i's loss.
// stalled, which may be nil, marks the candidates whose losses come from a stalled fit.
func (h Holdout) pick(r Request, path Path, losses func(i int) []float64, stalled []bool) Choice {
	means := make([]float64, path.Len())
	best := 0
	for i := range means {
		terms := losses(i)
		r.noteLosses(path, i, terms)
		means[i] = kernel.Sum(terms) / float64(len(terms))
		if means[i] < means[best] || math.IsNaN(means[best]) {
			best = i
		}
	}
	choice := choiceAt(path, best)
	if h.OneSE {
		_, se := stats.MeanSE(losses(best))
		for i := range best {
			if means[i] <= means[best]+se && path.At(i).Curve == path.At(best).Curve {
				choice = choiceAt(path, i)
				break
			}
		}
	}
	// The one-se rule starts from the best candidate, so what bounds that bounds the choice.
	choice.End = endOf(r, path, best, func(i int) float64 { return means[i]/means[best] - 1 })
	choice.FoldStalled = stalled != nil && stalled[best]
	return choice
}

func (h Holdout) validate(r Request) (Choice, error) {
	if r.Frame.Raw.Validation == nil {
		return Choice{}, errors.New("there are no validation rows; tune by cv or split")
	}
	if r.Frame.Family == frame.Cox && kernel.Sum(r.Frame.Raw.Validation.Y.Col(1)) == 0 {
		return Choice{}, errors.New("the validation rows have no event; add rows, or tune by cv")
	}
	byRow := make([]float64, r.Frame.Raw.Validation.Y.Rows)
	return h.pick(r, r.Path, func(i int) []float64 {
		r.Frame.ValidationLoss(byRow, r.Path.At(i).Linear, h.Loss)
		return byRow
	}, nil), nil
}
