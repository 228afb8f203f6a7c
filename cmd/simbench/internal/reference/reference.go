// Package reference describes the methods, rules, designs, metrics and keys from their declarations.
// `simbench list` and the manual's reference pages both come from it.
package reference

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"simbench/designs"
	"simbench/internal/numeric/likelihood"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/methods"
	"simbench/metrics"
	"simbench/param"
	"simbench/scenarios"
)

// Topics lists what Overview describes.
func Topics() []string { return []string{"scenarios", "methods", "tuning", "designs", "metrics"} }

func keyNames(specs []param.Spec) (names []string) {
	for _, spec := range specs {
		names = append(names, spec.Name)
	}
	return names
}

func keyList(specs []param.Spec) string {
	if len(specs) == 0 {
		return ""
	}
	return " (keys: " + strings.Join(keyNames(specs), ", ") + ")"
}

// titleOf needs no data set, which loading the scenario might.
func titleOf(name string) string {
	var top struct{ Title string }
	_, _ = toml.DecodeFS(scenarios.Files, name+".toml", &top) // the catalogue's tests see that it loads
	return top.Title
}

// Overview returns one line for each item of a topic.
func Overview(topic string) (tables.Sheet, bool) {
	sheet := tables.Sheet{Title: topic, Header: []string{"name", "description"}, Prose: true}
	switch topic {
	case "scenarios":
		for _, name := range scenarios.Catalogue() {
			sheet.Add(name, titleOf(name))
		}
	case "methods":
		for _, name := range methods.Names() {
			method, _ := methods.Lookup(name)
			sheet.Add(name, method.Summary+keyList(method.Params))
		}
	case "tuning":
		for _, rule := range methods.Rules() {
			sheet.Add(rule.Name, rule.Summary+keyList(rule.Params))
		}
	case "designs":
		for _, name := range designs.Names() {
			kind, _ := designs.Lookup(name)
			sheet.Add(kind.Name, kind.Summary+keyList(kind.Params))
		}
	case "metrics":
		sheet.Header = []string{"name", "better", "description"}
		for _, name := range metrics.Names() {
			metric, _ := metrics.Lookup(name)
			sheet.Add(name, string(metric.Better), metric.Summary+keyList(metric.Params))
		}
	}
	return sheet, slices.Contains(Topics(), topic)
}

// Keys tabulates declarations.
func Keys(title string, specs []param.Spec) tables.Sheet {
	sheet := tables.Sheet{Title: title, Header: []string{"key", "default", "meaning"}, Prose: true}
	for _, spec := range specs {
		values, fallback := spec.Kind.String(), spec.Default
		if spec.Range != "" {
			values += " in " + spec.Range
		}
		choices := strings.Join(spec.Choices, ", ")
		switch {
		case choices != "" && spec.Kind == param.Text:
			values = "one of " + choices
		case choices != "":
			values += ", or " + choices
		}
		if spec.Required {
			fallback = "required"
		}
		sheet.Add(spec.Name, fallback, fmt.Sprintf("%s (%s)", spec.Help, values))
	}
	return sheet
}

// weaknessOf words the lack of a property.
func weaknessOf(property methods.Property) string {
	weaknesses := map[methods.Property]string{
		methods.CalmOnNoise:    "It can overfit pure noise",
		methods.NoCliff:        "Its error can change abruptly where p is near n",
		methods.FindsOneEffect: "It can miss a single obvious effect",
	}
	return cmp.Or(weaknesses[property], "It is not true that "+string(property))
}

// Method returns a method's parameters, and sentences on what it can do.
func Method(m methods.Method) (tables.Sheet, []string) {
	sentences := []string{"By default it is tuned by the rule " + cmp.Or(m.Tune, "cv") + "."}
	if none, err := param.Parse(m.Params, nil); err == nil && m.Fixed != nil && m.Fixed(none) {
		sentences = []string{"By default it has a single fit, and is not tuned."}
	}
	var families []string
	for i, has := range []bool{m.Binomial, m.Poisson, m.Cox} {
		if has {
			families = append(families, likelihood.Names()[i+1])
		}
	}
	for _, ability := range []struct {
		has  bool
		text string
	}{
		{m.Stepwise, "It builds its model step by step."},
		{families != nil, "It fits the families " + words.List(append([]string{"gaussian"}, families...)) + "."},
		{m.MultiResponse, "It fits several responses jointly."},
		{m.Distinct, "It ignores a copy of an earlier column."},
		{m.Details != "", m.Details},
		{m.Reference != "", "See " + m.Reference + "."},
	} {
		if ability.has {
			sentences = append(sentences, ability.text)
		}
	}
	for i, cost := range m.Costs {
		sentence := fmt.Sprintf("It is %s.", cost)
		if i > 0 && cost.Reason == m.Costs[i-1].Reason {
			sentence = fmt.Sprintf("That also holds from %d rows and %d columns.", cost.Rows, cost.Columns)
		}
		sentences = append(sentences, sentence)
	}
	for _, property := range slices.Sorted(maps.Keys(m.Exceptions)) {
		sentences = append(sentences, fmt.Sprintf("%s: %s.", weaknessOf(property), m.Exceptions[property]))
	}
	return Keys("The method "+m.Name+": "+m.Summary, m.Params), []string{strings.Join(sentences, " ")}
}
