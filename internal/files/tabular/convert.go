package tabular

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"simbench/internal/text/words"
	"simbench/matrix"
)

// missingSpellings are the ways in which programs mark a missing value, in any letter case.
var missingSpellings = []string{"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", ".", "?"}

func isMissing(cell string) bool {
	return slices.ContainsFunc(missingSpellings, func(spelling string) bool { return strings.EqualFold(cell, spelling) })
}

// convert turns the cells into numbers, leaving out the rows and columns that the options permit.
func (s *sheet) convert(mark decimalMark) (*Table, error) {
	table := &Table{Values: matrix.Dense{Rows: len(s.rows)}, words: map[string]Classes{}}
	var droppedNames []string
	column := make([]float64, len(s.rows))
	incomplete := make([]bool, len(s.rows))
	responses := s.responseColumns()
	for _, j := range s.kept {
		isResponse := slices.Contains(responses, j)
		failed := s.parseColumn(column, j, mark)
		if classes, isBinary := s.classesOf(j, isResponse, len(failed)); isBinary {
			failed = classes.code(column, s.column(j))
			table.words[s.names[j]] = classes
		}
		allText := len(failed) == len(s.rows)
		switch {
		case len(failed) == 0 || s.DropRows && !allText:
			table.Names = append(table.Names, s.names[j])
			table.Values.Data = append(table.Values.Data, column...)
			table.Values.Cols++
			for _, i := range failed {
				incomplete[i] = true
			}
		case s.DropColumns && !isResponse:
			droppedNames = append(droppedNames, s.names[j])
		default:
			return nil, s.cellError(failed[0], j, allText, isResponse)
		}
	}
	s.noteDropped("column", "lacking numbers", droppedNames)
	table.Values = s.dropRows(table.Values, incomplete)
	if len(table.Values.Data) == 0 {
		return nil, errors.New("no complete row or column of numbers is left; fill in the gaps")
	}
	s.noteRounded()
	table.Notes = s.notes
	return table, nil
}

// parseColumn fills dst with column j, and returns the rows that hold no number.
func (s *sheet) parseColumn(dst []float64, j int, mark decimalMark) (failed []int) {
	for i, row := range s.rows {
		dst[i] = mark.parse(row.cells[j])
		if s.delimiter == 0 && strings.Contains(row.cells[j], ",") {
			dst[i] = math.NaN() // among stored numbers, nothing tells what a text's comma means
		}
		if math.IsNaN(dst[i]) {
			failed = append(failed, i)
		} else if isRounded(row.cells[j], dst[i]) {
			s.rounded = append(s.rounded, [2]int{i, j})
		}
	}
	return failed
}

// isRounded reports whether a value has lost what a reader of the cell would count on: the last digits of a whole
// number, or all of a tiny one.
func isRounded(cell string, value float64) bool {
	const exactWholes = 1 << 53
	if value == 0 && len(cell) > len("1e-99") {
		digits, _, _ := strings.Cut(strings.ToLower(cell), "e")
		return strings.ContainsAny(digits, "123456789")
	}
	if math.Abs(value) < exactWholes {
		return false
	}
	whole, isWhole := new(big.Int).SetString(cell, 10)
	return isWhole && new(big.Float).SetInt(whole).Cmp(big.NewFloat(value)) != 0
}

func (s *sheet) noteRounded() {
	if s.rounded != nil {
		i, j := s.rounded[0][0], s.rounded[0][1]
		s.note("rounded %s beyond what 64 bits hold, such as %s at %s; shift or rescale that column",
			words.Count(len(s.rounded), "number"), s.rows[i].cells[j], s.place(i, j))
	}
}

// dropRows returns the values without the incomplete rows, in the same memory.
func (s *sheet) dropRows(values matrix.Dense, incomplete []bool) matrix.Dense {
	var lines []string
	for i, row := range s.rows {
		if incomplete[i] {
			lines = append(lines, fmt.Sprint(row.line))
		}
	}
	if s.Transpose {
		s.noteDropped("sample", "lacking numbers", lines)
	} else {
		s.noteDropped("row", "lacking numbers, "+s.atLines(lines), lines)
	}

	kept := values.Data[:0]
	for j := range values.Cols {
		for i, value := range values.Col(j) {
			if !incomplete[i] {
				kept = append(kept, value)
			}
		}
	}
	return matrix.Dense{Rows: values.Rows - len(lines), Cols: values.Cols, Data: kept}
}

// cellError explains a cell that is no number, with the remedies that apply to it.
func (s *sheet) cellError(i, j int, allText, isResponse bool) error {
	cell, place := s.rows[i].cells[j], s.place(i, j)
	dropRows, dropColumns := s.Use.spell("drop-rows", ""), s.Use.spell("drop-columns", "")
	remedies := []string{dropRows, dropColumns}
	if isResponse {
		remedies = remedies[:1]
	}
	words := s.wordsOf(j, isResponse)
	switch {
	case isMissing(cell) && s.Use == SquareMatrix:
		return fmt.Errorf("%s: the value is missing; fill in both triangles of the matrix", place)
	case isResponse && allText && len(words) > 0:
		return fmt.Errorf("the response %q has no numbers, and %d different words (%s); recode it as numbers, "+
			"or as two classes", s.names[j], len(words), someOf(words))
	case allText && len(s.names) == 1 && s.delimiter != 0:
		return fmt.Errorf("%s: %q is not a number; if the line holds several, give %s",
			place, cell, s.Use.spell("separator", "CHARACTER"))
	case allText && len(words) == 0:
		return fmt.Errorf("the column %q has no values; fill it in%s", s.names[j], s.Use.orLeaveOut(dropColumns))
	case allText:
		return fmt.Errorf("%s: %q is not a number, nor is anything in this column; recode it%s%s", place, cell,
			s.Use.orLeaveOut(s.Use.spell("exclude", s.names[j]), dropColumns), s.hintFor(j, words))
	case isMissing(cell):
		return fmt.Errorf("%s: the value is missing; fill it in%s", place, s.Use.orLeaveOut(remedies...))
	}
	return fmt.Errorf("%s: %q is not a finite number; correct it%s", place, cell, s.Use.orLeaveOut(remedies...))
}

// hintFor guesses what a column of words may be instead of a covariate.
func (s *sheet) hintFor(j int, words []string) string {
	isAmongWords := func(name string) bool { return slices.Contains(words, name) }
	switch {
	case s.Use == SquareMatrix:
	case len(words) == 2 && s.Responses == nil:
		return "; if it is the response, give " + s.Use.spell("response", s.names[j])
	case j == 0 && !s.Transpose && slices.ContainsFunc(s.Responses, isAmongWords):
		return "; if each row is a variable, give " + s.Use.spell("transpose", "")
	}
	return ""
}
