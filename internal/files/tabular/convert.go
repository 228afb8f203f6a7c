package tabular

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/matrix"
)

// missingSpellings are the ways, in lower case, in which programs mark a missing value.
var missingSpellings = []string{"", "na", "n/a", "#n/a", "nan", "null", "none", ".", "?"}

// convert turns the cells into numbers, leaving out the rows and columns that the options permit.
func (s *sheet) convert(mark decimalMark, options Options) (*Table, error) {
	var names, droppedNames []string
	values := matrix.Dense{Rows: len(s.rows)}
	column := make([]float64, len(s.rows))
	incomplete := make([]bool, len(s.rows))
	for _, j := range s.kept {
		failed := s.parseColumn(column, j, mark)
		allText := len(failed) == len(s.rows)
		switch {
		case len(failed) == 0 || options.DropRows && !allText:
			names = append(names, s.names[j])
			values.Data = append(values.Data, column...)
			values.Cols++
			for _, i := range failed {
				incomplete[i] = true
			}
		case options.DropColumns:
			droppedNames = append(droppedNames, s.names[j])
		default:
			return nil, s.cellError(failed[0], j, allText)
		}
	}
	s.noteDropped("columns that lack numbers", droppedNames)
	values = s.dropRows(values, incomplete)
	if len(values.Data) == 0 {
		return nil, errors.New("no complete row or column of numbers is left; fill in the gaps")
	}
	return &Table{Names: names, Values: values, Notes: s.notes}, nil
}

// parseColumn fills dst with column j, and returns the rows that hold no number.
func (s *sheet) parseColumn(dst []float64, j int, mark decimalMark) (failed []int) {
	for i, row := range s.rows {
		dst[i] = mark.parse(row.cells[j])
		if math.IsNaN(dst[i]) {
			failed = append(failed, i)
		}
	}
	return failed
}

// dropRows returns the values without the incomplete rows, in the same memory.
func (s *sheet) dropRows(values matrix.Dense, incomplete []bool) matrix.Dense {
	var lines []string
	for i, row := range s.rows {
		if incomplete[i] {
			lines = append(lines, fmt.Sprint(row.line))
		}
	}
	s.noteDropped("rows that lack numbers, at lines", lines)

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

func (s *sheet) cellError(i, j int, allText bool) error {
	cell := s.rows[i].cells[j]
	place := fmt.Sprintf("line %d (data row %d), column %q", s.rows[i].line, i+1, s.names[j])
	switch {
	case allText:
		return fmt.Errorf("%s: %q is not a number, nor is anything in this column; "+
			"recode it, or leave it out with --exclude or %s", place, cell, dropColumnsAdvice)
	case slices.Contains(missingSpellings, strings.ToLower(cell)):
		return fmt.Errorf("%s: the value is missing; fill it in, or use %s or --drop-columns", place, dropRowsAdvice)
	}
	return fmt.Errorf(
		"%s: %q is not a finite number; correct it, or use %s or --drop-columns", place, cell, dropRowsAdvice)
}
