package tabular

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// sheet is a table before its cells are converted.
type sheet struct {
	delimiter  rune
	headerLine int
	names      []string
	rows       []record // each as wide as names
	kept       []int    // the columns to convert
	notes      []string
}

func (s *sheet) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

func (s *sheet) noteDropped(what string, items []string) {
	const listed = 10
	switch {
	case len(items) > listed:
		s.note("left out %d %s: %s, ...", len(items), what, strings.Join(items[:listed], ", "))
	case len(items) > 0:
		s.note("left out %d %s: %s", len(items), what, strings.Join(items, ", "))
	}
}

// layOut finds the header, the rows and the column of row names.
func layOut(text string, options Options) (*sheet, error) {
	s := &sheet{delimiter: findDelimiter(text)}
	records, err := split(text, s.delimiter)
	if err != nil {
		return nil, err
	}
	trimPadding(records)
	width := usualWidth(records)
	for len(records) > 2 && isTitle(records[0], records[1], width) {
		s.note("skipped line %d, above the header", records[0].line)
		records = records[1:]
	}
	if len(records) > 0 && records[0].count(numeric) == len(records[0].cells) {
		if !options.Headerless {
			return nil, fmt.Errorf("line %d holds numbers only; add a header that names the columns", records[0].line)
		}
		records = slices.Insert(records, 0, numberedHeader(width))
	}
	if len(records) < 2 {
		return nil, errors.New("there are no rows of data; the file needs a header and at least one row")
	}

	header := records[0]
	s.headerLine = header.line
	s.names = header.cells
	shortHeader := len(header.cells) == width-1 // R's write.table leaves the row names without a heading
	if shortHeader {
		s.names = slices.Insert(s.names, 0, "")
	}
	if err := s.takeRows(records[1:], options.DropRows); err != nil {
		return nil, err
	}
	s.keepFilledColumns()
	return s, s.dropRowNames(shortHeader)
}

// isTitle tells a line above the header from the header, which itself may lack a cell for the row names.
// A title has text, and fills under half the table's width or fewer cells than a next line that is all text.
func isTitle(r, next record, width int) bool {
	cells := r.count(filled)
	if r.count(numeric) == cells {
		return false
	}
	return 2*cells < width || cells < next.count(filled) && next.count(numeric) == 0
}

// numberedHeader names the columns x1, x2 and so on.
func numberedHeader(width int) record {
	names := make([]string, width)
	for j := range names {
		names[j] = fmt.Sprint("x", j+1)
	}
	return record{cells: names}
}

// takeRows keeps the records that are as wide as the header.
func (s *sheet) takeRows(records []record, dropRagged bool) error {
	var dropped []string
	for i, r := range records {
		switch {
		case len(r.cells) == len(s.names):
			s.rows = append(s.rows, r)
		case dropRagged:
			dropped = append(dropped, fmt.Sprint(r.line))
		default:
			return fmt.Errorf("line %d (data row %d) has %d columns but the header has %d; correct it, or use %s",
				r.line, i+1, len(r.cells), len(s.names), dropRowsAdvice)
		}
	}
	s.noteDropped("ragged rows, at lines", dropped)
	if len(s.rows) == 0 {
		return fmt.Errorf(
			"no row has the %d columns of the header at line %d; correct the header", len(s.names), s.headerLine)
	}
	return nil
}
