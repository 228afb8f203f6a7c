package scenarios

import (
	"slices"

	"simbench/designs"
	"simbench/param"
)

// topParams are the keys above the first section.
var topParams = []param.Spec{
	{Name: "title", Kind: param.Text, Help: "printed above the table"},
	{Name: "seed", Kind: param.Int, Default: "1", Range: "[0, inf)", Help: "every random draw derives from it"},
	{Name: "replicates", Kind: param.Int, Default: "100", Range: "[1, inf)", Help: "data sets drawn per cell"},
	{Name: "metrics", Kind: param.Texts,
		Help: "what to report; if absent, those of the published figures, " +
			"or else each [[metric]] and those of mse, class_error, l2, fn, fp and size that the data allow"},
	{Name: "summary", Kind: param.Text, Default: "mean", Choices: []string{"mean", "median"},
		Help: `how replicates are summarised; or a table by metric, such as { model_error = "median" }`},
	{Name: "spread", Kind: param.Text, Default: "se", Choices: []string{"se", "sd", "mad", "iqr"},
		Help: "what stands in brackets, or a table by metric; mad has the factor 1.4826, and iqr is type 7, as in R"},
	{Name: "relative_to", Kind: param.Table,
		Help: `by metric, the row by which it is divided in each replicate, such as { model_error = "OLS" }`},
	{Name: "published", Kind: param.File, Help: "a CSV file of a paper's figures, for reproduce and report"},
	{Name: "layout", Kind: param.Text, Default: "methods-down", Choices: []string{"methods-down", "methods-across"},
		Help: "of the LaTeX table"},
	{Name: "rank_by", Kind: param.Texts,
		Help: "also rank the methods over all cells by this metric, or by each of several, with paired comparisons"},
	{Name: "include", Kind: param.Texts, Help: "files, relative to this one, whose methods come after its own"},
}

// rowParams are the keys of a [[method]] that are not parameters of the method.
var rowParams = []param.Spec{
	{Name: "name", Kind: param.Text, Required: true, Help: "the method, as `simbench list methods` shows it"},
	{Name: "label", Kind: param.Text,
		Help: "its row's name, in which $key stands for a swept or grid value; the method's name if absent"},
	{Name: "sweep", Kind: param.Table,
		Help: "parameters with a list of values each, crossed into several rows; params.k is a script's own"},
	{Name: "ratio", Kind: param.Texts,
		Help: "for the metric ratio, the labels of the numerator's and the denominator's rows"},
}

// boundParams are the keys of a [[bound]].
var boundParams = []param.Spec{
	{Name: "method", Kind: param.Text, Required: true, Help: "a label, in which * matches anything"},
	{Name: "metric", Kind: param.Text, Required: true, Help: "one of the scenario's metrics"},
	{Name: "max", Kind: param.Float, Help: "the mean may not be above this"},
	{Name: "min", Kind: param.Float, Help: "the mean may not be below this"},
	{Name: "where", Kind: param.Texts, Help: `only in cells with these settings, such as "p=1000"`},
}

// gateParams are the keys of [gate].
var gateParams = []param.Spec{
	{Name: "level", Kind: param.Float, Default: "0.05", Range: "(0, 1)",
		Help: "chance of a false alarm in one check, over all cells"},
	{Name: "tolerance", Kind: param.Table, Help: "by metric, how much worse a mean may get, such as { mse = 0.05 }"},
}

var (
	sectionNames = slices.Concat(
		[]string{"grid", "case"}, designs.Sections(), []string{"scoring", "metric", "method", "bound", "gate", "names"})
	allKeys = slices.Concat(namesOf(topParams), sectionNames)
)

// Params returns the keys that a section has in its own right: "method", "bound", "gate", "grid" for a range of real
// numbers, or "" for the top level.
// The packages designs, methods and metrics declare the others.
func Params(section string) []param.Spec {
	sections := map[string][]param.Spec{
		"": topParams, "method": rowParams, "bound": boundParams, "gate": gateParams,
		"grid": spacedParams,
	}
	return slices.Clone(sections[section])
}

func namesOf(specs []param.Spec) (names []string) {
	for _, spec := range specs {
		names = append(names, spec.Name)
	}
	return names
}
