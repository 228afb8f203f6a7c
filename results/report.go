package results

import (
	"context"
	"io"
	"io/fs"

	"simbench/matrix"
	"simbench/results/internal/report"
	"simbench/results/store"
)

// ReportOptions supply what a report can show beyond the run itself. Both are optional.
type ReportOptions struct {
	// Catalogue is scenarios.Files, for the published figures of a catalogue scenario.
	Catalogue fs.FS
	// Correlation gives the leading block of a cell's correlation matrix, if it can.
	Correlation func(*store.Cell) (matrix.Dense, bool)
}

// Report is a run's tables and plots.
type Report struct{ page *report.Report }

// Report lays the run out as one page.
func (r *Run) Report(options ReportOptions) (*Report, error) {
	scores, err := r.withDetails()
	if err != nil {
		return nil, err
	}
	page, err := report.New(scores, options.Catalogue, options.Correlation)
	return &Report{page}, err
}

// WriteHTML writes the page, which needs no other file.
func (r *Report) WriteHTML(w io.Writer) error { return r.page.WriteHTML(w) }

// SavePlots writes every plot to a file of its own in a folder, as svg, pdf or png.
func (r *Report) SavePlots(ctx context.Context, folder, format string) error {
	return r.page.SavePlots(ctx, folder, format)
}
