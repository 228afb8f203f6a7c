package designs

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"simbench/internal/numeric/likelihood"
	"simbench/param"
)

// Spec holds the keys of each section as text, spelt as after `simbench fit --set`.
type Spec map[string]map[string]string

// Sections names the parts of a Spec.
func Sections() []string { return []string{"data", "design", "marginals", "coefficients", "noise"} }

var dataParams = []param.Spec{
	{Name: "n", Kind: param.Int, Range: "[3, inf)",
		Help: "training rows; for real data, all that are not held out if absent"},
	{Name: "p", Kind: param.Int, Range: "[1, inf)",
		Help: "covariates; for real data, a random subset in each replicate, or all if absent"},
	{Name: "validation", Kind: param.Int, Default: "0", Range: "[0, inf)", Choices: []string{"training"},
		Help: "validation rows; training takes the training rows' covariates again, with new noise"},
	{Name: "test", Kind: param.Int, Default: "0", Range: "[0, inf)", Help: "test rows"},
	{Name: "family", Kind: param.Text, Default: "gaussian", Choices: likelihood.Names(),
		Help: "for a linear predictor η, binomial draws 0 or 1 with log odds η, poisson a count with mean exp(η), " +
			"and cox an exponential time with hazard exp(η), and its status"},
	{Name: "censoring", Kind: param.Float, Default: "0", Range: "[0, 1)",
		Help: "expected share of the training times that are censored, by independent exponential times"},
	{Name: "fixed_design", Kind: param.Int, Range: "[1, inf)",
		Help: "keep this numbered draw of covariates and coefficients, and redraw only the noise"},
}

// commonParams are the keys of [design] that every design has.
var commonParams = []param.Spec{
	{Name: "kind", Kind: param.Text, Default: "identity",
		Help: "the covariance structure; data for real covariates; r or python for your own"},
	{Name: "distribution", Kind: param.Text, Default: "normal", Choices: []string{"normal", "t", "independent-t"},
		Help: "t divides each row by one sqrt(chi²/df); " +
			"independent-t builds it from independent t draws; neither is rescaled"},
	{Name: "df", Kind: param.Float, Range: "(2, inf)", Help: "degrees of freedom of t"},
	{Name: "fixed_covariance", Kind: param.Int, Range: "[1, inf)",
		Help: "a random covariance (factor, triangular, wishart) is redrawn in each replicate; " +
			"this keeps one numbered draw of it, which the seed decides, for all"},
	{Name: "sign_columns", Kind: param.Ints, Range: "[1, inf)",
		Help: "columns replaced by their signs before the response is made"},
	{Name: "rescale", Kind: param.Text, Default: "none", Choices: []string{"none", "norm", "standardize"},
		Help: "before the response is made, scale the training columns to x'x = n; standardize centres them first"},
}

var coefficientParams = []param.Spec{
	{Name: "values", Kind: param.Floats, Help: "the first coefficients; the rest are 0, and [] is the global null"},
	{Name: "repeat", Kind: param.Int, Default: "1", Range: "[1, inf)", Help: "use that list this many times over"},
	{Name: "matrix", Kind: param.Rows, Help: "for several responses: a row per covariate, a column per response"},
	{Name: "law", Kind: param.Text, Choices: []string{"normal", "uniform", "signs", "list", "inverse-gram", "linear"},
		Help: "draw them in each replicate: N(0,1), uniform between from and to, ±1, from choices, " +
			"or C⁻¹z with C = X'X/n on their columns and z ~ N(0, I/n); or, with linear, step evenly from from to to"},
	{Name: "size", Kind: param.Int, Range: "[1, inf)", Help: "number of coefficients that the law gives"},
	{Name: "from", Kind: param.Float, Help: "one end of the laws uniform and linear; without it, uniform is on (-1, 1)"},
	{Name: "to", Kind: param.Float, Help: "their other end"},
	{Name: "choices", Kind: param.Floats,
		Help: "the values, none of them 0, from which the law list draws with equal chances"},
	{Name: "decay", Kind: param.Float, Range: "(0, 1)",
		Help: "continue after the last coefficient, each this times the one before, up to column p"},
	{Name: "decay_size", Kind: param.Int, Range: "[1, inf)", Help: "add only this many by decay"},
	{Name: "signs", Kind: param.Text, Default: "given", Choices: []string{"given", "random", "alternating"},
		Help: "multiply each by ±1, with equal chances in each replicate; or by 1, -1, 1 and so on"},
	{Name: "scale", Kind: param.Float, Default: "1", Help: "multiplies them all"},
	{Name: "positions", Kind: param.Ints, Default: "first", Range: "[1, inf)",
		Choices: []string{"first", "random", "spaced"},
		Help:    "their columns, from 1; spaced is evenly from 1 to p, with halves rounded to even"},
	{Name: "intercept", Kind: param.Float, Default: "0", Help: "the true intercept"},
}

