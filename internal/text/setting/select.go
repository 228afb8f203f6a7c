package setting

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Conditions maps each key to the values that it may have.
type Conditions map[string][]string

// ParseConditions reads k=v pairs, also several joined by semicolons.
func ParseConditions(where []string) (Conditions, error) {
	parsed := Conditions{}
	for _, pair := range strings.FieldsFunc(strings.Join(where, ";"), func(r rune) bool { return r == ';' }) {
		key, value, isPair := strings.Cut(pair, "=")
		if !isPair {
			return nil, fmt.Errorf("the condition %q is not of the form key=value", pair)
		}
		number, _ := CanonicalNumber(value)
		parsed[key] = append(parsed[key], value, number)
	}
	return parsed, nil
}

// Admit reports whether a setting has one of the wanted values for every key.
func (c Conditions) Admit(setting string) bool {
	pairs := Parse(setting)
	for key, wanted := range c {
		value, hasKey := pairs.Value(key)
		if !hasKey || !slices.Contains(wanted, value) {
			return false
		}
	}
	return true
}

// listItem runs up to a comma that is not inside parentheses.
var listItem = regexp.MustCompile(`(?:\([^)]*\)|[^,])+`)

// SplitLabels splits lists of labels at their commas, except a list that fits an offered label as it stands.
func SplitLabels(lists, offered []string) (labels []string) {
	for _, list := range lists {
		if slices.ContainsFunc(offered, Matcher(list)) {
			labels = append(labels, list)
			continue
		}
		for _, label := range listItem.FindAllString(list, -1) {
			labels = append(labels, strings.TrimSpace(label))
		}
	}
	return labels
}

// Matcher returns the test of whether a label fits a pattern, in which * stands for any text.
func Matcher(pattern string) func(label string) bool {
	if !strings.Contains(pattern, "*") {
		return func(label string) bool { return label == pattern }
	}
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(pattern, "?"))
	return regexp.MustCompile("(?s)^" + strings.ReplaceAll(quoted, `\*`, ".*") + "$").MatchString
}

// Match returns the offered labels that fit some pattern, and the patterns that fit no label.
func Match(patterns, offered []string) (named map[string]bool, unmatched []string) {
	named = map[string]bool{}
	for _, pattern := range patterns {
		matches := Matcher(pattern)
		if !slices.ContainsFunc(offered, matches) {
			unmatched = append(unmatched, pattern)
		}
		for _, label := range offered {
			if matches(label) {
				named[label] = true
			}
		}
	}
	return named, unmatched
}
