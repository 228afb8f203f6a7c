package tables

import (
	"slices"

	"github.com/mattn/go-runewidth"
)

// widths returns the number of characters that each column takes on a screen.
func (s Sheet) widths() []int {
	widths := make([]int, len(s.Header))
	for j, heading := range s.Header {
		widths[j] = runewidth.StringWidth(heading)
		for _, row := range s.Rows {
			widths[j] = max(widths[j], runewidth.StringWidth(row[j].Text))
		}
	}
	return widths
}

// panels splits a sheet into ones that fit a width in characters, each with the label columns.
// Every column takes gap characters beyond its own.
func (s Sheet) panels(width, gap int) (panels []Sheet) {
	if s.Prose || s.Labels == len(s.Header) {
		return []Sheet{s}
	}
	widths := s.widths()
	room := width
	for _, label := range widths[:s.Labels] {
		room -= label + gap
	}
	start := s.Labels
	for start < len(widths) {
		count := max(1, fitting(widths[start:], room, gap)) // a column that is too wide gets a panel to itself
		panels = append(panels, s.panel(start, start+count))
		start += count
	}
	return panels
}

// fitting is the number of leading columns that the room holds.
func fitting(widths []int, room, gap int) int {
	for count, width := range widths {
		room -= width + gap
		if room < 0 {
			return count
		}
	}
	return len(widths)
}

// panel returns the label columns and those from start to end.
func (s Sheet) panel(start, end int) Sheet {
	panel := Sheet{Title: s.Title, Labels: s.Labels}
	panel.Header = slices.Concat(s.Header[:s.Labels], s.Header[start:end])
	for _, row := range s.Rows {
		panel.Rows = append(panel.Rows, slices.Concat(row[:s.Labels], row[start:end]))
	}
	return panel
}
