package scenario

import (
	"errors"
	"slices"
	"strings"

	"simbench/internal/text/suggest"
	"simbench/param"
)

// TopParams are the keys above the first section.
var TopParams = []param.Spec{
	{Name: "title", Kind: param.Text, Help: "printed above the table"},
	{Name: "seed", Kind: param.Int, Default: "1", Range: "[0, inf)", Help: "every random draw derives from it"},
	{Name: "replicates", Kind: param.Int, Default: "100", Range: "[1, inf)", Help: "data sets drawn per cell"},
	{Name: "metrics", Kind: param.Texts, Help: "what to report; if absent, those of mse, class_error, l2, fn, fp and size that the data allow"},
	{Name: "summary", Kind: param.Text, Default: "mean", Choices: []string{"mean", "median"}, Help: "how replicates are summarised"},
	{Name: "layout", Kind: param.Text, Default: "methods-down", Choices: []string{"methods-down", "methods-across"}, Help: "of the LaTeX table"},
	{Name: "rank_by", Kind: param.Text, Help: "also rank the methods over all cells by this metric, with paired comparisons"},
	{Name: "include", Kind: param.Texts, Help: "files, relative to this one, whose methods come after its own"},
}

// RowParams are the keys of a [[method]] that are not parameters of the method.
var RowParams = []param.Spec{
	{Name: "name", Kind: param.Text, Required: true, Help: "the method, as `simbench list methods` shows it"},
	{Name: "label", Kind: param.Text, Help: "its row's name, in which $key stands for a swept or grid value; the method's name if absent"},
	{Name: "sweep", Kind: param.Table, Help: "parameters with a list of values each, crossed into several rows"},
	{Name: "ratio", Kind: param.Texts, Help: "for the metric ratio, the labels of the numerator's and the denominator's rows"},
}

// BoundParams are the keys of a [[bound]].
var BoundParams = []param.Spec{
	{Name: "method", Kind: param.Text, Required: true, Help: "a label, in which * matches anything"},
	{Name: "metric", Kind: param.Text, Required: true, Help: "one of the scenario's metrics"},
	{Name: "max", Kind: param.Float, Help: "the mean may not be above this"},
	{Name: "min", Kind: param.Float, Help: "the mean may not be below this"},
	{Name: "where", Kind: param.Texts, Help: `only in cells with these settings, such as "p=1000"`},
}

// GateParams are the keys of [gate].
var GateParams = []param.Spec{
	{Name: "level", Kind: param.Float, Default: "0.05", Range: "(0, 1)", Help: "chance of a false alarm in one check, over all cells"},
	{Name: "tolerance", Kind: param.Table, Help: "by metric, how much worse a mean may get, such as { mse = 0.05 }"},
}

var sectionNames = []string{"grid", "case", "data", "design", "coefficients", "noise", "scoring", "method", "bound", "gate"}

func namesOf(specs []param.Spec) (names []string) {
	for _, spec := range specs {
		names = append(names, spec.Name)
	}
	return names
}

func (n *node) checkKeys(valid []string) error {
	for _, key := range n.keys {
		if !slices.Contains(valid, key) {
			return n.fields[key].errorf("%s: unknown key; %s", key, suggest.Among(key, valid))
		}
	}
	return nil
}

// suits reports whether a value has the TOML type that the parameter needs.
func suits(value *node, spec param.Spec) bool {
	all := func(kind nodeKind) bool {
		return !slices.ContainsFunc(value.list(), func(item *node) bool {
			isRange := spec.Kind == param.Ints && item.kind == textNode && strings.Contains(item.text, ":")
			return item.kind != kind && !isRange
		})
	}
	if slices.Contains(spec.Choices, value.text) {
		return true
	}
	switch spec.Kind {
	case param.Float, param.Int:
		return value.kind == numberNode
	case param.Bool:
		return value.kind == truthNode
	case param.Floats, param.Ints:
		return all(numberNode)
	case param.Texts:
		return all(textNode)
	case param.Rows:
		return value.kind == listNode && all(listNode)
	case param.Table:
		return value.kind == tableNode
	}
	return value.kind == textNode
}

// checkTypes refuses a declared key whose value is of the wrong TOML type.
func (n *node) checkTypes(specs []param.Spec) error {
	for _, spec := range specs {
		if value := n.get(spec.Name); value != nil && !suits(value, spec) {
			remedy := ""
			if len(spec.Choices) > 0 && spec.Kind != param.Text {
				remedy = ", or one of " + strings.Join(spec.Choices, ", ")
			}
			if _, isNumber := canonicalNumber(value.text); value.kind == textNode && (isNumber || spec.Kind == param.Bool) {
				remedy += "; remove the quotes"
			} else if value.kind == listNode && spec.Kind <= param.Text {
				remedy += "; to try several values, use [grid] or a method's sweep"
			}
			return value.errorf("%s: %s is %s, but the key takes: %s%s", spec.Name, value.json(), value.kind, spec.Kind, remedy)
		}
	}
	return nil
}

// texts returns a table as param.Parse takes it.
func (n *node) texts(specs []param.Spec) map[string]string {
	given := map[string]string{}
	for key, value := range n.fields {
		given[key] = value.spelling()
		if i := slices.Index(namesOf(specs), key); i >= 0 && specs[i].Kind == param.Texts && value.kind == textNode {
			given[key] = "[" + value.json() + "]" // one item, whatever commas it holds
		}
	}
	return given
}

// locate reports a parameter's error at that key's line.
func (n *node) locate(err error) error {
	if keyed := (*param.Error)(nil); errors.As(err, &keyed) {
		return n.at(keyed.Key).errorf("%w", err)
	}
	return err
}

func (n *node) parse(specs []param.Spec) (param.Values, error) {
	if err := n.checkTypes(specs); err != nil {
		return param.Values{}, err
	}
	values, err := param.Parse(specs, n.texts(specs))
	return values, n.locate(err)
}
