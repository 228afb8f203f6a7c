// Package tables lays results out and writes them as text, Markdown, LaTeX, CSV or JSON.
package tables

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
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
func (s *Sheet) Add(texts ...string) {
	row := make([]Cell, len(texts))
	for i, text := range texts {
		row[i].Text = text
	}
	s.Rows = append(s.Rows, row)
}

// Estimate spells a mean with its standard error, which it gives to two digits.
func Estimate(mean, se float64) string {
	switch size := max(math.Abs(mean), se); {
	case math.IsNaN(mean):
		return "-"
	case math.IsNaN(se):
		return Number(mean)
	case size >= 1e7 || size > 0 && size < 1e-6:
		return fmt.Sprintf("%.3g (%.2g)", mean, se)
	}
	decimals := 2
	if se > 0 {
		decimals = min(max(1-int(math.Floor(math.Log10(se))), 2), 7)
	}
	return fmt.Sprintf("%.*f (%.*f)", decimals, mean, decimals, se)
}

// Number spells a value to four digits.
func Number(value float64) string {
	if math.IsNaN(value) {
		return "-"
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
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

// panels splits a sheet into ones that fit a width in characters, each with the label columns.
func (s Sheet) panels(width, gap int) (panels []Sheet) {
	widths := make([]int, len(s.Header))
	for j, heading := range s.Header {
		widths[j] = runewidth.StringWidth(heading)
		for _, row := range s.Rows {
			widths[j] = max(widths[j], runewidth.StringWidth(row[j].Text))
		}
	}
	if s.Prose || s.Labels == len(s.Header) {
		return []Sheet{s}
	}
	for _, w := range widths[:s.Labels] {
		width -= w + gap
	}
	for start, end := s.Labels, s.Labels; start < len(widths); start = end {
		for used := 0; end < len(widths) && (end == start || used+widths[end]+gap <= width); end++ {
			used += widths[end] + gap
		}
		panel := Sheet{Title: s.Title, Labels: s.Labels, Header: slices.Concat(s.Header[:s.Labels], s.Header[start:end])}
		for _, row := range s.Rows {
			panel.Rows = append(panel.Rows, slices.Concat(row[:s.Labels], row[start:end]))
		}
		panels = append(panels, panel)
	}
	return panels
}

const terminalWidth = 100

func wrapped(text string, width int, indent string) string {
	var out strings.Builder
	used := 0
	for _, word := range strings.Fields(Printable(text)) {
		if length := runewidth.StringWidth(word); used == 0 {
			used = length
		} else if used += 1 + length; used > width {
			out.WriteString("\n" + indent)
			used = len(indent) + length
		} else {
			out.WriteByte(' ')
		}
		out.WriteString(word)
	}
	return out.String()
}

func (d Document) text(out *strings.Builder) error {
	if d.Title != "" {
		out.WriteString(wrapped(d.Title, terminalWidth, "") + "\n")
	}
	for _, sheet := range d.Sheets {
		for _, panel := range sheet.panels(terminalWidth-1, 3) {
			if out.Len() > 0 {
				out.WriteByte('\n')
			}
			if panel.Title != "" {
				out.WriteString(wrapped(panel.Title, terminalWidth, "") + "\n")
			}
			if err := panel.text(out); err != nil {
				return err
			}
		}
	}
	for i, note := range d.Notes {
		if i == 0 && out.Len() > 0 {
			out.WriteByte('\n')
		}
		out.WriteString(wrapped(note, terminalWidth, "  ") + "\n")
	}
	return nil
}

func (s Sheet) text(out io.Writer) error {
	alignment, room, last := make([]tw.Align, len(s.Header)), terminalWidth-4, len(s.Header)-1
	header := make([]string, len(s.Header))
	for j, heading := range s.Header {
		if alignment[j], header[j] = tw.AlignRight, Printable(heading); j < s.Labels || s.Prose {
			alignment[j] = tw.AlignLeft
		}
		widest := runewidth.StringWidth(heading)
		for _, row := range s.Rows {
			widest = max(widest, runewidth.StringWidth(row[j].Text))
		}
		if j < last {
			room -= widest + 3
		}
	}
	table := tablewriter.NewTable(out, tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithHeaderAlignmentConfig(tw.CellAlignment{PerColumn: alignment}),
		tablewriter.WithRowAlignmentConfig(tw.CellAlignment{PerColumn: alignment}))
	table.Header(header)
	for _, row := range s.Rows {
		texts := make([]string, len(row))
		for j, cell := range row {
			texts[j] = Printable(cell.Text)
		}
		if s.Prose {
			texts[last] = wrapped(texts[last], max(room, 24), "")
		}
		if err := table.Append(texts); err != nil {
			return err
		}
	}
	return table.Render()
}
