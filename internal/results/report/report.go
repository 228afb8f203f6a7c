package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"simbench/internal/results"
	"simbench/internal/results/layout"
	"simbench/internal/results/published"
	"simbench/internal/text/tables"
	"simbench/matrix"
)

// Section is the figures of one kind.
type Section struct {
	Heading, About string
	Figures        []*Figure
	Omitted        int // the figures beyond mostFigures
}

// mostFigures keeps the page of a large grid small enough to open.
const mostFigures = 48

// Report is everything on the page.
type Report struct {
	Run      *results.Run
	Document tables.Document
	Sections []Section
	Failures tables.Sheet
}

// New prepares a report. correlation gives the leading block of a cell's correlation matrix, if it can.
func New(run *results.Run, correlation func(*results.Cell) (matrix.Dense, bool)) (*Report, error) {
	summary, err := layout.Summarize(run, layout.View{Bold: true})
	if err != nil {
		return nil, err
	}
	r := &Report{Run: run, Document: summary.Document(), Failures: failures(run)}
	if run.Catalogue && published.Figures(run.Name) != nil {
		comparison := published.Compare(summary)
		r.Document = comparison.Document()
		r.add("Against the published figures", "Bars reach two standard errors, where the paper prints them. A star marks a cell that differs or is inconsistent.", againstPublished(comparison))
	}
	entries := plain(summary.Entries)
	r.add("Exact recovery against the irrepresentable margin", "One point per cell. The lasso can recover the true model only to the right of the dotted line.", recovery(entries))
	r.add("Along the grid", "Bars reach two standard errors.", alongAxes(entries))
	r.add("Spread over replicates", "The range, the middle 80% and 50%, and the median.", spreads(entries))
	var curves, selections, designs []*Figure
	var shown []string
	for c := range run.Cells {
		cell := &run.Cells[c]
		curves, selections = append(curves, rocCurves(run, cell)...), append(selections, frequencies(run, cell)...)
		if design := fmt.Sprint(cell.Spec["design"]); !slices.Contains(shown, design) && len(shown) < mostFigures && activeRows(cell) != nil {
			shown = append(shown, design)
			if values, ok := correlation(cell); ok {
				designs = append(designs, correlations(cell, values))
			}
		}
	}
	r.add("ROC curves", "The mean over replicates of the best true positive rate along each path. The guideline is at 2.5 times the true size over p.", curves)
	r.add("Selection frequencies", "The variables that are selected most often.", selections)
	r.add("Correlation of the design", "The first columns: exact where the design has a covariance, and otherwise that of the first replicate's rows.", designs)
	return r, nil
}

func (r *Report) add(heading, about string, figures []*Figure) {
	if len(figures) > 0 {
		r.Sections = append(r.Sections, Section{heading, about, figures, max(0, len(figures)-mostFigures)})
	}
}

// Shown returns the figures that go on the page.
func (s Section) Shown() []*Figure { return s.Figures[:len(s.Figures)-s.Omitted] }

func failures(run *results.Run) tables.Sheet {
	sheet := tables.Sheet{Header: []string{"setting", "method", "failed fits", "replicate", "error"}, Prose: true}
	for cell, row := range run.EachRow {
		for _, failure := range run.Series(row).Failures {
			sheet.Add(cell.Setting, row.Label, fmt.Sprint(run.Tally(row).Failed), fmt.Sprint(failure.Replicate), failure.Error)
		}
	}
	return sheet
}

// inline returns the figure as an svg element. vgsvg escapes the text that it draws.
func inline(f *Figure) (template.HTML, error) {
	var svg bytes.Buffer
	err := f.Write(&svg, "svg")
	_, element, _ := strings.Cut(svg.String(), "<svg")
	return template.HTML("<svg role=\"img\"" + element), err
}

//go:embed report.html
var page string

// WriteHTML writes the page.
func (r *Report) WriteHTML(w io.Writer) error {
	parsed, err := template.New("report").Funcs(template.FuncMap{"inline": inline}).Parse(page)
	if err != nil {
		return err
	}
	return parsed.Execute(w, r)
}