var noiseParams = []param.Spec{
	{Name: "sigma", Kind: param.Float, Range: "[0, inf)", Help: "multiplies the standard noise"},
	{Name: "snr", Kind: param.Float, Range: "(0, inf)", Help: "signal variance over noise variance"},
	{Name: "r2", Kind: param.Float, Range: "(0, 1]", Help: "signal variance over total variance"},
	{Name: "covariance", Kind: param.Rows, Help: "covariance of the errors of several responses"},
	{Name: "precision", Kind: param.Rows, Help: "its inverse"},
	{Name: "diagonal", Kind: param.Floats, Range: "(0, inf)",
		Help: "rescale the rows and columns of that matrix to give it this diagonal"},
	{Name: "signal_variance", Kind: param.Text, Default: "population", Choices: []string{"population", "sample"},
		Help: "behind snr and r2: from the design's covariance, " +
			"or from the training rows (always so for real, rescaled or sign columns)"},
	{Name: "divide_by_n", Kind: param.Bool, Default: "false", Help: "divide the noise variance by n"},
	{Name: "distribution", Kind: param.Text, Default: "normal", Choices: []string{"normal", "t", "laplace"},
		Help: "of the standard noise; t has variance df/(df - 2), and laplace, with density exp(-|e|)/2, has variance 2"},
	{Name: "df", Kind: param.Float, Range: "(0, inf)", Help: "degrees of freedom of t"},
	{Name: "contamination", Kind: param.Float, Range: "[0, 1]",
		Help: "chance that a row's standard noise is replaced by an outlier"},
	{Name: "contamination_scale", Kind: param.Float, Range: "(0, inf)", Help: "multiplies an outlier"},
	{Name: "contamination_law", Kind: param.Text, Default: "normal", Choices: []string{"normal", "cauchy"},
		Help: "the standard law of an outlier"},
	{Name: "scale_link", Kind: param.Text, Choices: []string{"identity", "abs", "exp", "normal-cdf"},
		Help: "heteroscedastic noise: each row's is multiplied by this function of a + x'γ"},
	{Name: "scale_columns", Kind: param.Ints, Range: "[1, inf)", Help: "the columns of that x"},
	{Name: "scale_values", Kind: param.Floats, Default: "1", Help: "γ: one value, or one for each of those columns"},
	{Name: "scale_intercept", Kind: param.Float, Default: "0", Help: "a"},
}

// Params returns the keys of a section. Those of [design] depend on its kind.
func Params(section, kind string) []param.Spec {
	switch section {
	case "data":
		return slices.Clone(dataParams)
	case "marginals":
		return slices.Clone(marginalParams)
	case "coefficients":
		return slices.Clone(coefficientParams)
	case "noise":
		return slices.Clone(noiseParams)
	}
	design, _ := Lookup(kind) // an unknown kind has no keys of its own
	specs := slices.Concat(commonParams, design.Params)
	specs[0].Choices = Names()
	return specs
}

func (s Spec) parse(section string) (param.Values, error) {
	specs := Params(section, s["design"]["kind"])
	if kind, given := s[section]["kind"]; given && section == "design" {
		// A wrong kind explains any other error.
		if _, err := param.Parse(specs[:1], map[string]string{"kind": kind}); err != nil {
			return param.Values{}, inSection(section, err)
		}
	}
	given := s[section]
	if section == "coefficients" && given["values"] == "[]" {
		given = maps.Clone(given)
		given["values"] = "0" // no coefficient at all
	}
	values, err := param.Parse(specs, given)
	return values, inSection(section, err)
}

func refuse(key, format string, args ...any) error {
	return &param.Error{Key: key, Problem: fmt.Sprintf(format, args...)}
}

// inSection spells the key that an error blames as section.key, unless it names a section already.
func inSection(section string, err error) error {
	keyed, isKeyed := errors.AsType[*param.Error](err)
	switch {
	case !isKeyed || strings.Contains(keyed.Key, "."):
		return err
	case keyed.Key == "":
		return &param.Error{Key: section, Problem: keyed.Problem}
	}
	return &param.Error{Key: section + "." + keyed.Key, Problem: keyed.Problem}
}

// oneOf returns which of the keys is given, and refuses several or none.
func oneOf(section string, values param.Values, keys ...string) (string, error) {
	given := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !values.Has(key) })
	switch len(given) {
	case 0:
		return "", refuse(keys[0], "missing; [%s] needs one of %v", section, keys)
	case 1:
		return given[0], nil
	}
	return "", refuse(given[1], "conflicts with %s; keep one of them", given[0])
}

func checkDegrees(values param.Values) error {
	isT := strings.HasSuffix(values.Text("distribution"), "t")
	if isT != values.Has("df") {
		return refuse("df", `goes with distribution = "t"; give both or neither`)
	}
	return nil
}

// columnSet marks the columns that a key lists, from 1.
func columnSet(values param.Values, key string, p int) ([]bool, error) {
	set := make([]bool, p)
	for _, j := range values.Ints(key) {
		if j > p {
			return nil, refuse(key, "column %d is beyond p = %d; remove it or raise p", j, p)
		}
		set[j-1] = true
	}
	return set, nil
}
