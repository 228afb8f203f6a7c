package tables

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"
)

// Records is a table for programs to read. Its rows are streamed.
type Records struct {
	Header []string
	Rows   iter.Seq[[]Field]
}

// Field is a text or a number.
type Field struct {
	Text     string // of a number, its spelling at full precision; empty if it is undefined
	IsNumber bool
}

// Text returns a field of text.
func Text(text string) Field { return Field{Text: text} }

// Float returns a number, which NaN leaves empty.
func Float(value float64) Field {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Field{IsNumber: true}
	}
	return Field{strconv.FormatFloat(value, 'g', -1, 64), true}
}

// Int returns a whole number.
func Int(value int) Field { return Field{strconv.Itoa(value), true} }

func (f Field) csv() string {
	if f.IsNumber {
		return f.Text
	}
	return inert(f.Text)
}

func (f Field) json() string {
	switch {
	case !f.IsNumber:
		return jsonString(f.Text)
	case f.Text == "":
		return "null"
	}
	return f.Text
}

func jsonString(text string) string {
	quoted, _ := json.Marshal(text) // strings always encode
	return string(quoted)
}

// inert keeps a spreadsheet from taking a text for a formula.
func inert(text string) string {
	const formulaStarts = "=+-@"
	trimmed := strings.TrimLeft(text, " \t\r\n")
	if trimmed != "" && strings.Contains(formulaStarts, trimmed[:1]) {
		return "'" + text
	}
	return text
}

// Write renders the records as csv or json.
func (r Records) Write(w io.Writer, format string) error {
	if format == "json" {
		return r.json(w)
	}
	return r.csv(w)
}

func (r Records) csv(w io.Writer) error {
	out := csv.NewWriter(w)
	cells := make([]string, len(r.Header))
	for j, name := range r.Header {
		cells[j] = inert(name)
	}
	if err := out.Write(cells); err != nil {
		return err
	}
	for row := range r.Rows {
		for j, field := range row {
			cells[j] = field.csv()
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// json writes an array with one object per row.
func (r Records) json(w io.Writer) error {
	out := bufio.NewWriter(w)
	separator := "\n"
	fmt.Fprint(out, "[")
	for row := range r.Rows {
		members := make([]string, len(row))
		for j, field := range row {
			members[j] = jsonString(r.Header[j]) + ": " + field.json()
		}
		fmt.Fprintf(out, "%s  {%s}", separator, strings.Join(members, ", "))
		separator = ",\n"
	}
	fmt.Fprint(out, "\n]\n")
	return out.Flush()
}
