package reference

import (
	"slices"
	"strings"

	"simbench/designs"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/methods"
	"simbench/metrics"
	"simbench/scenarios"
)

func ruleNames() (names []string) {
	for _, rule := range methods.Rules() {
		names = append(names, rule.Name)
	}
	return names
}

// catalogueByStudy returns the catalogue's folders, "" for the top, with the scenarios in each.
func catalogueByStudy() (studies []string, members map[string][]string) {
	members = map[string][]string{}
	for _, name := range scenarios.Catalogue() {
		study, member, inFolder := strings.Cut(name, "/")
		if !inFolder {
			study, member = "", name
		}
		if members[study] == nil {
			studies = append(studies, study)
		}
		members[study] = append(members[study], member)
	}
	return studies, members
}

// Index names everything, in about a screen.
func Index() tables.Document {
	catalogue := tables.Sheet{
		Title: "Scenarios, named as in pairwise/table1", Header: []string{"study", "scenarios"}, Prose: true,
	}
	studies, members := catalogueByStudy()
	for _, study := range studies {
		catalogue.Add(study, strings.Join(members[study], ", "))
	}
	parts := tables.Sheet{Title: "What a scenario can use", Header: []string{"topic", "names"}, Prose: true}
	parts.Add("methods", strings.Join(methods.Names(), ", "))
	parts.Add("tuning", strings.Join(ruleNames(), ", "))
	parts.Add("designs", strings.Join(designs.Names(), ", "))
	parts.Add("metrics", strings.Join(metrics.Names(), ", "))
	return tables.Document{
		Sheets: []tables.Sheet{catalogue, parts},
		Notes: []string{"`simbench list NAME` describes any of these, and `simbench list TOPIC` gives a line on each of " +
			"a topic. `simbench show SCENARIO` prints a scenario."},
	}
}

// Names lists all that Overview and Describe know.
func Names() []string {
	studies, _ := catalogueByStudy()
	all := slices.Concat(
		Topics(), methods.Names(), ruleNames(), designs.Names(), metrics.Names(), scenarios.Catalogue(), studies)
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(name string) bool { return name == "" })
}

// Description is a titled sheet, which may have no rows, and some sentences.
type Description struct {
	Sheet tables.Sheet
	Notes []string
}

// Describe returns all that has a name. A method comes first: oracle is a tuning rule too, and r a design.
func Describe(name string) (found []Description) {
	if method, err := methods.Lookup(name); err == nil {
		sheet, notes := Method(method)
		found = append(found, Description{sheet, notes})
	}
	for _, rule := range methods.Rules() {
		if rule.Name == name {
			usage := `Write tune = "` + name + `" in a [[method]], or give --set tune=` + name + " to `simbench fit`."
			found = append(found, Description{Keys("The tuning rule "+name+": "+rule.Summary, rule.Params), []string{usage}})
		}
	}
	if design, err := designs.Lookup(name); err == nil {
		usage := `Write kind = "` + name + `" under [design]. Every design also takes ` +
			words.List(slices.DeleteFunc(keyNames(designs.Params("design", "")), isKind)) + "."
		found = append(found, Description{Keys("The design "+name+": "+design.Summary, design.Params), []string{usage}})
	}
	if metric, err := metrics.Lookup(name); err == nil {
		found = append(found, describeMetric(metric))
	}
	return append(found, describeScenarios(name)...)
}

func isKind(key string) bool { return key == "kind" }

func describeMetric(m metrics.Metric) Description {
	sentences := []string{map[metrics.Direction]string{
		metrics.Lower: "Lower is better.", metrics.Higher: "Higher is better.",
		metrics.Neither: "Neither direction is better, so methods are not ranked by it.",
	}[m.Better]}
	var needs []string
	for _, need := range []struct {
		metrics.Need
		text string
	}{
		{metrics.TrueCoefficients, "the true coefficients"}, {metrics.TrueSupport, "the true covariates"},
		{metrics.Signal, "a true effect"}, {metrics.TestRows, "test rows"},
		{metrics.GaussianResponse, "a Gaussian response"}, {metrics.BinomialResponse, "a binomial response"},
		{metrics.CoxResponse, "survival times"}, {metrics.OneResponse, "a single response"},
		{metrics.Covariance, "a known covariance"}, {metrics.NoiseLevel, "a known noise level"},
	} {
		if m.Needs&need.Need != 0 {
			needs = append(needs, need.text)
		}
	}
	if needs != nil {
		sentences = append(sentences, "It needs "+words.List(needs)+".")
	}
	sentences = append(sentences, `Add "`+m.Name+`" to a scenario's metrics.`)
	if m.Params != nil {
		sentences = append(sentences, "Its keys go under [scoring].")
	}
	return Description{Keys("The metric "+m.Name+": "+m.Summary, m.Params), []string{strings.Join(sentences, " ")}}
}

// describeScenarios returns the title of a scenario, or those of a study's.
func describeScenarios(name string) []Description {
	sheet, _ := Overview("scenarios")
	sheet.Title = "In the catalogue"
	sheet.Rows = slices.DeleteFunc(sheet.Rows, func(row []tables.Cell) bool {
		return row[0].Text != name && !strings.HasPrefix(row[0].Text, name+"/")
	})
	if len(sheet.Rows) == 0 {
		return nil
	}
	return []Description{{sheet, []string{"`simbench show " + sheet.Rows[0][0].Text + "` prints the scenario."}}}
}

// Document sets a description for people.
func (d Description) Document() tables.Document {
	document := tables.Document{Title: d.Sheet.Title, Notes: d.Notes}
	d.Sheet.Title = ""
	if len(d.Sheet.Rows) > 0 {
		document.Sheets = []tables.Sheet{d.Sheet}
	}
	return document
}
