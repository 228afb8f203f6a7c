package tabular

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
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
	comma      bool     // the decimal mark
	notes      []string
}

// record is a line that is not blank.
type record struct {
	line  int
	cells []string
}

func (s *sheet) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

func (s *sheet) noteDropped(what string, items []string) {
	const listed = 10
	if len(items) > listed {
		s.note("left out %d %s: %s, ...", len(items), what, strings.Join(items[:listed], ", "))
	} else if len(items) > 0 {
		s.note("left out %d %s: %s", len(items), what, strings.Join(items, ", "))
	}
}

func numeric(cell string) bool {
	return !math.IsNaN(parseNumber(cell, false)) || !math.IsNaN(parseNumber(cell, true))
}

func (r record) count(which func(string) bool) (count int) {
	for _, cell := range r.cells {
		if which(cell) {
			count++
		}
	}
	return count
}

func filled(cell string) bool { return cell != "" }

func split(text string, delimiter rune) (records []record, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return records, nil
		} else if err != nil {
			return nil, err
		}
		for j, cell := range cells {
			cells[j] = strings.Trim(strings.TrimSpace(cell), "\u200b\ufeff")
		}
		if line, _ := reader.FieldPos(0); slices.ContainsFunc(cells, filled) {
			records = append(records, record{line, cells})
		}
	}
}

// findDelimiter takes the one that cuts the last lines into the most numbers and the least other text.
func findDelimiter(text string) rune {
	tail := strings.TrimRight(text, "\n \t,;")
	start := len(tail)
	for range 8 {
		start = max(strings.LastIndexByte(tail[:start], '\n'), 0)
	}
	best, record := ',', math.MinInt
	for _, delimiter := range ",;\t| " {
		records, _ := split(tail[start:], delimiter)
		score := 0
		for _, r := range records {
			if numbers := r.count(numeric); numbers > 0 && len(r.cells) > 1 {
				score += 1 + 3*numbers - r.count(filled)
			}
		}
		if score > record {
			best, record = delimiter, score
		}
	}
	return best
}

// usualWidth is the commonest number of cells, the larger of equals.
func usualWidth(records []record) (width int) {
	counts := map[int]int{}
	for _, r := range records {
		w := len(r.cells)
		if counts[w]++; counts[w] > counts[width] || counts[w] == counts[width] && w > width {
			width = w
		}
	}
	return width
}

// layOut finds the header, the rows and the column of row names.
func layOut(text string, options Options) (*sheet, error) {
	s := &sheet{delimiter: findDelimiter(text)}
	records, err := split(text, s.delimiter)
	if err != nil {
		return nil, err
	}
	// Spreadsheets pad every line to the sheet's width.
	used := 0
	for _, r := range records {
		for j := used; j < len(r.cells); j++ {
			if filled(r.cells[j]) {
				used = j + 1
			}
		}
	}
	for i, r := range records {
		records[i].cells = r.cells[:min(used, len(r.cells))]
	}
	width := usualWidth(records)
	// A title has fewer cells than the header, which itself may lack one for the row names.
	isTitle := func(r, next record) bool {
		cells := r.count(filled)
		return r.count(numeric) < cells && (cells < (width+1)/2 || cells < next.count(filled) && next.count(numeric) == 0)
	}
	for len(records) > 2 && isTitle(records[0], records[1]) {
		s.note("skipped line %d, above the header", records[0].line)
		records = records[1:]
	}
	if len(records) > 0 && records[0].count(numeric) == len(records[0].cells) {
		if !options.Headerless {
			return nil, fmt.Errorf("line %d holds numbers only; add a header that names the columns", records[0].line)
		}
		records = slices.Insert(records, 0, record{cells: make([]string, width)})
		for j := range width {
			records[0].cells[j] = fmt.Sprint("x", j+1)
		}
	}
	if len(records) < 2 {
		return nil, errors.New("there are no rows of data; the file needs a header and at least one row")
	}
	s.headerLine, s.names = records[0].line, records[0].cells
	if len(s.names) == width-1 { // R's write.table leaves the row names without a heading
		s.names = slices.Insert(s.names, 0, "")
	}
	if err := s.takeRows(records[1:], options.DropRows); err != nil {
		return nil, err
	}
	return s, s.keepColumns(len(records[0].cells) < len(s.names))
}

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
	if s.noteDropped("ragged rows, at lines", dropped); len(s.rows) == 0 {
		return fmt.Errorf("no row has the %d columns of the header at line %d; correct the header", len(s.names), s.headerLine)
	}
	return nil
}

// keepColumns lists all columns but the empty ones and the row names.
func (s *sheet) keepColumns(shortHeader bool) error {
	for j, name := range s.names {
		if filled(name) || slices.ContainsFunc(s.rows, func(r record) bool { return filled(r.cells[j]) }) {
			s.kept = append(s.kept, j)
		}
	}
	first := s.kept[0]
	if name := s.names[first]; name != "" && name != "Unnamed: 0" && name != "...1" {
		return nil
	}
	// Row names are whole numbers or text. Fractions under a short header suggest that a name is missing instead.
	for _, r := range s.rows {
		if value := parseNumber(r.cells[first], false); shortHeader && value-math.Floor(value) > 0 {
			return fmt.Errorf("line %d: the header has one name fewer than the rows have columns, yet %q at line %d is no row name; add the missing name",
				s.headerLine, r.cells[first], r.line)
		}
	}
	s.kept = s.kept[1:]
	s.note("took the first column for row names")
	return nil
}
