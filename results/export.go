package results

import (
	"errors"
	"fmt"
	"io"

	"simbench/internal/text/tables"
	"simbench/results/internal/export"
	"simbench/results/store"
)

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

// ExportOptions say what to export, and how.
type ExportOptions struct {
	What   Export
	Format Format // CSV, JSON or Parquet
	// SettingColumns adds a column for each key of the settings, as Parquet always has.
	SettingColumns bool
}

// Export writes a long table as CSV, JSON or Parquet.
func (r *Run) Export(w io.Writer, what Export, format Format) error {
	return r.WriteExport(w, ExportOptions{What: what, Format: format})
}

// WriteExport is Export with all its options.
func (r *Run) WriteExport(w io.Writer, options ExportOptions) error {
	if options.What == Coefficients {
		return r.exportCoefficients(w, options)
	}
	records, err := r.exported(options.What)
	if err != nil {
		return err
	}
	return options.write(w, records)
}

func (o ExportOptions) write(w io.Writer, records tables.Records) error {
	switch o.Format {
	case Parquet:
		return export.WriteParquet(w, records)
	case CSV, JSON:
		if o.SettingColumns {
			records = export.WithSettingColumns(records)
		}
		return records.Write(w, string(o.Format))
	}
	return fmt.Errorf("an export is csv, json or parquet, not %q", o.Format)
}

func (r *Run) exportCoefficients(w io.Writer, options ExportOptions) error {
	if r.folder == "" {
		return errors.New("only a stored run keeps its fits; give the run a folder")
	}
	fits, err := r.reread(store.Reading{Fits: true})
	if err != nil {
		return err
	}
	records, failure := export.Coefficients(fits)
	if err := options.write(w, records); err != nil {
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
