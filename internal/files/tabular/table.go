// Package tabular reads a table of numbers from delimited text, as R, pandas and spreadsheets write it.
package tabular

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/internal/files/textfile"
	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
	"simbench/matrix"
)

// Options say what may be left out, and settle what a file leaves ambiguous.
type Options struct {
	Exclude     []string // columns to leave out, by name
	DropRows    bool     // leave out rows that are ragged or lack a number
	DropColumns bool     // leave out columns that lack a number or repeat a name; with DropRows, only those without any number
	Decimal     string   // "point" or "comma"; empty detects it
	Encoding    string   // empty detects it
	Headerless  bool     // the header is optional
}

// Table is a matrix with named columns.
type Table struct {
	Names  []string
	Values matrix.Dense
	Notes  []string // what was assumed or left out
}

// Read parses a file, plain or gzipped.
func Read(path string, options Options, bounds limits.Limits) (*Table, error) {
	content, err := textfile.Read(path, bounds.FileSize)
	if err != nil {
		return nil, err
	}
	if err := bounds.CheckMemory("reading "+path, 8*float64(len(content))); err != nil {
		return nil, err
	}
	table, err := Parse(content, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i, note := range table.Notes {
		table.Notes[i] = path + ": " + note
	}
	return table, nil
}

// Find returns the column of this name or, failing that, the only one that differs from it in letter case.
func Find(names []string, name string) (int, error) {
	if j := slices.Index(names, name); j >= 0 {
		return j, nil
	}
	alike := func(other string) bool { return strings.EqualFold(other, strings.TrimSpace(name)) }
	j := slices.IndexFunc(names, alike)
	switch {
	case j < 0:
		return j, fmt.Errorf("there is no column %q; %s", name, suggest.Among(name, names))
	case slices.ContainsFunc(names[j+1:], alike):
		return j, fmt.Errorf("several columns differ from %q in letter case only; spell it exactly", name)
	}
	return j, nil
}

// Parse reads a table from a file's bytes.
func Parse(content []byte, options Options) (*Table, error) {
	text, assumed, err := textfile.Decode(content, options.Encoding)
	if err != nil {
		return nil, err
	}
	s, err := layOut(text, options)
	if err != nil {
		return nil, err
	}
	if assumed {
		s.note("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding")
	}
	if err := s.dropNamedColumns(options); err != nil {
		return nil, err
	}
	if s.comma, err = s.usesDecimalComma(options.Decimal); err != nil {
		return nil, err
	}
	return s.numbers(options)
}

const (
	dropRowsAdvice    = "--drop-rows (drop_rows = true in a scenario)"
	dropColumnsAdvice = "--drop-columns (drop_columns = true in a scenario)"
)

// dropNamedColumns leaves out the excluded columns, and deals with names that are empty or repeated.
func (s *sheet) dropNamedColumns(options Options) error {
	for _, name := range options.Exclude {
		j, err := Find(s.names, name)
		if err != nil {
			return err
		}
		s.kept = slices.DeleteFunc(s.kept, func(k int) bool { return s.names[k] == s.names[j] })
	}
	first, kept := map[string]int{}, s.kept[:0]
	for _, j := range s.kept {
		problem := ""
		if earlier, repeated := first[s.names[j]]; s.names[j] == "" {
			problem = fmt.Sprintf("column %d has no name", j+1)
		} else if repeated {
			problem = fmt.Sprintf("columns %d and %d are both named %q", earlier+1, j+1, s.names[j])
		}
		switch {
		case problem == "":
			first[s.names[j]], kept = j, append(kept, j)
		case options.DropColumns:
			s.note("%s; left out column %d", problem, j+1)
		default:
			return fmt.Errorf("line %d: %s; rename it, or leave it out with %s", s.headerLine, problem, dropColumnsAdvice)
		}
	}
	s.kept = kept
	return nil
}

// numbers converts the cells, leaving out the rows and columns that the options permit.
func (s *sheet) numbers(options Options) (*Table, error) {
	table, all := &Table{}, matrix.Dense{Rows: len(s.rows)}
	incomplete := make([]bool, len(s.rows))
	var droppedColumns, droppedLines []string
	for _, j := range s.kept {
		var failed []int
		for i, row := range s.rows {
			value := parseNumber(row.cells[j], s.comma)
			if all.Data = append(all.Data, value); math.IsNaN(value) {
				failed = append(failed, i)
			}
		}
		switch allText := len(failed) == len(s.rows); {
		case failed == nil || options.DropRows && !allText:
			table.Names, all.Cols = append(table.Names, s.names[j]), all.Cols+1
			for _, i := range failed {
				incomplete[i] = true
			}
		case options.DropColumns:
			droppedColumns, all.Data = append(droppedColumns, s.names[j]), all.Data[:all.Cols*all.Rows]
		default:
			return nil, s.cellError(failed[0], j, allText)
		}
	}
	for i, row := range s.rows {
		if incomplete[i] {
			droppedLines = append(droppedLines, fmt.Sprint(row.line))
		}
	}
	table.Values = matrix.Dense{Rows: all.Rows - len(droppedLines), Cols: all.Cols, Data: all.Data[:0]}
	for k, value := range all.Data {
		if !incomplete[k%all.Rows] {
			table.Values.Data = append(table.Values.Data, value)
		}
	}
	s.noteDropped("columns that lack numbers", droppedColumns)
	s.noteDropped("rows that lack numbers, at lines", droppedLines)
	if table.Notes = s.notes; len(table.Values.Data) == 0 {
		return nil, errors.New("no complete row or column of numbers is left; fill in the gaps")
	}
	return table, nil
}

func (s *sheet) cellError(i, j int, allText bool) error {
	cell, place := s.rows[i].cells[j], fmt.Sprintf("line %d (data row %d), column %q", s.rows[i].line, i+1, s.names[j])
	switch {
	case allText:
		return fmt.Errorf("%s: %q is not a number, nor is anything in this column; recode it, or leave it out with --exclude or %s",
			place, cell, dropColumnsAdvice)
	case slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", ".", "?"}, strings.ToLower(cell)):
		return fmt.Errorf("%s: the value is missing; fill it in, or use %s or --drop-columns", place, dropRowsAdvice)
	}
	return fmt.Errorf("%s: %q is not a finite number; correct it, or use %s or --drop-columns", place, cell, dropRowsAdvice)
}
