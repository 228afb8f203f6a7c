package results

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"

	"simbench/internal/text/tables"
	"simbench/internal/text/words"
	"simbench/results/internal/export"
	"simbench/results/internal/layout"
	"simbench/results/internal/summary"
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

	// Across lists what goes across the columns: keys of the settings, "method" or "metric".
	Across []string
	// Digits gives the decimal places of a table for people, by metric, and under "" for all the others.
	Digits map[string]int
	// Caption takes the place of the title. In LaTeX a Caption or a Label, for \ref, makes a numbered table.
	Caption, Label string
	// PageWidth is that of the text in LaTeX, in points. Zero means 345, as in the class article.
	PageWidth float64
	// SettingColumns gives CSV and JSON a column for each key of the settings.
	SettingColumns bool
	// NotesApart sends the notes to Notify in every format, for a table that goes into a manuscript.
	NotesApart bool
}

// Suits says, before a run is computed, whether [Run.WriteTable] would refuse the options.
func (o TableOptions) Suits(m *store.Manifest) error {
	return cmp.Or(o.suitFormat(), o.view(m).Suits(m))
}

var latexLabel = regexp.MustCompile(`^[A-Za-z0-9:._/-]*$`)

// suitFormat refuses an option that the format would ignore.
func (o TableOptions) suitFormat() error {
	const narrowestPage = 200
	forPrograms := o.Format == CSV || o.Format == JSON
	switch {
	case o.Format != LaTeX && (o.Label != "" || o.PageWidth != 0):
		return errors.New("--label and --page-width are for LaTeX; add --format latex")
	case forPrograms && (o.Caption != "" || len(o.Digits) > 0):
		return errors.New("CSV and JSON have no caption and keep every digit; leave out --caption and --digits")
	case !forPrograms && o.SettingColumns:
		return errors.New("--setting-columns is for --format csv or json; in a table for people, use --across KEY")
	case !latexLabel.MatchString(o.Label):
		return fmt.Errorf("--label %q: use only letters, digits and the marks : . _ / -", o.Label)
	case o.PageWidth != 0 && !(o.PageWidth >= narrowestPage):
		return fmt.Errorf("--page-width: a table needs at least %dpt", narrowestPage)
	}
	return nil
}

func (o TableOptions) view(m *store.Manifest) layout.View {
	inPrint := o.Format == LaTeX
	return layout.View{
		Across: o.Across, MethodsAcross: inPrint && len(o.Across) == 0 && m.Layout == "methods-across",
		Bold: inPrint, Versus: o.Versus, Digits: o.Digits, Caption: o.Caption,
		Page: tables.Page{Float: o.Caption != "" || o.Label != "", Label: o.Label, Width: o.PageWidth},
	}
}

// write writes a table, whose records have a column setting, in the options' format.
func (o TableOptions) write(w io.Writer, document tables.Document, records tables.Records) error {
	if o.SettingColumns {
		records = export.WithSettingColumns(records)
	}
	if o.NotesApart {
		o.output(w).Note(document.Notes...)
		document.Notes = nil
	}
	return o.output(w).Table(document, records)
}

func (o TableOptions) output(w io.Writer) tables.Output {
	return tables.Output{Writer: w, Format: string(cmp.Or(o.Format, Text)), Notify: o.Notify}
}

func (r *Run) table(o TableOptions) (*layout.Table, error) {
	if err := o.suitFormat(); err != nil {
		return nil, err
	}
	return layout.New(r.scores, o.view(r.scores.Manifest))
}

// WriteTable writes the summaries.
func (r *Run) WriteTable(w io.Writer, options TableOptions) error {
	table, err := r.table(options)
	if err != nil {
		return err
	}
	return options.write(w, table.Document(), table.Records())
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
	notes := []string{fmt.Sprintf("%s done, %d failed, %d missing.", words.Count(done, "fit"), failed, missing)}
	if r.scores.Damaged > 0 {
		notes = append(notes, summary.Damage(r.scores))
	}
	return options.output(w).Sheet(sheet, notes...)
}
