package tuning

import (
	"math"

	"simbench/internal/numeric/stats"
	"simbench/methods/internal/frame"
)

// Score is what a rule made of one point of a path.
type Score struct {
	Curve     int
	Position  float64 // as in a Choice
	Value, SE float64 // SE is NaN where the rule has none
}

// ScoreName names what the rule's scores are, for a family.
func (rule Rule) ScoreName(family frame.Family) string {
	loss := "deviance"
	switch {
	case rule.Loss == frame.Misclassification:
		loss = "misclassification"
	case family == frame.Gaussian:
		loss = "squared error"
	}
	switch {
	case rule.Kind == CrossValidation:
		return "cross-validated " + loss
	case rule.Kind == Validation || rule.Kind == Split:
		return "held-out " + loss
	case rule.Kind == Oracle:
		return "true " + string(rule.Error)
	case rule.Sequential():
		return "p-value of the step"
	}
	return map[Kind]string{BIC: "BIC", EBIC: "EBIC", AIC: "AIC", AICc: "AICc", Cp: "Cp", GCV: "GCV"}[rule.Kind]
}

// note passes on candidate i's score, if the request asks for the scores.
func (r Request) note(i int, value float64) {
	if r.Note != nil {
		r.Note(Score{r.Path.At(i).Curve, float64(i), value, math.NaN()})
	}
}

// noteLosses is note for the terms whose mean is the loss of a grid's candidate i.
func (r Request) noteLosses(grid Path, i int, terms []float64) {
	if r.Note == nil {
		return
	}
	score := Score{Curve: grid.At(i).Curve, Position: float64(i)}
	if fractions, interpolated := grid.(models); interpolated {
		score.Position = fractions[i].position
	}
	score.Value, score.SE = stats.MeanSE(terms)
	r.Note(score)
}

// asDefined turns the value that byCriterion compares into the criterion as the manual defines it.
func (rule Rule) asDefined(f *frame.Frame, compared float64) float64 {
	n, variance := float64(f.X.Rows), f.Spread()*f.Spread()
	switch {
	case rule.Kind == GCV:
		return variance * math.Exp(compared/n)
	case f.Family == frame.Gaussian && rule.Sigma.Source == NoSigma:
		return compared + n*math.Log(variance)
	}
	return compared
}
