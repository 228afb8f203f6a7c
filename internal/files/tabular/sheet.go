package tabular

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/text/words"
)

// sheet is a table before its cells are converted.
type sheet struct {
	Options
	delimiter rune   // of a text
	lineNoun  string // what the numbers of its records count: "line" or "row"

	headerLine  int  // 0 if the names come from no line
	shortHeader bool // it has no cell above the first column
	names       []string
	rows        []record // each as wide as names
	columnLines []int    // of a sheet that has been turned, the line that each column was

	levels map[string][]string // of R's factors, by name
	joined []column            // responses that were stored beside the table

	kept    []int    // the columns to convert
	rounded [][2]int // the row and column of each cell that was
	notes   []string
}

// record is a line that is not blank.
type record struct {
	line  int
	cells []string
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

// isWord reports whether a cell could be a name: it is no number, no gap, and no result of a failed computation.
func isWord(cell string) bool {
	isInfinite := slices.Contains([]string{"inf", "infinity"}, strings.ToLower(strings.TrimLeft(cell, "+-")))
	return !numeric(cell) && !isMissing(cell) && !isInfinite && !isSheetError(cell)
}

func (s *sheet) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

// atLines words where some lines are, before their numbers.
func (s *sheet) atLines(lines []string) string {
	return "at " + words.Agree(len(lines), s.lineNoun, s.lineNoun+"s")
}

// noteDropped counts and names some items: "left out 2 columns without a name: a, b".
func (s *sheet) noteDropped(noun, which string, items []string) {
	if len(items) > 0 {
		s.note("left out %s %s: %s", words.Count(len(items), noun), which, someOf(items))
	}
}

func someOf(items []string) string {
	const listed = 10
	if len(items) > listed {
		return strings.Join(items[:listed], ", ") + ", ..."
	}
	return strings.Join(items, ", ")
}

// place says where the cell of row i and column j stands in the file.
func (s *sheet) place(i, j int) string {
	switch {
	case s.columnLines != nil:
		return fmt.Sprintf("%s %d (variable %q), sample %d", s.lineNoun, s.columnLines[j], s.names[j], i+1)
	case s.rows[i].line == i+1:
		return fmt.Sprintf("%s %d, column %q", s.lineNoun, i+1, s.names[j])
	}
	return fmt.Sprintf("%s %d (data row %d), column %q", s.lineNoun, s.rows[i].line, i+1, s.names[j])
}

func (s *sheet) column(j int) []string {
	cells := make([]string, len(s.rows))
	for i, r := range s.rows {
		cells[i] = r.cells[j]
	}
	return cells
}

var errNoRows = errors.New("there are no rows of data; the file needs a header and at least one row")

// column is one of a file that stores its table by columns.
type column struct {
	name  string
	cells []string
}

// sheetOf lays equally long columns side by side.
func sheetOf(columns []column, options Options) (*sheet, error) {
	if len(columns) == 0 || len(columns[0].cells) == 0 {
		return nil, errors.New("the table has no rows or no columns")
	}
	s := &sheet{Options: options, lineNoun: "row", rows: make([]record, len(columns[0].cells))}
	for i := range s.rows {
		s.rows[i] = record{line: i + 1, cells: make([]string, len(columns))}
	}
	for j, c := range columns {
		s.names = append(s.names, strings.TrimSpace(c.name))
		for i, cell := range c.cells {
			s.rows[i].cells[j] = strings.TrimSpace(cell)
		}
	}
	s.keepFilledColumns()
	if s.kept == nil {
		return nil, errNoRows
	}
	return s, nil
}

// spellNumber writes a number so that it reads back exactly. NaN is an empty cell.
func spellNumber(number float64) string {
	if math.IsNaN(number) {
		return ""
	}
	return strconv.FormatFloat(number, 'g', -1, 64)
}

// numberedNames returns x1, x2 and so on, or the like with another stem.
func numberedNames(stem string, count int) []string {
	names := make([]string, count)
	for j := range names {
		names[j] = fmt.Sprint(stem, j+1)
	}
	return names
}

// join adds the responses that were stored beside the table.
func (s *sheet) join() error {
	for _, c := range s.joined {
		if len(c.cells) != len(s.rows) {
			return fmt.Errorf("%s has %s for the table's %s; if the table has a row for each variable, give %s",
				c.name, words.Count(len(c.cells), "value"), words.Count(len(s.rows), "row"), s.Use.spell("transpose", ""))
		}
		for i, cell := range c.cells {
			s.rows[i].cells = append(s.rows[i].cells, tidy(cell))
		}
		s.kept, s.names = append(s.kept, len(s.names)), append(s.names, c.name)
		if s.columnLines != nil {
			s.columnLines = append(s.columnLines, len(s.names))
		}
	}
	return nil
}
