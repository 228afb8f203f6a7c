package tables

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// Output is where a table goes, and in which of the Formats.
type Output struct {
	Writer io.Writer
	Format string
	Notify func(note string) // if not nil, is told the notes that CSV and JSON have no place for
}

// ForPrograms reports whether the format is CSV or JSON.
func (o Output) ForPrograms() bool { return o.Format == "csv" || o.Format == "json" }

// Note passes notes to Notify.
func (o Output) Note(notes ...string) {
	if o.Notify == nil {
		return
	}
	for _, note := range notes {
		o.Notify(note)
	}
}

// Table writes the document or the records, whichever suits the format.
func (o Output) Table(document Document, records Records) error {
	switch {
	case !slices.Contains(Formats, o.Format):
		return fmt.Errorf("a table cannot be written as %q; choose from %s", o.Format, strings.Join(Formats, ", "))
	case o.ForPrograms():
		o.Note(document.Notes...)
		return records.Write(o.Writer, o.Format)
	}
	var text strings.Builder
	if err := document.Write(&text, o.Format); err != nil {
		return err
	}
	code := shownCode.FindString(text.String())
	if o.Format == "latex" && code != "" {
		o.Note("LaTeX has no symbol for some characters, so they show as codes such as " + code + "; edit those by hand")
	}
	_, err := io.WriteString(o.Writer, text.String())
	return err
}

// Sheet writes one sheet whose texts serve programs too.
func (o Output) Sheet(sheet Sheet, notes ...string) error {
	var rows [][]Field
	for _, row := range sheet.Rows {
		fields := make([]Field, len(row))
		for j, cell := range row {
			fields[j] = Field{Text: cell.Text, IsNumber: !sheet.Prose && j >= sheet.Labels}
		}
		rows = append(rows, fields)
	}
	document := Document{Sheets: []Sheet{sheet}, Notes: notes}
	return o.Table(document, Records{Header: sheet.Header, Rows: slices.Values(rows)})
}
