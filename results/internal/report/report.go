// Package report writes a run as one self-contained HTML page, with its figures.
package report

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"

	"simbench/internal/files/atomicfile"
	"simbench/internal/text/charts"
	"simbench/internal/text/setting"
	"simbench/internal/text/tables"
	"simbench/results/internal/layout"
	"simbench/results/internal/plots"
	"simbench/results/internal/published"
	"simbench/results/store"
)

// Section is the figures of one kind.
type Section struct {
	Heading string
	Folded  bool            // the reader opens it
	Figures []*plots.Figure // on the page
	Further []*plots.Figure // of further cells, which would make the page too large
}

// Report is everything on the page.
type Report struct {
	Run      *store.Run
	Best     Best
	Tally    string // of the verdicts, if there are published figures
	Sections []Section
	Document tables.Document
	Failures tables.Sheet
	Commands []string // that remake the table
}

// New prepares a report. The catalogue's files and the correlations are optional.
func New(run *store.Run, catalogue fs.FS, correlation plots.Correlation) (*Report, error) {
	table, err := layout.New(run, layout.View{Bold: true})
	if err != nil {
		return nil, err
	}
	plotter := plots.New(run, table.Entries)
	metrics, err := plotter.Metrics()
	if err != nil {
		return nil, err
	}
	r := &Report{
		Run: run, Best: bestOf(table, plotter), Failures: failures(run), Commands: run.Commands(nil),
	}
	r.add(Section{Heading: "Each metric"}, metrics)
	r.add(Section{Heading: "Exact recovery"}, plotter.Recovery())
	r.add(Section{Heading: "ROC curves"}, singly(plotter.ROC())...)
	if len(published.Of(run.Manifest, catalogue)) > 0 {
		comparison := published.Compare(catalogue, table)
		r.Document, r.Tally = comparison.Document(), published.Tally(comparison)
		r.add(Section{Heading: "Beside the paper"}, plotter.Published(comparison))
	} else {
		r.Document = table.Document()
	}
	r.add(Section{Heading: "Spread over the replicates", Folded: true}, plotter.Spreads()...)
	r.add(Section{Heading: "Selection frequencies", Folded: true}, singly(plotter.Frequencies())...)
	if correlation != nil {
		r.add(Section{Heading: "Correlation of the design", Folded: true}, singly(plotter.Designs(correlation))...)
	}
	return r, nil
}

func singly(figures []*plots.Figure) [][]*plots.Figure {
	return slices.Collect(slices.Chunk(figures, 1))
}

// add shows the first of some pages of figures.
func (r *Report) add(s Section, pages ...[]*plots.Figure) {
	if len(pages) > 0 && len(pages[0]) > 0 {
		s.Figures, s.Further = pages[0], slices.Concat(pages[1:]...)
		r.Sections = append(r.Sections, s)
	}
}

var unsafeInName = regexp.MustCompile(`[^\pL\pN_.-]+`)

// SavePlots writes every figure to a file of its own, as svg, pdf or png.
func (r *Report) SavePlots(ctx context.Context, folder, format string) error {
	const longest = 40
	for _, section := range slices.Concat([]Section{{Figures: r.Best.Figures}}, r.Sections) {
		for i, figure := range slices.Concat(section.Figures, section.Further) {
			if err := ctx.Err(); err != nil {
				return err
			}
			subject := []rune(unsafeInName.ReplaceAllString(figure.Subject, "-"))
			name := fmt.Sprintf("%s-%02d-%s.%s", figure.Kind, i+1, string(subject[:min(len(subject), longest)]), format)
			write := func(w io.Writer) error { return figure.Write(w, charts.Format(format), charts.Size{}) }
			if err := atomicfile.Write(filepath.Join(folder, name), write); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

func failures(run *store.Run) tables.Sheet {
	sheet := tables.Sheet{Header: []string{"setting", "method", "failed fits", "replicate", "error"}, Prose: true}
	for cell, row := range run.Rows() {
		series := run.Series(row)
		for _, failure := range series.Failures() {
			heading := setting.Names(run.Names).Heading(setting.Parse(cell.Setting))
			sheet.Add(heading, row.Label, fmt.Sprint(series.Tally().Failed), fmt.Sprint(failure.Replicate), failure.Error)
		}
	}
	return sheet
}
