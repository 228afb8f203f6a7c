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
	Title  string
	Sheets []Sheet
	Notes  []string
}

// Sheet is one table. Its first Labels columns name the rows; the others hold numbers, unless it is Prose.
type Sheet struct {
	Title  string
	Header []string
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

// numeric reports whether column j holds numbers, which are set flush right.
func (s Sheet) numeric(j int) bool { return j >= s.Labels && !s.Prose }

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
