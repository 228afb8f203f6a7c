// Package shell spells commands so that a POSIX shell takes every word as text.
package shell

import (
	"regexp"
	"strings"
)

var harmless = regexp.MustCompile(`^[A-Za-z0-9_./:=+,@-]+$`)

// Join quotes the words that need it.
func Join(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quote(word)
	}
	return strings.Join(quoted, " ")
}

func quote(word string) string {
	if harmless.MatchString(word) {
		return word
	}
	// Nothing is special between single quotes, so one of them is written by closing, escaping and reopening.
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
