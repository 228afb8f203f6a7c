package reference

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"simbench/designs"
	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/methods"
	"simbench/metrics"
	"simbench/param"
	"simbench/scenarios"
)

type page struct {
	strings.Builder
	described []describedKey
}

type describedKey struct {
	spec  param.Spec
	owner string
}

func newPage(title, introduction string) *page {
	p := &page{}
	p.WriteString("# " + title + "\n\n")
	p.WriteString("<!-- Generated: go test ./cmd/simbench/cli -run GeneratedPages -update -->\n\n")
	p.WriteString(introduction + "\n")
	return p
}

func (p *page) sheet(sheet tables.Sheet) {
	sheet.Title = ""
	if sheet.Rows != nil {
		p.WriteString("\n")
		_ = tables.Document{Sheets: []tables.Sheet{sheet}}.Write(p, "markdown") // a builder does not fail
	}
}

func (p *page) section(heading, text string, specs []param.Spec) {
	p.WriteString("\n" + heading + "\n")
	if text != "" {
		p.WriteString("\n" + tables.Markdown(text) + "\n")
	}
	p.sheet(Keys("", specs))
}

// entry describes one of several things. Of the keys that an earlier one has too, it only says where they are.
func (p *page) entry(name, summary string, specs []param.Spec) {
	var own []param.Spec
	var owners []string
	borrowed := map[string][]string{}
	for _, spec := range specs {
		i := slices.IndexFunc(p.described, func(d describedKey) bool { return reflect.DeepEqual(d.spec, spec) })
		if i < 0 {
			own, p.described = append(own, spec), append(p.described, describedKey{spec, name})
			continue
		}
		owner := p.described[i].owner
		if borrowed[owner] == nil {
			owners = append(owners, owner)
		}
		borrowed[owner] = append(borrowed[owner], "`"+spec.Name+"`")
	}
	p.heading(name, summary)
	p.sheet(Keys("", own))
	for _, owner := range owners {
		fmt.Fprintf(p, "\nIt takes %s, as [%s](#%[2]s) does.\n", words.List(borrowed[owner]), owner)
	}
}

// heading starts the section of a method, a rule or a design, with its summary as a subtitle.
func (p *page) heading(name, summary string) {
	fmt.Fprintf(p, "\n### %s\n\n*%s*\n", name, tables.Markdown(summary))
}

// Pages returns the manual's generated pages, by file name.
func Pages() map[string]string {
	return map[string]string{"methods.md": methodsPage(), "metrics.md": metricsPage(), "keys.md": keysPage()}
}

func methodsPage() string {
	p := newPage("Methods", `Each row of a table may first screen the columns. Its method then computes a path
of candidate fits, a tuning rule picks one, and that may be refitted. Columns are centred and scaled to x'x = n, the
loss is RSS/2n or the family's deviance over 2n, and coefficients are reported on the original scale.
A method for one response is applied to each of several in turn. A path with a concave penalty ends when it
interpolates the data.
[Tuning](tuning.md) says what happens in a fold, and how a fit reports its limits and its tuned values.`)
	p.section("## Keys of every method", "", methods.CommonParams())
	p.section("## Tuning rules",
		"The sequential rules corr, perm and tg need a method that goes step by step, and report the least-squares refit.",
		nil)
	for _, rule := range methods.Rules() {
		p.entry(rule.Name, rule.Summary, rule.Params)
	}
	p.section("## The methods", "", nil)
	for _, name := range methods.Names() {
		method, _ := methods.Lookup(name)
		_, sentences := Method(method)
		p.heading(name, method.Summary)
		p.WriteString("\n" + tables.Markdown(sentences[0]) + "\n")
		p.sheet(Keys("", method.Params))
	}
	return p.String()
}

func metricsPage() string {
	p := newPage("Metrics", `A table gives each metric's mean over the replicates that did not fail, with its Monte
Carlo standard error. A share or percent of replicates is a mean even with summary = "median". With several responses,
a column is selected, or true, if it is for any of them. A metric that
needs what the scenario lacks is refused before any work. Path metrics use the curve of the chosen fit, and a method
with a single fit has no ROC curve. A table lists the frequencies of the 30 variables selected most; the export has
them all.`)
	sheet, _ := Overview("metrics")
	p.sheet(sheet)
	p.section("## Keys of `[scoring]`", "", metrics.Params())
	return p.String()
}

func keysPage() string {
	p := newPage("Scenario keys",
		"[Scenarios](scenarios.md) explains how they fit together. Methods have [their own page](methods.md).")
	p.section("## Top level", "", scenarios.Params(""))
	p.section("## A range in `[grid]` or `sweep`",
		"{ from = 1, to = 100 } stands for the whole numbers from 1 to 100. "+
			"A range of real numbers takes these keys.",
		scenarios.Params("grid"))
	p.section("## `[data]`", "", designs.Params("data", ""))
	p.section("## `[design]`", "", designs.Params("design", ""))
	for _, name := range designs.Names() {
		kind, _ := designs.Lookup(name)
		p.entry(kind.Name, kind.Summary, kind.Params)
	}
	p.section("## `[marginals]`", "These keys give other laws to some columns, "+
		"as in binary = [\"1:5\", 9]. "+
		"A column z of the design, with "+
		"standard deviation s, becomes the law's quantile at Φ(z/s). The covariance then counts as not known.",
		designs.Params("marginals", ""))
	p.section("## `[coefficients]`", "Give one of values, matrix and law.", designs.Params("coefficients", ""))
	p.section("## `[noise]`", "Give one of sigma, snr, r2, covariance and precision.", designs.Params("noise", ""))
	p.section("## `[[method]]`", "A method takes these keys beside its own parameters.", scenarios.Params("method"))
	p.section("## `[[metric]]`", "This defines a metric of your own, as an R or Python function.", metrics.ScriptParams())
	p.section("## `[names]`", "Each entry gives the text that tables and figures print for a key, a metric, "+
		`or one value of a key, as in rho = "correlation" or "example=1" = "Two blocks".`, nil)
	p.section("## `[gate]`", "", scenarios.Params("gate"))
	p.section("## `[[bound]]`", "", scenarios.Params("bound"))
	return p.String()
}
