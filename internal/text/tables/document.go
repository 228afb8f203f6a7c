// Package tables lays results out and writes them as text, Markdown, LaTeX, CSV or JSON.
package tables

import (
	"io"
	"strings"
	"unicode"
)

// Formats lists the output formats.
var Formats = []string{"text", "markdown", "latex", "csv", "json"}

// Document is tables for people to read. All its strings are plain text, which each writer escapes.
type Document struct {
	Title    string
	Subtitle string // a sentence on what the numbers are
	Sheets   []Sheet
	Notes    []string
	Page     Page // for LaTeX
}

// Sheet is one table. Its first Labels columns name the rows; the others hold numbers, unless it is Prose.
type Sheet struct {
	Title  string
	Header []string
	Groups []string // nil, or for each column the heading that it shares with its neighbours
	Labels int
	Prose  bool
	Rows   [][]Cell
}

// Cell is one entry of a sheet.
type Cell struct {
	Text string
	Bold bool
}

// Add appends a row of plain cells.
func (s *Sheet) Add(texts ...string) { s.Rows = append(s.Rows, plainRow(texts)) }

func plainRow(texts []string) []Cell {
	row := make([]Cell, len(texts))
	for i, text := range texts {
		row[i].Text = text
	}
	return row
}

// Numeric reports whether column j holds numbers, which are set flush right.
func (s Sheet) Numeric(j int) bool { return j >= s.Labels && !s.Prose }

// Span is a heading above several columns.
type Span struct {
	Text         string
	First, Count int
}

// Spans returns the groups, with an empty one above the columns that have none.
func (s Sheet) Spans() (spans []Span) {
	for j, group := range s.Groups {
		if j == 0 || group != s.Groups[j-1] {
			spans = append(spans, Span{Text: group, First: j})
		}
		spans[len(spans)-1].Count++
	}
	return spans
}

// heading returns that of column j, after its group's and a separator.
func (s Sheet) heading(j int, separator string) string {
	if s.Groups == nil || s.Groups[j] == "" {
		return Printable(s.Header[j])
	}
	return Printable(s.Groups[j]) + separator + Printable(s.Header[j])
}

// Printable replaces the control characters with which a label could move a cursor or break a line.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// Write renders the document as text, markdown or latex.
func (d Document) Write(w io.Writer, format string) error {
	var out strings.Builder
	switch format {
	case "markdown":
		d.markdown(&out)
	case "latex":
		d.latex(&out)
	default:
		if err := d.text(&out); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}
