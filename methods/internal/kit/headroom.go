package kit

import (
	"simbench/methods"
	"simbench/param"
)

// Copies returns the Headroom function of a method that may hold so many further copies of X.
func Copies(count float64) func(param.Values, methods.Shape) float64 {
	return func(_ param.Values, s methods.Shape) float64 {
		return count * 8 * float64(s.Rows) * float64(s.Screened)
	}
}

// RegressionHeadroom is that of a method that may fit all its columns without a penalty: a basis for them, with room
// to grow, and a copy.
func RegressionHeadroom(_ param.Values, s methods.Shape) float64 {
	return 24 * float64(s.Rows) * float64(min(s.Rows, s.Screened))
}
