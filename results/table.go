package results

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"simbench/internal/text/tables"
	"simbench/results/internal/export"
	"simbench/results/internal/layout"
	"simbench/results/store"
)

// Format is a way to write a table.
type Format string

// The formats. The empty one is Text.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
	CSV      Format = "csv"
	JSON     Format = "json"
	Parquet  Format = "parquet" // for exports only
	JUnit    Format = "junit"   // for the gate only
)

// TableOptions say how to write a table. The zero value writes text.
type TableOptions struct {
	Format Format
	Versus string // the label of a method from which to add paired differences
	// Notify is told the notes that CSV and JSON have no place for.
	Notify func(note string)
}

func (o TableOptions) output(w io.Writer) tables.Output {
	return tables.Output{Writer: w, Format: string(cmp.Or(o.Format, Text)), Notify: o.Notify}
}

func (r *Run) table(o TableOptions) (*layout.Table, error) {
	inPrint := o.Format == LaTeX
	return layout.New(r.scores, layout.View{
		Across: inPrint && r.scores.Layout == "methods-across", Bold: inPrint, Versus: o.Versus,
	})
}

// WriteTable writes the summaries.
func (r *Run) WriteTable(w io.Writer, options TableOptions) error {
	table, err := r.table(options)
	if err != nil {
		return err
	}
	return options.output(w).Table(table.Document(), table.Records())
}

// WriteStatus writes how many fits of each row are done, failed and missing.
func (r *Run) WriteStatus(w io.Writer, options TableOptions) error {
	sheet := tables.Sheet{
		Title:  fmt.Sprintf("%s, seed %d", r.scores.Name, r.scores.Seed),
		Header: []string{"setting", "method", "done", "failed", "missing"},
		Labels: 2,
	}
	for cell, row := range r.scores.Rows() {
		t := r.scores.Series(row).Tally()
		sheet.Add(cell.Setting, row.Label, fmt.Sprint(t.Done), fmt.Sprint(t.Failed), fmt.Sprint(t.Missing))
	}
	done, failed, missing := r.Count()
	notes := []string{fmt.Sprintf("%d fits done, %d failed, %d missing.", done, failed, missing)}
	if r.scores.Damaged > 0 {
		notes = append(notes, fmt.Sprintf("%d damaged records are not counted.", r.scores.Damaged))
	}
	return options.output(w).Sheet(sheet, notes...)
}

// Export is a long table that a run can be exported as.
type Export string

// The exports.
const (
	Scores       Export = "scores"       // by replicate
	Frequency    Export = "frequency"    // of selection, by variable
	ROC          Export = "roc"          // the corners of each curve
	Tuned        Export = "tuned"        // what tuning chose, by replicate
	Coefficients Export = "coefficients" // the fits themselves, of a stored run
)

// Export writes a long table as CSV, JSON or Parquet.
func (r *Run) Export(w io.Writer, what Export, format Format) error {
	if what == Coefficients {
		return r.exportCoefficients(w, format)
	}
	records, err := r.exported(what)
	if err != nil {
		return err
	}
	return writeExport(w, records, format)
}

func writeExport(w io.Writer, records tables.Records, format Format) error {
	switch format {
	case Parquet:
		return export.WriteParquet(w, records)
	case CSV, JSON:
		return records.Write(w, string(format))
	}
	return fmt.Errorf("an export is csv, json or parquet, not %q", format)
}

func (r *Run) exportCoefficients(w io.Writer, format Format) error {
	if r.folder == "" {
		return errors.New("only a stored run keeps its fits; give the run a folder")
	}
	fits, err := store.Load(context.Background(), r.folder, r.scores.Manifest, store.Reading{Fits: true})
	if err != nil {
		return err
	}
	records, failure := export.Coefficients(fits)
	if err := writeExport(w, records, format); err != nil {
		return err
	}
	return failure()
}

func (r *Run) exported(what Export) (tables.Records, error) {
	switch what {
	case Scores:
		return export.Scores(r.scores), nil
	case Frequency:
		scores, err := r.withDetails()
		return export.Frequencies(scores), err
	case Tuned:
		scores, err := r.withDetails()
		return export.Tuned(scores), err
	case ROC:
		if _, hasCurves := r.scores.Metric("roc"); !hasCurves {
			return tables.Records{}, fmt.Errorf(
				"the run has no ROC curves; add roc to the metrics of %s and run it again", r.scores.Name)
		}
		return export.Curves(r.scores), nil
	}
	return tables.Records{}, fmt.Errorf(
		"there is no export %q; choose from scores, frequency, roc, tuned and coefficients", what)
}
