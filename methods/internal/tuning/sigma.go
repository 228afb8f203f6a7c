package tuning

import "simbench/param"

// SigmaSource says where a rule's noise level comes from.
type SigmaSource string

// The sources. Those that the key `sigma` can name are spelt as it does.
const (
	NoSigma    SigmaSource = ""
	GivenSigma SigmaSource = "number"
	TrueSigma  SigmaSource = "true"
	OLSSigma   SigmaSource = "ols"
	LassoSigma SigmaSource = "lasso"
	AutoSigma  SigmaSource = "auto"
)

// Sigma is the noise level that a rule asks for.
type Sigma struct {
	Source SigmaSource
	Value  float64 // if it is given
}

func sigmaParam(fallback, help string) param.Spec {
	return param.Spec{Name: "sigma", Kind: param.Float, Default: fallback, Range: "(0, inf)",
		Choices: []string{"true", "ols", "lasso", "auto"},
		Help:    help + ": a number, the true value, or an estimate (auto is ols when n >= 2p, else lasso)"}
}

func parseSigma(values param.Values) Sigma {
	if value := values.Float("sigma"); value > 0 {
		return Sigma{GivenSigma, value}
	}
	return Sigma{Source: SigmaSource(values.Text("sigma"))}
}
