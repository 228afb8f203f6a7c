package tabular

import (
	"cmp"
	"fmt"
	"slices"

	"simbench/internal/text/words"
)

// layOut finds the header and the rows among the records of a text or a workbook.
func (s *sheet) layOut(records []record) error {
	trimPadding(records)
	width := usualWidth(records)
	for len(records) > 2 && s.isTitle(records[0], records[1], width) {
		s.note("skipped %s %d, above the header", s.lineNoun, records[0].line)
		records = records[1:]
	}
	if len(records) == 0 {
		return errNoRows
	}
	hasHeader, err := s.startsWithHeader(records)
	if err != nil {
		return err
	}
	s.names = numberedNames("x", width)
	if hasHeader {
		s.headerLine, s.names = records[0].line, records[0].cells
		records = records[1:]
	}
	if len(records) == 0 {
		return errNoRows
	}
	s.shortHeader = len(s.names) == width-1 // R's write.table leaves the row names without a heading
	if s.shortHeader {
		s.names = slices.Insert(s.names, 0, "")
	}
	if err := s.takeRows(records); err != nil {
		return err
	}
	s.keepFilledColumns()
	return nil
}

// isTitle tells a line above the header from the header, which itself may lack a cell for the row names.
// A title has text, and fills under half the table's width or fewer cells than a next line that is all text.
func (s *sheet) isTitle(r, next record, width int) bool {
	cells := r.count(filled)
	switch {
	case r.count(numeric)+r.count(isMissing) == len(r.cells):
		return false
	case len(r.cells) == width && r.count(numeric) > 0 && next.count(numeric) > 0:
		return false // it may be a row with many gaps
	}
	return 2*cells < width || cells < next.count(filled) && next.count(numeric) == 0
}

// isLikeData reports whether a record has a number or a gap wherever the rows below it mostly have numbers.
func isLikeData(r record, below []record) bool {
	const sampled = 20
	below = below[:min(len(below), sampled)]
	if len(below) > 0 && len(r.cells) == usualWidth(below)-1 {
		return false // the header of a table with row names
	}
	for j, cell := range r.cells {
		numbers := 0
		for _, other := range below {
			if j < len(other.cells) && !isWord(other.cells[j]) {
				numbers++
			}
		}
		if 2*numbers >= len(below) && isWord(cell) {
			return false
		}
	}
	return r.count(numeric) > 0 || r.count(isMissing) == len(r.cells)
}

// counts reports whether some cells are 0, 1, 2, ... or 1, 2, 3, ...
func counts(cells []string) bool {
	for i, cell := range cells {
		if cell != fmt.Sprint(i) && cells[0] == "0" || cell != fmt.Sprint(i+1) && cells[0] != "0" {
			return false
		}
	}
	return len(cells) > 1
}

// startsWithHeader decides whether the first record names the columns. It guesses only where it can say so.
func (s *sheet) startsWithHeader(records []record) (bool, error) {
	first, below := records[0], records[1:]
	likeData := isLikeData(first, below)
	isResponse := slices.Contains(s.Responses, first.cells[0])
	namesAColumn := slices.ContainsFunc(slices.Concat(s.Responses, s.Exclude), func(name string) bool {
		_, err := Find(first.cells, name)
		return err == nil && isWord(name)
	})
	switch {
	case s.Header != "":
		return s.Header == "yes", nil
	case s.Transpose && isResponse:
		return false, nil
	case !likeData || namesAColumn:
		return true, nil
	case s.Use == SquareMatrix:
		numbered := counts(first.cells) && len(below) == len(first.cells)
		return numbered || !numeric(first.cells[0]) && len(below) == len(first.cells)-1, nil
	case s.Transpose && (isLabelHeading(first.cells[0]) || counts(first.cells[1:])):
		return true, nil
	case s.Transpose:
		s.note("took %s %d for a variable, not for the samples' names; if that is wrong, give %s",
			s.lineNoun, first.line, s.Use.spell("header", "yes"))
		return false, nil
	case counts(first.cells) && first.cells[0] == "0" || headsLabels(first, below):
		s.note("took the numbers of %s %d for the header; if they are data, give %s",
			s.lineNoun, first.line, s.Use.spell("header", "no"))
		return true, nil
	}
	return false, fmt.Errorf("%s %d looks like data; add a header that names the columns, or give %s to call them "+
		"x1, x2 and so on, or %s if these are their names",
		s.lineNoun, first.line, s.Use.spell("header", "no"), s.Use.spell("header", "yes"))
}

// headsLabels reports whether a record of one word and then numbers may be a header above a column of labels: the
// labels all differ, and the word is a usual heading or the numbers rise, as wavelengths do.
func headsLabels(r record, below []record) bool {
	labels := []string{r.cells[0]}
	for _, other := range below {
		labels = append(labels, other.cells[0])
	}
	heading, numbers := r.cells[0], r.cells[1:]
	rising := slices.IsSortedFunc(numbers, func(a, b string) int { return cmp.Compare(point.parse(a), point.parse(b)) })
	if numeric(heading) || !allDifferent(labels) || !allDifferent(numbers) || slices.ContainsFunc(numbers, isMissing) {
		return false
	}
	isUsual := isLabelHeading(heading) && !slices.ContainsFunc(labels, hasFraction)
	return isUsual || rising && len(numbers) > 2 && filled(heading)
}

func allDifferent(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) == len(cells)
}

// takeRows keeps the records that are as wide as the header.
func (s *sheet) takeRows(records []record) error {
	var dropped []string
	for i, r := range records {
		switch {
		case len(r.cells) == len(s.names):
			s.rows = append(s.rows, r)
		case s.Transpose && s.DropColumns || !s.Transpose && s.DropRows:
			dropped = append(dropped, fmt.Sprint(r.line))
		default:
			return s.raggedError(r, i)
		}
	}
	s.noteDropped("ragged row", s.atLines(dropped), dropped)
	if len(s.rows) == 0 {
		return fmt.Errorf("no row has the %s of the header at line %d; correct the header, or give %s",
			words.Count(len(s.names), "column"), s.headerLine, s.Use.spell("separator", "CHARACTER"))
	}
	return nil
}

func (s *sheet) raggedError(r record, i int) error {
	option := "drop-rows"
	if s.Transpose {
		option = "drop-columns"
	}
	return fmt.Errorf("line %d (data row %d) has %s but the header has %d; correct it%s",
		r.line, i+1, words.Count(len(r.cells), "column"), len(s.names), s.Use.orLeaveOut(s.Use.spell(option, "")))
}

// trimPadding cuts off the empty columns with which spreadsheets pad every line to the sheet's width.
func trimPadding(records []record) {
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
}

// usualWidth is the commonest number of cells, the larger of equals.
func usualWidth(records []record) (width int) {
	counts := map[int]int{}
	for _, r := range records {
		w := len(r.cells)
		counts[w]++
		if counts[w] > counts[width] || counts[w] == counts[width] && w > width {
			width = w
		}
	}
	return width
}
