package tables

import (
	"fmt"
	"math"
	"strconv"
)

// undefined stands for NaN.
const undefined = "-"

// Estimate spells a mean with its standard error, which it gives to two digits.
func Estimate(mean, se float64) string {
	size := max(math.Abs(mean), se)
	switch {
	case math.IsNaN(mean):
		return undefined
	case math.IsNaN(se):
		return Number(mean)
	case size >= 1e7 || size > 0 && size < 1e-6: // too long without an exponent
		return fmt.Sprintf("%.3g (%.2g)", mean, se)
	}
	decimals := decimalsFor(se)
	return fmt.Sprintf("%.*f (%.*f)", decimals, mean, decimals, se)
}

// decimalsFor is the number of decimal places that show two digits of a standard error, within bounds.
func decimalsFor(se float64) int {
	const fewest, most = 2, 7
	if se <= 0 {
		return fewest
	}
	firstDigit := -int(math.Floor(math.Log10(se))) // its decimal place
	return min(max(firstDigit+1, fewest), most)
}

// Number spells a value to four digits.
func Number(value float64) string {
	if math.IsNaN(value) {
		return undefined
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}
