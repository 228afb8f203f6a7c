// Package suggest words the remedy for a misspelt name.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Among names the valid name nearest to a wrong one, and lists them all when they are few.
func Among(wrong string, valid []string) string {
	if len(valid) == 0 {
		return "there is none to choose from"
	}
	const listed = 40
	nearest, isSlip := Slip(wrong, valid)
	switch {
	case isSlip:
		return fmt.Sprintf("did you mean %q?", nearest)
	case len(valid) > listed:
		return fmt.Sprintf("the nearest is %q", nearest)
	}
	return fmt.Sprintf("the nearest is %q; choose from %s", nearest, strings.Join(valid, ", "))
}

// Slip returns the nearest valid name, and reports whether the wrong one passes for a typing error of it.
func Slip(wrong string, valid []string) (nearest string, isSlip bool) {
	nearest, edits := nearestTo(wrong, valid)
	return nearest, nearest != "" && edits <= max(1, len(wrong)/3)
}

// nearestTo returns the first name that takes the fewest edits to reach, whatever the letter case.
func nearestTo(wrong string, valid []string) (nearest string, edits int) {
	for _, name := range valid {
		distance := levenshtein.ComputeDistance(strings.ToLower(wrong), strings.ToLower(name))
		if nearest == "" || distance < edits {
			nearest, edits = name, distance
		}
	}
	return nearest, edits
}
