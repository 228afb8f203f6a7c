package tables

import (
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
)

// Widths on a terminal, in characters.
const (
	terminalWidth  = 100
	textGap        = 3                 // a column's left rule, and a space on either side of its text
	textRoom       = terminalWidth - 1 // for the columns, beside the rule that closes a row
	narrowestProse = 24
)

func (d Document) text(out *strings.Builder) error {
	title := func(text string) {
		if text != "" {
			out.WriteString(wrapped(text, terminalWidth, "") + "\n")
		}
	}
	blankLine := func() {
		if out.Len() > 0 {
			out.WriteByte('\n')
		}
	}

	title(d.Title)
	title(d.Subtitle)
	for _, sheet := range d.Sheets {
		for _, panel := range sheet.textPanels(textRoom) {
			blankLine()
			title(panel.Title)
			if err := panel.text(out); err != nil {
				return err
			}
		}
	}
	if len(d.Notes) > 0 {
		blankLine()
	}
	for _, note := range d.Notes {
		out.WriteString(wrapped(note, terminalWidth, "  ") + "\n")
	}
	return nil
}

// widths returns the number of characters that each column takes on a screen.
func (s Sheet) widths() []int {
	widths, tails := make([]int, len(s.Header)), s.TailWidths()
	for j := range s.Header {
		for line := range strings.SplitSeq(s.heading(j, "\n"), "\n") {
			widths[j] = max(widths[j], runewidth.StringWidth(line))
		}
		for _, row := range s.Rows {
			widths[j] = max(widths[j], runewidth.StringWidth(row[j].Text)+row[j].padding(tails[j]))
		}
	}
	return widths
}

// textPanels splits a sheet into ones that fit so many characters.
func (s Sheet) textPanels(room int) (panels []Sheet) {
	var widths []float64
	for _, width := range s.widths() {
		widths = append(widths, float64(width+textGap))
	}
	for _, columns := range s.splitColumns(widths, float64(room)) {
		panels = append(panels, s.panel(columns))
	}
	return panels
}

func (s Sheet) text(out io.Writer) error {
	alignment := tw.CellAlignment{PerColumn: make([]tw.Align, len(s.Header))}
	headerAlignment := tw.CellAlignment{PerColumn: make([]tw.Align, len(s.Header))}
	header := make([]string, len(s.Header))
	for j := range s.Header {
		header[j] = s.heading(j, "\n")
		alignment.PerColumn[j] = tw.AlignLeft
		if s.Numeric(j) {
			alignment.PerColumn[j] = tw.AlignRight
		}
		headerAlignment.PerColumn[j] = alignment.PerColumn[j]
		hasWords := func(row []Cell) bool { return strings.Contains(row[j].Tail(), " ") }
		if s.Numeric(j) && slices.ContainsFunc(s.Rows, hasWords) {
			headerAlignment.PerColumn[j] = tw.AlignCenter
		}
	}
	table := tablewriter.NewTable(out,
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithHeaderAlignmentConfig(headerAlignment),
		tablewriter.WithRowAlignmentConfig(alignment),
	)
	table.Header(header)

	last := len(s.Header) - 1
	proseWidth, tails := s.proseWidth(), s.TailWidths()
	for _, row := range s.Rows {
		texts := make([]string, len(row))
		for j, cell := range row {
			texts[j] = Printable(cell.Text) + strings.Repeat(" ", cell.padding(tails[j]))
		}
		if s.Prose {
			texts[last] = wrapped(texts[last], proseWidth, "")
		}
		if err := table.Append(texts); err != nil {
			return err
		}
	}
	return table.Render()
}

// proseWidth is what the other columns leave for the text of the last.
func (s Sheet) proseWidth() int {
	room := textRoom - textGap
	for j, width := range s.widths() {
		if j < len(s.Header)-1 {
			room -= width + textGap
		}
	}
	return max(room, narrowestProse)
}

// wrapped breaks a text between words, and indents the lines after the first.
func wrapped(text string, width int, indent string) string {
	var out strings.Builder
	used := 0 // of the current line
	for _, word := range strings.Fields(Printable(text)) {
		length := runewidth.StringWidth(word)
		switch {
		case used == 0: // the first word stays, however long
		case used+1+length > width:
			out.WriteString("\n" + indent)
			used = len(indent)
		default:
			out.WriteByte(' ')
			used++
		}
		out.WriteString(word)
		used += length
	}
	return out.String()
}
