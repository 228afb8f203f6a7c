// Package tuning holds the rules that pick one candidate from a path. They know nothing of how the path was made.
package tuning

import (
	"context"
	"slices"

	"simbench/internal/methods/frame"
	"simbench/methods"
	"simbench/param"
)

// Request is a path to choose from.
type Request struct {
	Frame  *frame.Frame
	Path   methods.Path
	Params param.Values

	Method string // the name of the path's method
	Key    string // identifies the path, so that rows which differ only in their rule's settings share work

	// PathOn computes the same method's path on a fold.
	PathOn func(*frame.Frame) (methods.Path, error)
	// Sigma returns the noise level that the `sigma` parameter asks for.
	Sigma func() (float64, error)
}

// Choice is a rule's answer.
type Choice struct {
	methods.Candidate
	Index   int       // in the path, or in its interpolation on a fraction grid
	PValues []float64 // of a sequential rule: one per test made
}

// Rule is one way to choose.
type Rule struct {
	Name, Summary string
	Params        []param.Spec
	Choose        func(context.Context, Request) (Choice, error)

	Sequential bool // it tests the steps of a stepwise path, and refits the model at which it stops
	Criterion  bool // it counts coefficients, of a single response
}

var (
	holdoutParams = []param.Spec{
		{Name: "rule", Kind: param.Text, Default: "min", Choices: []string{"min", "one-se"},
			Help: "take the least loss, or the simplest fit within one standard error of it"},
		{Name: "loss", Kind: param.Text, Default: "deviance", Choices: []string{"deviance", "class"},
			Help: "squared error or binomial deviance; or, for a binomial response, misclassification"},
	}
	criterionParams = []param.Spec{
		{Name: "min_size", Kind: param.Int, Default: "0", Range: "[0, inf)", Help: "fewest coefficients of a candidate"},
		{Name: "max_size", Kind: param.Int, Range: "[1, inf)",
			Help: "most coefficients of a candidate; n/2 if absent, since the criterion breaks down near saturation"},
		{Name: "criterion_refit", Kind: param.Bool, Default: "false", Help: "take RSS from a least-squares refit of each candidate"},
		sigmaParam("", "noise level, which makes the criterion RSS/sigma² + charge"),
	}
	levelParam = param.Spec{Name: "level", Kind: param.Float, Default: "0.05", Range: "(0, 1]",
		Help: "a step is taken while its p-value is at most this"}
)

func sigmaParam(fallback, help string) param.Spec {
	return param.Spec{Name: "sigma", Kind: param.Float, Default: fallback, Range: "(0, inf)",
		Choices: []string{"true", "ols", "lasso", "auto"},
		Help:    help + ": a number, the true value, or an estimate (auto is ols when n >= 2p, else lasso)"}
}

// Rules lists every rule.
var Rules = []Rule{
	{Name: "validation", Summary: "least loss on the validation rows", Params: holdoutParams, Choose: validate},
	{Name: "split", Summary: "fit on a random share of the training rows, validate on the rest, and do not refit", Choose: validate,
		Params: slices.Concat(holdoutParams, []param.Spec{
			{Name: "split", Kind: param.Float, Default: "0.6666666666666666", Range: "(0, 1)", Help: "share of the rows to fit on"}})},
	{Name: "cv", Summary: "K-fold cross-validation, each fold standardised anew", Choose: crossValidate,
		Params: slices.Concat(holdoutParams, []param.Spec{
			{Name: "folds", Kind: param.Int, Default: "10", Range: "[2, inf)", Help: "number of folds; more than n means leave-one-out"},
			{Name: "cv_grid", Kind: param.Text, Default: "path", Choices: []string{"path", "fraction"},
				Help: "compare folds by level or step; or, on a step path, at 100 fractions of the final L1 norm"}})},
	{Name: "bic", Summary: "least n log(RSS/n) + k log n", Params: criterionParams, Choose: byCriterion, Criterion: true},
	{Name: "ebic", Summary: "least n log(RSS/n) + k (log n + 2 gamma log p)", Choose: byCriterion, Criterion: true,
		Params: slices.Concat(criterionParams, []param.Spec{
			{Name: "ebic_gamma", Kind: param.Float, Default: "1", Range: "[0, inf)", Choices: []string{"ric"},
				Help: "gamma; ric charges 2 log p per coefficient in all"}})},
	{Name: "corr", Summary: "stop when the largest partial correlation is not significant", Sequential: true, Choose: byCorrelation,
		Params: []param.Spec{levelParam,
			{Name: "null", Kind: param.Text, Default: "auto", Choices: []string{"auto", "independent", "equicorrelated"},
				Help: "law of the covariates under the null; auto is independent when their mean correlation is within 0.01 of 0"}}},
	{Name: "perm", Summary: "as corr, with the null law from permutations of the response", Sequential: true, Choose: byPermutation,
		Params: []param.Spec{levelParam,
			{Name: "permutations", Kind: param.Int, Default: "500", Range: "[1, 100000]", Help: "number of permutations"}}},
	{Name: "tg", Summary: "stop at the first step of lars or fr that the truncated Gaussian test does not support",
		Sequential: true, Choose: byTruncatedGaussian, Params: []param.Spec{levelParam, sigmaParam("auto", "noise level")}},
}

// Names lists the rules' names.
func Names() []string {
	var names []string
	for _, rule := range Rules {
		names = append(names, rule.Name)
	}
	return names
}

// Find returns the rule of this name, or nil.
func Find(name string) *Rule {
	if i := slices.Index(Names(), name); i >= 0 {
		return &Rules[i]
	}
	return nil
}
