// Package designs turns a cell of a scenario and a seed into one replicate's data.
package designs

import (
	"errors"
	"fmt"
	"slices"

	"simbench/internal/files/tabular"
	"simbench/internal/system/limits"
	"simbench/param"
)

// Spec holds the keys of each section as text.
type Spec map[string]map[string]string

// Sections names the parts of a Spec.
var Sections = []string{"data", "design", "coefficients", "noise"}

// DataParams are the keys of [data].
var DataParams = []param.Spec{
	{Name: "n", Kind: param.Int, Range: "[3, inf)", Help: "training rows; for real data, all that are not held out if absent"},
	{Name: "p", Kind: param.Int, Range: "[1, inf)", Help: "covariates; for real data, a random subset in each replicate, or all if absent"},
	{Name: "validation", Kind: param.Int, Default: "0", Range: "[0, inf)", Help: "validation rows"},
	{Name: "test", Kind: param.Int, Default: "0", Range: "[0, inf)", Help: "test rows"},
	{Name: "family", Kind: param.Text, Default: "gaussian", Choices: []string{"gaussian", "binomial"}, Help: "binomial makes the response 0/1, by the logistic model"},
	{Name: "fixed_design", Kind: param.Int, Range: "[1, inf)", Help: "keep this numbered draw of covariates and coefficients, and redraw only the noise"},
}

// DesignParams are the keys of [design] that every kind has.
var DesignParams = []param.Spec{
	{Name: "kind", Kind: param.Text, Default: "identity", Help: "the covariance structure, or data for real covariates"},
	{Name: "distribution", Kind: param.Text, Default: "normal", Choices: []string{"normal", "t", "independent-t"},
		Help: "t divides each row by one sqrt(chi²/df); independent-t builds it from independent t draws; neither is rescaled"},
	{Name: "df", Kind: param.Float, Range: "(2, inf)", Help: "degrees of freedom of t"},
	{Name: "sign_columns", Kind: param.Ints, Range: "[1, inf)", Help: "columns replaced by their signs before the response is made"},
	{Name: "rescale", Kind: param.Text, Default: "none", Choices: []string{"none", "norm", "standardize"},
		Help: "before the response is made, scale the training columns to x'x = n; standardize centres them first"},
}

// CoefficientParams are the keys of [coefficients].
var CoefficientParams = []param.Spec{
	{Name: "values", Kind: param.Floats, Help: "the first coefficients; the rest are 0"},
	{Name: "repeat", Kind: param.Int, Default: "1", Range: "[1, inf)", Help: "use that list this many times over"},
	{Name: "matrix", Kind: param.Rows, Help: "for several responses: a row per covariate, a column per response"},
	{Name: "law", Kind: param.Text, Choices: []string{"normal", "uniform", "signs", "inverse-gram"},
		Help: "draw them in each replicate: N(0,1), uniform on (-1,1), ±1, or C⁻¹z with C = X'X/n on their columns and z ~ N(0, I/n)"},
	{Name: "size", Kind: param.Int, Range: "[1, inf)", Help: "number of coefficients to draw"},
	{Name: "scale", Kind: param.Float, Default: "1", Help: "multiplies them all"},
	{Name: "positions", Kind: param.Ints, Default: "first", Range: "[1, inf)", Choices: []string{"first", "random"}, Help: "their columns, from 1"},
	{Name: "intercept", Kind: param.Float, Default: "0", Help: "the true intercept"},
}

// NoiseParams are the keys of [noise].
var NoiseParams = []param.Spec{
	{Name: "sigma", Kind: param.Float, Range: "[0, inf)", Help: "multiplies the standard noise"},
	{Name: "snr", Kind: param.Float, Range: "(0, inf)", Help: "signal variance over noise variance"},
	{Name: "r2", Kind: param.Float, Range: "(0, 1]", Help: "signal variance over total variance"},
	{Name: "covariance", Kind: param.Rows, Help: "covariance of the errors of several responses"},
	{Name: "precision", Kind: param.Rows, Help: "its inverse"},
	{Name: "diagonal", Kind: param.Floats, Range: "(0, inf)", Help: "rescale the rows and columns of that matrix to give it this diagonal"},
	{Name: "signal_variance", Kind: param.Text, Default: "population", Choices: []string{"population", "sample"},
		Help: "behind snr and r2: from the design's covariance, or from the training rows (always so for real, rescaled or sign columns)"},
	{Name: "divide_by_n", Kind: param.Bool, Default: "false", Help: "divide the noise variance by n"},
	{Name: "distribution", Kind: param.Text, Default: "normal", Choices: []string{"normal", "t"}, Help: "of the standard noise; t has variance df/(df - 2)"},
	{Name: "df", Kind: param.Float, Range: "(0, inf)", Help: "degrees of freedom of t"},
}

// Environment is what compiling a spec may draw on. It keeps the files that it has read.
type Environment struct {
	DataFolder string
	Limits     limits.Limits
	Notes      []string // from reading files

	tables map[string]*tabular.Table
	real   map[string]*realData
}

// refuse blames a key, written as section.key.
func refuse(key, format string, args ...any) error {
	return &param.Error{Key: key, Problem: fmt.Sprintf(format, args...)}
}

// Params returns the keys of a section. Those of [design] depend on its kind.
func Params(section, kind string) []param.Spec {
	switch section {
	case "data":
		return DataParams
	case "coefficients":
		return CoefficientParams
	case "noise":
		return NoiseParams
	}
	specs := slices.Clone(DesignParams)
	for _, k := range Kinds {
		if specs[0].Choices = append(specs[0].Choices, k.Name); k.Name == kind {
			specs = append(specs, k.Params...)
		}
	}
	return specs
}

func (s Spec) parse(section string) (param.Values, error) {
	specs := Params(section, s["design"]["kind"])
	var err error
	if kind, ok := s[section]["kind"]; ok && section == "design" {
		_, err = param.Parse(specs[:1], map[string]string{"kind": kind}) // a wrong kind explains any other error
	}
	values, parseErr := param.Parse(specs, s[section])
	var keyed *param.Error
	if errors.As(errors.Join(err, parseErr), &keyed) {
		return values, refuse(section+"."+keyed.Key, "%s", keyed.Problem)
	}
	return values, nil
}

// oneOf returns which of the keys is given, and refuses several or none.
func oneOf(section string, values param.Values, keys ...string) (string, error) {
	given := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !values.Has(key) })
	switch len(given) {
	case 0:
		return "", refuse(section+"."+keys[0], "missing; [%s] needs one of %v", section, keys)
	case 1:
		return given[0], nil
	}
	return "", refuse(section+"."+given[1], "conflicts with %s; keep one of them", given[0])
}

// degrees returns df for a t distribution and 0 for the normal.
func degrees(section string, values param.Values) (float64, error) {
	if isT := values.Text("distribution") != "normal"; isT != values.Has("df") {
		return 0, refuse(section+".df", `goes with distribution = "t"; give both or neither`)
	}
	return values.Float("df"), nil
}
