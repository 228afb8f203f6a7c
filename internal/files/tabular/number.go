package tabular

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// decimalMark parts a number's whole from its fraction.
type decimalMark byte

const (
	point decimalMark = '.'
	comma decimalMark = ','
)

var (
	// A whole part in groups of three, for either decimal mark.
	groupedForPoint = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,'’ \x{a0}\x{202f}]\d{3})+(\.\d*)?$`)
	groupedForComma = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.'’ \x{a0}\x{202f}]\d{3})+(,\d*)?$`)
)

// parse returns a cell's value, or NaN if it is not a finite number with this decimal mark.
func (m decimalMark) parse(cell string) float64 {
	if m.plain(cell) {
		return m.parsePlain(cell)
	}
	cell = strings.ReplaceAll(cell, "−", "-") // the typographer's minus
	switch {
	case strings.EqualFold(cell, "true"):
		return 1
	case strings.EqualFold(cell, "false"):
		return 0
	case m.grouped(cell):
		return m.parsePlain(m.ungroup(cell))
	case m.plain(cell):
		return m.parsePlain(cell)
	}
	return math.NaN()
}

func (m decimalMark) reads(cell string) bool { return !math.IsNaN(m.parse(cell)) }

func isTruth(cell string) bool {
	return strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false")
}

func numeric(cell string) bool { return point.reads(cell) || comma.reads(cell) }

// plain reports whether a cell holds only digits, signs, exponents and the mark. That rules out the words and the
// hexadecimal numbers which ParseFloat would accept.
func (m decimalMark) plain(cell string) bool {
	for _, c := range []byte(cell) {
		if !m.allows(c) {
			return false
		}
	}
	return true
}

func (m decimalMark) allows(c byte) bool {
	return '0' <= c && c <= '9' || c == byte(m) || c == '-' || c == '+' || c == 'e' || c == 'E'
}

func (m decimalMark) parsePlain(cell string) float64 {
	if m == comma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func (m decimalMark) grouped(cell string) bool {
	if m == comma {
		return groupedForComma.MatchString(cell)
	}
	return groupedForPoint.MatchString(cell)
}

// ungroup removes the separators of thousands.
func (m decimalMark) ungroup(cell string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && m.allows(byte(r)) {
			return r
		}
		return -1
	}, cell)
}

// markEvidence quotes, for each way in which cells can be read, one such cell with its place. Empty means none.
type markEvidence struct{ pointOnly, commaOnly, either string }

// wants reports whether a cell could add to the evidence. It spares most cells of a file from being parsed.
func (e *markEvidence) wants(cell string) bool {
	if strings.Contains(cell, ",") {
		return e.commaOnly == "" || strings.Contains(cell, ".")
	}
	return e.pointOnly == "" && strings.Contains(cell, ".")
}

func (s *sheet) gatherEvidence() (e markEvidence) {
	for i, r := range s.rows {
		for _, j := range s.kept {
			cell := r.cells[j]
			if !e.wants(cell) {
				continue
			}
			example := fmt.Sprintf("%q, at %s,", cell, s.place(i, j))
			asPoint, asComma := point.reads(cell), comma.reads(cell)
			// 1.234 is in doubt only between semicolons, which go with decimal commas.
			doubtful := strings.Contains(cell, ",") || s.delimiter == ';'
			switch {
			case asPoint && asComma && doubtful:
				e.either = example
			case asPoint && !asComma:
				e.pointOnly = example
			case asComma && !asPoint:
				e.commaOnly = example
			}
		}
	}
	return e
}

// findMark goes by the user's choice, or else by the cells that can be read in one way only. Those like 1,234 then
// follow suit.
func (s *sheet) findMark() (decimalMark, error) {
	switch {
	case s.Decimal == "comma":
		return comma, nil
	case s.Decimal != "" || s.delimiter == 0:
		return point, nil
	}
	advice := fmt.Sprintf("give %s or %s", s.Use.spell("decimal", "point"), s.Use.spell("decimal", "comma"))
	e := s.gatherEvidence()
	switch {
	case e.pointOnly != "" && e.commaOnly != "":
		return 0, fmt.Errorf(
			"%s has a decimal point but %s a decimal comma; use one throughout", e.pointOnly, e.commaOnly)
	case e.commaOnly != "":
		return comma, nil
	case e.pointOnly == "" && e.either != "":
		return 0, fmt.Errorf("the mark in %s could be decimal or separate thousands; %s", e.either, advice)
	}
	return point, nil
}
