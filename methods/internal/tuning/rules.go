// Package tuning holds the rules that pick one candidate from a path. They know nothing of how the path was made.
package tuning

import (
	"context"
	"slices"

	"simbench/methods/internal/frame"
	"simbench/param"
)

// Candidate is one fit of a path.
type Candidate struct {
	frame.Linear
	Curve   int
	Level   float64 // of its penalty, or 0
	Stalled bool    // a solver behind it ran out of iterations
}

// Path is the candidates to choose from. Those of one curve are consecutive, and the simplest comes first.
type Path interface {
	Len() int
	At(i int) Candidate
}

// FoldPath is a path on a fold, with what its method warned of.
type FoldPath struct {
	Path
	Warnings []string
}

// PathKey identifies a path on a frame, so that rows which differ only in their rule's settings share work.
type PathKey struct{ Method, Params string }

// Request is a path with the data behind it.
type Request struct {
	Frame    *frame.Frame
	Path     Path
	Key      PathKey
	Capped   bool // it is a step path that could have gone on
	Matching Matching

	// PathOn computes the same method's path on a fold.
	PathOn func(fold *frame.Frame) (FoldPath, error)
	// Sigma returns the noise level that the rule asks for.
	Sigma func() (float64, error)
	// TrueError returns the error that the rule asks for, of a model on the frame.
	TrueError func(frame.Linear) float64
	// Note, if it is not nil, is told every score, in the order of the path.
	Note func(Score)
}

// Choice is a rule's answer.
type Choice struct {
	Candidate
	Index    int       // in the path, or Interpolated
	PValues  []float64 // of a sequential rule: one per test made
	Position float64   // of an interpolated choice: 2.5 is halfway between the candidates 2 and 3

	// What the rule ran into.
	End          End
	Cap          SizeCap
	FoldStalled  bool // in some fold, the counterpart of the best candidate is stalled
	FoldWarnings []string
}

// Interpolated is the index of a choice that lies between two candidates.
const Interpolated = -1

// Kind names a rule, as the key `tune` spells it.
type Kind string

// The kinds of rule. None takes the path's last candidate.
const (
	None              Kind = ""
	Validation        Kind = "validation"
	Split             Kind = "split"
	CrossValidation   Kind = "cv"
	BIC               Kind = "bic"
	EBIC              Kind = "ebic"
	AIC               Kind = "aic"
	AICc              Kind = "aicc"
	Cp                Kind = "cp"
	GCV               Kind = "gcv"
	Oracle            Kind = "oracle"
	Correlation       Kind = "corr"
	Permutation       Kind = "perm"
	TruncatedGaussian Kind = "tg"
	At                Kind = "at"
)

// Sequential reports whether the rule tests the steps of a stepwise path, and refits the model at which it stops.
func (k Kind) Sequential() bool {
	return k == Correlation || k == Permutation || k == TruncatedGaussian
}

// Criterion reports whether the rule counts coefficients, of a single response.
func (k Kind) Criterion() bool { return slices.Contains([]Kind{BIC, EBIC, AIC, AICc, Cp, GCV}, k) }

// Declaration describes a kind of rule.
type Declaration struct {
	Kind    Kind
	Summary string
	Params  []param.Spec
}

// Declarations lists every rule.
var Declarations = []Declaration{
	{Validation, "least loss on the validation rows", holdoutParams},
	{Split, "fit on a random share of the training rows, validate on the rest, and do not refit", splitParams},
	{CrossValidation,
		"K-fold cross-validation, each fold standardised and screened anew, and stratified by a 0/1 response or status",
		crossValidationParams},
	{BIC, "least n log(RSS/n) + df log n; for the other families the deviance is the first term", criterionParams},
	{EBIC, "as bic, with the charge df (log n + 2 gamma log p)", ebicParams},
	{AIC, "as bic, with the charge 2 df", criterionParams},
	{AICc, "as bic, with the charge 2 df + 2 df (df + 1)/(n - df - 1)", criterionParams},
	{Cp, "least RSS/sigma² + 2 df", cpParams},
	{GCV, "least RSS/(n (1 - df/n)²), or the same with the deviance", gcvParams},
	{Oracle, "least true error, which only a simulation knows; the table says so", oracleParams},
	{Correlation, "stop when the largest partial correlation is not significant; with correlated columns the test is " +
		"one-sided above p = 0.01, as published, and misses negative effects more often unless two_sided is set",
		correlationParams},
	{Permutation, "as corr, with the null law from permutations of the response", permutationParams},
	{TruncatedGaussian, "stop at the first step of lars or fr that the truncated Gaussian test does not support",
		truncatedParams},
	{At, "no tuning: the fit at a given position on the path", positionParams},
}

// Names lists the rules' names.
func Names() (names []string) {
	for _, d := range Declarations {
		names = append(names, string(d.Kind))
	}
	return names
}

// Params returns the keys that the rule takes.
func (k Kind) Params() []param.Spec {
	i := slices.Index(Names(), string(k))
	if i < 0 {
		return nil
	}
	return Declarations[i].Params
}

// Rule is a kind of rule with its settings. Those of other kinds are zero.
type Rule struct {
	Kind
	Holdout
	Charge   Charge
	Test     Test
	Sigma    Sigma
	Position float64   // of at
	Error    TrueError // of oracle
}

// Parse reads a rule's settings from checked values.
func Parse(kind Kind, values param.Values) Rule {
	rule := Rule{Kind: kind}
	switch {
	case kind.Criterion():
		rule.Charge = parseCharge(kind, values)
	case kind.Sequential():
		rule.Test = parseTest(kind, values)
	case kind == At:
		rule.Position = values.Float("position")
	case kind == Oracle:
		rule.Error = TrueError(values.Text("oracle_error"))
	case kind != None:
		rule.Holdout = parseHoldout(kind, values)
	}
	if kind.Criterion() && kind != GCV || kind == TruncatedGaussian {
		rule.Sigma = parseSigma(values)
	}
	return rule
}

// Choose picks from a path.
func (rule Rule) Choose(ctx context.Context, r Request) (Choice, error) {
	if rule.Kind == At {
		return atPosition(r.Path, rule.Position)
	}
	if rule.Kind == None || r.Path.Len() == 1 && !rule.Sequential() {
		return choiceAt(r.Path, r.Path.Len()-1), nil
	}
	switch rule.Kind {
	case Validation, Split:
		return rule.validate(r)
	case CrossValidation:
		return rule.crossValidate(ctx, r)
	case Oracle:
		return byTrueError(r), nil
	case BIC, EBIC, AIC, AICc, Cp, GCV:
		return rule.byCriterion(ctx, r)
	case Correlation:
		return rule.byCorrelation(ctx, r)
	case Permutation:
		return rule.byPermutation(ctx, r)
	}
	return rule.byTruncatedGaussian(ctx, r)
}

func choiceAt(path Path, i int) Choice { return Choice{Candidate: path.At(i), Index: i} }
