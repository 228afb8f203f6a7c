// Package words puts numbers and lists into sentences.
package words

import (
	"fmt"
	"strings"
)

// Count returns "1 replicate" or "2 replicates". The noun must take an s in the plural.
func Count[N int | float64](n N, noun string) string {
	return fmt.Sprintf("%.0f %s", float64(n), Agree(n, noun, noun+"s"))
}

// Agree returns the form that goes with a number, such as "is" or "are".
func Agree[N int | float64](n N, singular, plural string) string {
	if n == 1 {
		return singular
	}
	return plural
}

// List returns "a", "a and b" or "a, b and c".
func List(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
