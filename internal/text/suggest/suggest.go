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
	nearest, least := "", 0
	for _, name := range valid {
		if d := levenshtein.ComputeDistance(strings.ToLower(wrong), strings.ToLower(name)); nearest == "" || d < least {
			nearest, least = name, d
		}
	}
	const listed = 40
	switch {
	case least <= max(1, len(wrong)/3):
		return fmt.Sprintf("did you mean %q?", nearest)
	case len(valid) > listed:
		return fmt.Sprintf("the nearest is %q", nearest)
	}
	return fmt.Sprintf("the nearest is %q; choose from %s", nearest, strings.Join(valid, ", "))
}
