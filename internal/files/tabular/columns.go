package tabular

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

var (
	// rowNameHeadings are what R, pandas, readr and the tibble write above a column of row names, in lower case.
	rowNameHeadings = []string{"", "unnamed: 0", "...1", "row.names", "rownames", "rowname", "row_names", pandasIndex}
	// idHeadings are what people write above the rows' identifiers, which may come in any order.
	idHeadings = []string{"id", "rowid", "row_id", "sample_id", "subject_id", "patient_id", "unnamed: 0", "unnamed: 0.1"}
	// numberHeadings may stand above the rows' numbers, or above a measurement such as NO.
	numberHeadings = []string{"index", "idx", "obs", "row", "row_number", "no", "no.", "nr", "case", "sample", "subject"}
	// variableHeadings stand above the names of variables that run down the page.
	variableHeadings = []string{
		"gene", "gene_id", "geneid", "genes", "probe", "probe_id", "id_ref", "name", "variable", "feature", "entrez",
	}
)

// isLabelHeading reports whether a heading says that its column holds labels, whatever they look like.
func isLabelHeading(heading string) bool {
	usual := slices.Concat(rowNameHeadings, idHeadings, numberHeadings, variableHeadings)
	return slices.Contains(usual, strings.ToLower(heading))
}

// keepFilledColumns starts from every column that has a name or a value.
func (s *sheet) keepFilledColumns() {
	for j, name := range s.names {
		hasValue := func(r record) bool { return filled(r.cells[j]) }
		if filled(name) || slices.ContainsFunc(s.rows, hasValue) {
			s.kept = append(s.kept, j)
		}
	}
}

// responseColumns returns the columns of those responses that the sheet has.
func (s *sheet) responseColumns() (columns []int) {
	for _, name := range s.Responses {
		if j, err := Find(s.names, name); err == nil {
			columns = append(columns, j)
		}
	}
	return columns
}

// dropRowNames leaves out the first column if it holds row names.
func (s *sheet) dropRowNames() error {
	first := s.kept[0]
	if !slices.Contains(rowNameHeadings, strings.ToLower(s.names[first])) || s.Transpose {
		return nil
	}
	// Row names are whole numbers or text. Fractions under a short header suggest that a name is missing instead.
	for _, r := range s.rows {
		if s.shortHeader && hasFraction(r.cells[first]) {
			return fmt.Errorf("line %d: the header has one name fewer than the rows have columns, "+
				"yet %q at line %d is no row name; add the missing name", s.headerLine, r.cells[first], r.line)
		}
	}
	s.kept = s.kept[1:]
	switch {
	case slices.ContainsFunc(s.column(first), hasFraction):
		s.note("took the first column for row names, though it holds fractions; if it is a covariate, give it a name")
	case s.names[first] == "":
		s.note("took the first column for row names")
	default:
		s.note("took the first column, %s, for row names", s.names[first])
	}
	return nil
}

func hasFraction(cell string) bool {
	value := point.parse(cell)
	return value > math.Floor(value)
}

// dropRowNumbers leaves out each column whose name and values both say that it numbers the rows. Where only its
// values do, it stays, with a note.
func (s *sheet) dropRowNumbers() {
	const fewest = 5 // rows, below which a column may count them by chance
	responses := s.responseColumns()
	leading := s.kept[:min(len(s.kept), 1)]
	s.kept = slices.DeleteFunc(slices.Clone(s.kept), func(j int) bool {
		heading := strings.ToLower(s.names[j])
		leadsAndRises := slices.Contains(leading, j) && s.holdsWholes(j, slices.IsSorted)
		switch {
		case s.Use == SquareMatrix || slices.Contains(responses, j):
		case slices.Contains(idHeadings, heading) && s.holdsWholes(j, nil) ||
			slices.Contains(numberHeadings, heading) && leadsAndRises:
			s.note("left out the column %s, which numbers the rows; rename it if it is a covariate", s.names[j])
			return true
		case len(s.rows) >= fewest && (leadsAndRises || s.countsRows(j)):
			s.note("the column %s looks like the rows' numbers, and is taken for a covariate; if it is none, give %s",
				s.names[j], s.Use.spell("exclude", s.names[j]))
		}
		return false
	})
}

func (s *sheet) countsRows(j int) bool {
	return counts([]string{s.rows[0].cells[j], s.rows[1].cells[j]}) && counts(s.column(j))
}

// holdsWholes reports whether a column, its gaps aside, is several different whole numbers in an order that inOrder,
// if it is not nil, accepts.
func (s *sheet) holdsWholes(j int, inOrder func([]float64) bool) bool {
	var wholes []float64
	seen := map[float64]bool{}
	for _, cell := range slices.DeleteFunc(s.column(j), isMissing) {
		value := point.parse(cell)
		if value != math.Floor(value) || seen[value] {
			return false
		}
		wholes, seen[value] = append(wholes, value), true
	}
	return len(wholes) > 2 && (inOrder == nil || inOrder(wholes))
}

// exclude leaves out every column that bears one of the names.
func (s *sheet) exclude() error {
	for _, name := range s.Exclude {
		j, err := Find(s.names, name)
		switch {
		case err != nil:
			return err
		case slices.Contains(s.responseColumns(), j):
			return fmt.Errorf("%q is both the response and excluded; keep one of the two", name)
		}
		s.kept = slices.DeleteFunc(s.kept, func(k int) bool { return s.names[k] == s.names[j] })
	}
	return nil
}

// checkNames refuses, or leaves out, the columns whose names are empty or repeated.
func (s *sheet) checkNames() error {
	owners := map[string]int{} // by name, the column that has it
	kept := s.kept[:0]
	var problems []string
	for _, j := range s.kept {
		problem := s.nameProblem(j, owners)
		switch {
		case problem == "":
			owners[s.names[j]] = j
			kept = append(kept, j)
		case s.DropColumns:
			problems = append(problems, problem)
		case s.headerLine > 0:
			problem = fmt.Sprintf("%s %d: %s", s.lineNoun, s.headerLine, problem)
			fallthrough
		default:
			return fmt.Errorf("%s; rename it%s", problem, s.Use.orLeaveOut(s.Use.spell("drop-columns", "")))
		}
	}
	s.noteDropped("column", "with a repeated or an empty name", problems)
	s.kept = kept
	return nil
}

// nameProblem says why column j cannot have its name, or is empty if it can.
func (s *sheet) nameProblem(j int, owners map[string]int) string {
	noun, number := "column", func(j int) int { return j + 1 }
	if s.columnLines != nil {
		noun, number = s.lineNoun, func(j int) int { return s.columnLines[j] }
	}
	earlier, repeated := owners[s.names[j]]
	switch {
	case s.names[j] == "":
		return fmt.Sprintf("%s %d has no name", noun, number(j))
	case repeated:
		return fmt.Sprintf("%ss %d and %d are both named %q", noun, number(earlier), number(j), s.names[j])
	}
	return ""
}
