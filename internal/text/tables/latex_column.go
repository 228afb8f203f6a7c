package tables

import (
	"regexp"
	"slices"
	"strings"
)

// latexColumn is a column of text, or of numbers. If words or brackets follow the numbers, they get a second column
// of the tabular.
type latexColumn struct {
	width     float64
	fraction  string // the longest that a number has from its decimal point on
	remainder bool
}

func (c latexColumn) count() int {
	if c.remainder {
		return 2
	}
	return 1
}

// numberParts returns a cell's first word, the part of that from the decimal point on, and the other words.
func (c Cell) numberParts() (number, fraction, remainder string) {
	if c.Tail() == "" {
		return c.Text, "", ""
	}
	fraction, remainder, _ = strings.Cut(c.Tail(), " ")
	return c.Whole() + fraction, fraction, remainder
}

func measureColumns(sheets []Sheet, pageWidth float64) []latexColumn {
	const labelShare, headingShare = 0.45, 0.25 // of the page, beyond which they wrap
	first := sheets[0]
	columns := make([]latexColumn, len(first.Header))
	texts := 0
	for j, heading := range first.Header {
		if first.Numeric(j) {
			columns[j] = measureNumbers(sheets, j)
			columns[j].width = max(columns[j].width, min(latexWidth(heading), headingShare*pageWidth))
			continue
		}
		texts++
		columns[j].width = latexWidth(heading)
		for _, sheet := range sheets {
			for _, row := range sheet.Rows {
				columns[j].width = max(columns[j].width, latexWidth(row[j].Text))
			}
		}
	}
	room := pageWidth - columnGap*float64(texts-1)
	if texts < len(columns) {
		room *= labelShare
	}
	narrow(columns[:texts], room)
	return columns
}

func measureNumbers(sheets []Sheet, j int) (c latexColumn) {
	var wholes, remainders float64
	for _, sheet := range sheets {
		for _, row := range sheet.Rows {
			_, fraction, remainder := row[j].numberParts()
			wholes = max(wholes, latexWidth(signed(row[j].Whole())))
			if len(fraction) > len(c.fraction) {
				c.fraction = fraction
			}
			if remainder != "" {
				remainders = max(remainders, latexWidth(" "+signed(remainder)))
			}
		}
	}
	c.width, c.remainder = wholes+latexWidth(c.fraction)+remainders, remainders > 0
	return c
}

// narrow lowers the widest columns to a common width, so that all fit the room.
func narrow(columns []latexColumn, room float64) {
	var widths []float64
	for _, column := range columns {
		widths = append(widths, column.width)
	}
	slices.Sort(widths)
	for k, width := range widths {
		share := room / float64(len(widths)-k)
		if width > share {
			for j := range columns {
				columns[j].width = min(columns[j].width, share)
			}
			return
		}
		room -= width
	}
}

var hyphenAsMinus = regexp.MustCompile(`(^|[ (\[])-([0-9])`)

// signed gives negative numbers a true minus sign.
func signed(text string) string { return hyphenAsMinus.ReplaceAllString(text, "$1−$2") }

// number sets a cell, with room after it for the decimals that it lacks.
func (c latexColumn) number(cell Cell) string {
	number, fraction, remainder := cell.numberParts()
	tex := LaTeX(signed(number))
	if cell.Bold {
		tex = `\textbf{` + tex + "}"
	}
	lacking := c.fraction[len(fraction):]
	if lacking != "" && number != "" {
		tex += `\phantom{` + LaTeX(lacking) + "}"
	}
	if c.remainder {
		tex += " & " + LaTeX(signed(remainder))
	}
	return tex
}
