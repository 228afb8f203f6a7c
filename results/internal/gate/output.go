package gate

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"simbench/internal/text/tables"
	"simbench/internal/text/words"
)

func (r Report) title() string {
	failures := r.Failures()
	switch {
	case failures == 0:
		return "The gate passed for " + r.Scenario
	case r.Updating:
		return fmt.Sprintf("The baseline was not updated: %d of %s of %s failed",
			failures, words.Count(len(r.Findings), "check"), r.Scenario)
	}
	return fmt.Sprintf("The gate failed for %s: %d of %s", r.Scenario, failures, words.Count(len(r.Findings), "check"))
}

// Document lists what fails, then what else has changed.
func (r Report) Document() tables.Document {
	header := []string{"setting", "method", "metric", "outcome", "detail"}
	failures := tables.Sheet{Title: "Failures", Header: header, Prose: true}
	passes := tables.Sheet{Title: "Changes that pass", Header: header, Prose: true}
	quiet := 0
	for _, f := range r.Findings {
		texts := []string{f.Setting, f.Method, f.Metric, string(f.Outcome), f.Detail}
		switch {
		case f.Fails:
			failures.Add(texts...)
		case f.Outcome == unchanged || f.Outcome == boundHeld:
			quiet++
		default:
			passes.Add(texts...)
		}
	}
	return tables.Document{
		Title:  r.title(),
		Sheets: slices.DeleteFunc([]tables.Sheet{failures, passes}, func(s tables.Sheet) bool { return s.Rows == nil }),
		Notes: append([]string{fmt.Sprintf("%s %s unchanged or within bounds.",
			words.Count(quiet, "check"), words.Agree(quiet, "is", "are"))}, r.Notes...),
	}
}

// Records returns every finding for programs.
func (r Report) Records() tables.Records {
	var rows [][]tables.Field
	for _, f := range r.Findings {
		result := "pass"
		if f.Fails {
			result = "fail"
		}
		var fields []tables.Field
		for _, text := range []string{f.Setting, f.Method, f.Metric, result, string(f.Outcome), f.Detail} {
			fields = append(fields, tables.Text(text))
		}
		rows = append(rows, fields)
	}
	header := []string{"setting", "method", "metric", "result", "outcome", "detail"}
	return tables.Records{Header: header, Rows: slices.Values(rows)}
}

type (
	junitSuite struct {
		XMLName   xml.Name    `xml:"testsuite"`
		Name      string      `xml:"name,attr"`
		Tests     int         `xml:"tests,attr"`
		Failures  int         `xml:"failures,attr"`
		Errors    int         `xml:"errors,attr"`
		Skipped   int         `xml:"skipped,attr"`
		Time      float64     `xml:"time,attr"` // the checks are made together, and have no time of their own
		Timestamp string      `xml:"timestamp,attr"`
		Cases     []junitCase `xml:"testcase"`
	}
	junitCase struct {
		Class   string        `xml:"classname,attr"`
		Name    string        `xml:"name,attr"`
		Time    float64       `xml:"time,attr"`
		Failure *junitFailure `xml:"failure"`
	}
	junitFailure struct {
		Type    Outcome `xml:"type,attr"`
		Message string  `xml:"message,attr"`
		Text    string  `xml:",chardata"` // GitLab shows this, and not the message
	}
)

// caseName is the same whatever the outcome, so that a reporter can follow a check from run to run.
func (f Finding) caseName() string {
	words := []string{f.Method, cmp.Or(f.Metric, "fits")}
	if f.isBound {
		words = append(words, "bound")
	}
	if f.Setting != "" {
		words = append(words, "in", f.Setting)
	}
	return tables.Printable(strings.Join(words, " "))
}

// WriteJUnit writes one test case per finding. Reporters drop a case whose name repeats, so repeats are numbered.
func (r Report) WriteJUnit(w io.Writer) error {
	suite := junitSuite{
		Name: r.Scenario, Tests: len(r.Findings), Failures: r.Failures(),
		Timestamp: time.Now().UTC().Format("2006-01-02T15:04:05"),
	}
	taken := map[string]bool{}
	for _, f := range r.Findings {
		c := junitCase{Class: cmp.Or(f.Setting, r.Scenario), Name: f.caseName()}
		for number := 2; taken[c.Name]; number++ {
			c.Name = fmt.Sprintf("%s (%d)", f.caseName(), number)
		}
		taken[c.Name] = true
		if f.Fails {
			c.Failure = &junitFailure{f.Outcome, f.Detail, f.Detail}
		}
		suite.Cases = append(suite.Cases, c)
	}
	content, err := xml.MarshalIndent(suite, "", "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, content)
	return err
}
