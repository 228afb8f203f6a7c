package tabular

import (
	"fmt"
	"math"
	"slices"
)

// rowNameHeadings are what R, pandas and readr write above a column of row names.
var rowNameHeadings = []string{"", "Unnamed: 0", "...1"}

// keepFilledColumns starts from every column that has a name or a value.
func (s *sheet) keepFilledColumns() {
	for j, name := range s.names {
		hasValue := func(r record) bool { return filled(r.cells[j]) }
		if filled(name) || slices.ContainsFunc(s.rows, hasValue) {
			s.kept = append(s.kept, j)
		}
	}
}

// dropRowNames leaves out the first column if it holds row names.
func (s *sheet) dropRowNames(shortHeader bool) error {
	first := s.kept[0]
	if !slices.Contains(rowNameHeadings, s.names[first]) {
		return nil
	}
	// Row names are whole numbers or text. Fractions under a short header suggest that a name is missing instead.
	for _, r := range s.rows {
		if shortHeader && hasFraction(r.cells[first]) {
			return fmt.Errorf("line %d: the header has one name fewer than the rows have columns, "+
				"yet %q at line %d is no row name; add the missing name", s.headerLine, r.cells[first], r.line)
		}
	}
	s.kept = s.kept[1:]
	s.note("took the first column for row names")
	return nil
}

func hasFraction(cell string) bool {
	value := point.parse(cell)
	return value > math.Floor(value)
}

// exclude leaves out every column that bears one of the names.
func (s *sheet) exclude(names []string) error {
	for _, name := range names {
		j, err := Find(s.names, name)
		if err != nil {
			return err
		}
		s.kept = slices.DeleteFunc(s.kept, func(k int) bool { return s.names[k] == s.names[j] })
	}
	return nil
}

// checkNames refuses, or leaves out, the columns whose names are empty or repeated.
func (s *sheet) checkNames(drop bool) error {
	owners := map[string]int{} // by name, the column that has it
	kept := s.kept[:0]
	for _, j := range s.kept {
		problem := nameProblem(s.names[j], j, owners)
		switch {
		case problem == "":
			owners[s.names[j]] = j
			kept = append(kept, j)
		case drop:
			s.note("%s; left out column %d", problem, j+1)
		default:
			return fmt.Errorf(
				"line %d: %s; rename it, or leave it out with %s", s.headerLine, problem, dropColumnsAdvice)
		}
	}
	s.kept = kept
	return nil
}

// nameProblem says why column j cannot have its name, or is empty if it can.
func nameProblem(name string, j int, owners map[string]int) string {
	earlier, repeated := owners[name]
	switch {
	case name == "":
		return fmt.Sprintf("column %d has no name", j+1)
	case repeated:
		return fmt.Sprintf("columns %d and %d are both named %q", earlier+1, j+1, name)
	}
	return ""
}
