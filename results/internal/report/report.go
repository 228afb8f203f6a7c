package report

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"simbench/internal/files/atomicfile"
	"simbench/internal/text/tables"
	"simbench/matrix"
	"simbench/results/internal/layout"
	"simbench/results/internal/published"
	"simbench/results/internal/summary"
	"simbench/results/store"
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
	Run      *store.Run
	Document tables.Document
	Sections []Section
	Failures tables.Sheet
	Commands []string // that remake the table
}

// Correlation gives the leading block of a cell's correlation matrix, if it can.
type Correlation func(*store.Cell) (matrix.Dense, bool)

// New prepares a report. The catalogue's files and the correlations are optional.
func New(run *store.Run, catalogue fs.FS, correlation Correlation) (*Report, error) {
	table, err := layout.New(run, layout.View{Bold: true})
	if err != nil {
		return nil, err
	}
	r := &Report{
		Run: run, Document: table.Document(), Failures: failures(run),
		Commands: run.Commands(nil),
	}
	if len(published.Of(run.Manifest, catalogue)) > 0 {
		comparison := published.Compare(catalogue, table)
		r.Document = comparison.Document()
		r.add("Against the published figures", "Bars reach two standard errors, where the paper prints them. "+
			"A star marks a cell that differs or is inconsistent, and a tilde one that agrees only loosely.",
			againstPublished(comparison))
	}
	entries := slices.DeleteFunc(slices.Clone(table.Entries), func(e summary.Entry) bool { return !e.Plain() })
	var curves, selections []*Figure
	for c := range run.Cells {
		curves = append(curves, rocCurves(run, &run.Cells[c])...)
		selections = append(selections, frequencies(run, &run.Cells[c])...)
	}
	r.add("Exact recovery against the irrepresentable margin",
		"One point per cell. The lasso can recover the true model only to the right of the dotted line.", recovery(entries))
	r.add("Along the grid", "Bars reach two standard errors.", alongAxes(entries))
	r.add("Spread over replicates", "The range, the middle 80% and 50%, and the median.", spreads(entries))
	r.add("ROC curves", "The mean over replicates of the best true positive rate along each path. "+
		"The guideline is at 2.5 times the true size over p.", curves)
	r.add("Selection frequencies", "The variables that are selected most often.", selections)
	if correlation != nil {
		r.add("Correlation of the design", "The first columns: exact where the design has a covariance, "+
			"and otherwise that of the first replicate's rows.", designFigures(run, correlation))
	}
	return r, nil
}

// designFigures draws each distinct design once.
func designFigures(run *store.Run, correlation Correlation) (figures []*Figure) {
	var shown []map[string]string
	for cell := range run.Rows() {
		design := cell.Spec["design"]
		seen := slices.ContainsFunc(shown, func(other map[string]string) bool { return maps.Equal(other, design) })
		if seen || len(shown) == mostFigures {
			continue
		}
		shown = append(shown, design)
		if values, known := correlation(cell); known {
			figures = append(figures, correlations(cell, values))
		}
	}
	return figures
}

var unsafeInName = regexp.MustCompile(`[^\pL\pN_.-]+`)

// SavePlots writes every figure to a file of its own, as svg, pdf or png.
func (r *Report) SavePlots(ctx context.Context, folder, format string) error {
	const longest = 40
	for _, section := range r.Sections {
		for i, figure := range section.Figures {
			if err := ctx.Err(); err != nil {
				return err
			}
			caption := []rune(unsafeInName.ReplaceAllString(figure.Caption, "-"))
			name := fmt.Sprintf("%s-%02d-%s.%s", figure.Kind, i+1, string(caption[:min(len(caption), longest)]), format)
			write := func(w io.Writer) error { return figure.Write(w, format) }
			if err := atomicfile.Write(filepath.Join(folder, name), write); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Report) add(heading, about string, figures []*Figure) {
	if len(figures) > 0 {
		r.Sections = append(r.Sections, Section{heading, about, figures, max(0, len(figures)-mostFigures)})
	}
}

// Shown returns the figures that go on the page.
func (s Section) Shown() []*Figure { return s.Figures[:len(s.Figures)-s.Omitted] }

func failures(run *store.Run) tables.Sheet {
	sheet := tables.Sheet{Header: []string{"setting", "method", "failed fits", "replicate", "error"}, Prose: true}
	for cell, row := range run.Rows() {
		series := run.Series(row)
		for _, failure := range series.Failures() {
			failed := fmt.Sprint(series.Tally().Failed)
			sheet.Add(cell.Setting, row.Label, failed, fmt.Sprint(failure.Replicate), failure.Error)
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
