package layout

import (
	"slices"

	"simbench/internal/text/tables"
)

// Placed is a cell with its sheet, row and column.
type Placed struct {
	Sheet  string
	Row    [2]string // the second label tells apart the lines of one method
	Group  string    // of the column, if it has one
	Column string
	tables.Cell
}

// Pivot arranges cells into sheets, in order of first mention. headings names one or both row labels.
func Pivot(cells []Placed, headings ...string) (sheets []tables.Sheet) {
	var titles []string
	byTitle := map[string][]Placed{}
	for _, c := range cells {
		if byTitle[c.Sheet] == nil {
			titles = append(titles, c.Sheet)
		}
		byTitle[c.Sheet] = append(byTitle[c.Sheet], c)
	}
	for _, title := range titles {
		sheets = append(sheets, sheetOf(title, byTitle[title], headings))
	}
	return sheets
}

type column struct{ group, heading string }

// columnsOf lists the cells' columns, with those of a group together.
func columnsOf(cells []Placed) (columns []column) {
	var groups []string
	for _, c := range cells {
		if !slices.Contains(groups, c.Group) {
			groups = append(groups, c.Group)
		}
		if !slices.Contains(columns, column{c.Group, c.Column}) {
			columns = append(columns, column{c.Group, c.Column})
		}
	}
	slices.SortStableFunc(columns, func(a, b column) int {
		return slices.Index(groups, a.group) - slices.Index(groups, b.group)
	})
	return columns
}

func sheetOf(title string, cells []Placed, headings []string) tables.Sheet {
	s := tables.Sheet{Title: title, Header: slices.Clone(headings), Labels: len(headings)}
	columnOf, groups := map[column]int{}, make([]string, len(headings))
	for _, c := range columnsOf(cells) {
		columnOf[c] = len(s.Header)
		s.Header, groups = append(s.Header, c.heading), append(groups, c.group)
	}
	if slices.Max(groups) != "" {
		s.Groups = groups
	}
	rowOf := map[[2]string]int{}
	above := "" // a first label that repeats the one above it is left blank
	for _, c := range cells {
		if _, seen := rowOf[c.Row]; !seen {
			texts := make([]string, len(s.Header))
			copy(texts, c.Row[:s.Labels])
			if c.Row[0] == above {
				texts[0] = ""
			}
			above = c.Row[0]
			rowOf[c.Row] = len(s.Rows)
			s.Add(texts...)
		}
		s.Rows[rowOf[c.Row]][columnOf[column{c.Group, c.Column}]] = c.Cell
	}
	return s
}
