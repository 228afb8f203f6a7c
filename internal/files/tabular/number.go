package tabular

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	// A whole part in groups of three, for either decimal mark.
	groupedForPoint = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,'’ \x{a0}\x{202f}]\d{3})+(\.\d*)?$`)
	groupedForComma = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.'’ \x{a0}\x{202f}]\d{3})+(,\d*)?$`)
)

// parseNumber returns a cell's value, or NaN if it is not a finite number with the given decimal mark.
func parseNumber(cell string, comma bool) float64 {
	mark, grouped := byte('.'), groupedForPoint
	if comma {
		mark, grouped = ',', groupedForComma
	}
	if !plain(cell, mark) {
		switch cell = strings.ReplaceAll(cell, "−", "-"); {
		case strings.EqualFold(cell, "true"):
			return 1
		case strings.EqualFold(cell, "false"):
			return 0
		case grouped.MatchString(cell):
			cell = strings.Map(func(r rune) rune {
				if r < 128 && plain(string(r), mark) {
					return r
				}
				return -1
			}, cell)
		case !plain(cell, mark):
			return math.NaN()
		}
	}
	if comma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func plain(cell string, mark byte) bool {
	for _, c := range []byte(cell) {
		if (c < '0' || c > '9') && c != mark && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return false
		}
	}
	return true
}

// usesDecimalComma goes by the cells that can be read in one way only. Those like 1,234 then follow suit.
func (s *sheet) usesDecimalComma(chosen string) (bool, error) {
	if chosen != "" {
		return chosen == "comma", nil
	}
	var point, comma, either string
	for _, r := range s.rows {
		for _, j := range s.kept {
			cell := r.cells[j]
			hasComma := strings.Contains(cell, ",")
			if !hasComma && (point != "" || !strings.Contains(cell, ".")) || hasComma && comma != "" && !strings.Contains(cell, ".") {
				continue
			}
			example := fmt.Sprintf("%q (line %d, column %q)", cell, r.line, s.names[j])
			switch asPoint, asComma := !math.IsNaN(parseNumber(cell, false)), !math.IsNaN(parseNumber(cell, true)); {
			case asPoint && asComma && (hasComma || s.delimiter == ';'):
				either = example
			case asPoint && !asComma:
				point = example
			case asComma && !asPoint:
				comma = example
			}
		}
	}
	const advice = `give --decimal point or --decimal comma (decimal = "..." in a scenario)`
	switch {
	case point != "" && comma != "":
		return false, fmt.Errorf("%s has a decimal point but %s a decimal comma; use one throughout", point, comma)
	case point == "" && comma == "" && either != "":
		return false, fmt.Errorf("the mark in %s could be decimal or separate thousands; %s", either, advice)
	}
	return comma != "", nil
}
