package tables

import "slices"

// columnRange is the columns from start to just before end.
type columnRange struct{ start, end int }

// splitColumns divides the columns of numbers into ranges that fit a width, each beside the label columns.
// It divides between groups where it can.
func (s Sheet) splitColumns(widths []float64, room float64) (ranges []columnRange) {
	if s.Prose || s.Labels == len(s.Header) {
		return []columnRange{{s.Labels, len(s.Header)}}
	}
	for _, label := range widths[:s.Labels] {
		room -= label
	}
	start := s.Labels
	for start < len(widths) {
		end := start + max(1, fitting(widths[start:], room)) // a column that is too wide gets a panel to itself
		end = s.groupBoundary(start, end)
		ranges = append(ranges, columnRange{start, end})
		start = end
	}
	return ranges
}

// fitting is the number of leading columns that the room holds.
func fitting(widths []float64, room float64) int {
	for count, width := range widths {
		room -= width
		if room < 0 {
			return count
		}
	}
	return len(widths)
}

// groupBoundary returns the last column after start, and up to end, at which a group begins; or else end.
func (s Sheet) groupBoundary(start, end int) int {
	for j := end; j > start && j < len(s.Groups); j-- {
		if s.Groups[j] != s.Groups[j-1] {
			return j
		}
	}
	return end
}

// within returns the values of the label columns and of a range.
func within[T any](values []T, labels int, r columnRange) []T {
	if values == nil {
		return nil
	}
	return slices.Concat(values[:labels], values[r.start:r.end])
}

// panel returns the label columns and those of a range.
func (s Sheet) panel(r columnRange) Sheet {
	panel := s
	panel.Header, panel.Groups, panel.Rows = within(s.Header, s.Labels, r), within(s.Groups, s.Labels, r), nil
	for _, row := range s.Rows {
		panel.Rows = append(panel.Rows, within(row, s.Labels, r))
	}
	return panel
}
