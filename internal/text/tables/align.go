package tables

import (
	"regexp"
	"strings"

	"github.com/mattn/go-runewidth"
)

// wholePart is what a number has before its decimal point.
var wholePart = regexp.MustCompile(`^[-+]?[0-9]+`)

// Whole returns the text before the decimal point of the cell's first number, or all of a text without one.
func (c Cell) Whole() string { return strings.TrimSuffix(c.Text, c.Tail()) }

// Tail returns the rest of the text, from the decimal point on.
func (c Cell) Tail() string {
	whole := wholePart.FindString(c.Text)
	if whole == "" {
		return ""
	}
	return c.Text[len(whole):]
}

// TailWidths returns, for each column of numbers, the characters in its longest tail. If all its tails take so much
// room and the column is set flush right, the decimal points line up.
func (s Sheet) TailWidths() []int {
	widths := make([]int, len(s.Header))
	for _, row := range s.Rows {
		for j, cell := range row {
			if s.Numeric(j) {
				widths[j] = max(widths[j], runewidth.StringWidth(cell.Tail()))
			}
		}
	}
	return widths
}

// padding is the number of spaces that bring the cell's tail to a width.
func (c Cell) padding(tailWidth int) int {
	if c.Text == "" {
		return 0
	}
	return max(tailWidth-runewidth.StringWidth(c.Tail()), 0)
}
