package gate

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"

	"simbench/internal/text/tables"
)

// Document lists what fails, then what else has changed.
func (r Report) Document() tables.Document {
	d := tables.Document{Title: "The gate passed for " + r.Scenario}
	if failures := r.Failures(); failures > 0 {
		d.Title = fmt.Sprintf("The gate failed for %s: %d of %d checks", r.Scenario, failures, len(r.Findings))
	}
	quiet := 0
	for _, fails := range []bool{true, false} {
		sheet := tables.Sheet{Title: "Changes that pass", Header: []string{"setting", "method", "metric", "outcome", "detail"}, Prose: true}
		if fails {
			sheet.Title = "Failures"
		}
		for _, f := range r.Findings {
			if f.Fails == fails && (f.Outcome == Unchanged || f.Outcome == "bound held") {
				quiet++
			} else if f.Fails == fails {
				sheet.Add(f.Setting, f.Method, f.Metric, f.Outcome, f.Detail)
			}
		}
		if sheet.Rows != nil {
			d.Sheets = append(d.Sheets, sheet)
		}
	}
	d.Notes = []string{fmt.Sprintf("%d checks are unchanged or within their bounds.", quiet)}
	return d
}

// Records returns every finding for programs.
func (r Report) Records() tables.Records {
	var rows [][]tables.Field
	for _, f := range r.Findings {
		result := "pass"
		if f.Fails {
			result = "fail"
		}
		rows = append(rows, []tables.Field{tables.Text(f.Setting), tables.Text(f.Method), tables.Text(f.Metric), tables.Text(result), tables.Text(f.Outcome), tables.Text(f.Detail)})
	}
	return tables.Records{Header: []string{"setting", "method", "metric", "result", "outcome", "detail"}, Rows: slices.Values(rows)}
}

// WriteJUnit writes one test case per finding.
func (r Report) WriteJUnit(w io.Writer) error {
	type failure struct {
		Type    string `xml:"type,attr"`
		Message string `xml:"message,attr"`
	}
	type testCase struct {
		Class   string   `xml:"classname,attr"`
		Name    string   `xml:"name,attr"`
		Failure *failure `xml:"failure"`
	}
	suite := struct {
		XMLName  xml.Name   `xml:"testsuite"`
		Name     string     `xml:"name,attr"`
		Tests    int        `xml:"tests,attr"`
		Failures int        `xml:"failures,attr"`
		Cases    []testCase `xml:"testcase"`
	}{Name: r.Scenario, Tests: len(r.Findings), Failures: r.Failures()}
	for _, f := range r.Findings {
		c := testCase{Class: cmp.Or(f.Setting, r.Scenario), Name: f.Method + " " + f.Metric}
		if f.Fails {
			c.Failure = &failure{f.Outcome, f.Detail}
		}
		suite.Cases = append(suite.Cases, c)
	}
	content, err := xml.MarshalIndent(suite, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, content)
	}
	return err
}
