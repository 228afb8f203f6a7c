// Package setting reads the text that names a cell, such as p=1000;sigma=2, words it for people, and selects cells
// and rows.
package setting

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Pair is one key of a setting, with its value.
type Pair struct{ Key, Value string }

func (p Pair) String() string { return p.Key + "=" + p.Value }

// Setting is a cell's keys, in order.
type Setting []Pair

// Parse reads k=v;k=v.
func Parse(text string) (s Setting) {
	for pair := range strings.SplitSeq(text, ";") {
		key, value, isPair := strings.Cut(pair, "=")
		if isPair {
			s = append(s, Pair{key, value})
		}
	}
	return s
}

func (s Setting) String() string {
	pairs := make([]string, len(s))
	for i, pair := range s {
		pairs[i] = pair.String()
	}
	return strings.Join(pairs, ";")
}

// Value returns that of a key, and reports whether the setting has the key.
func (s Setting) Value(key string) (string, bool) {
	for _, pair := range s {
		if pair.Key == key {
			return pair.Value, true
		}
	}
	return "", false
}

// Only returns the pairs of some keys.
func (s Setting) Only(keys ...string) Setting {
	return slices.DeleteFunc(slices.Clone(s), func(pair Pair) bool { return !slices.Contains(keys, pair.Key) })
}

// Without returns the pairs of the other keys.
func (s Setting) Without(keys ...string) Setting {
	return slices.DeleteFunc(slices.Clone(s), func(pair Pair) bool { return slices.Contains(keys, pair.Key) })
}

// Keys lists those of several settings, in order of first mention.
func Keys(settings []Setting) (keys []string) {
	for _, s := range settings {
		for _, pair := range s {
			if !slices.Contains(keys, pair.Key) {
				keys = append(keys, pair.Key)
			}
		}
	}
	return keys
}

// CanonicalNumber spells a number as a setting does, and reports whether the text is one.
func CanonicalNumber(text string) (string, bool) {
	if whole, err := strconv.ParseInt(text, 0, 64); err == nil {
		return strconv.FormatInt(whole, 10), true
	}
	value, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if err != nil {
		return text, false
	}
	return CanonicalFloat(value), true
}

// CanonicalFloat is CanonicalNumber for a number that has been read.
func CanonicalFloat(value float64) string {
	if value == math.Trunc(value) && math.Abs(value) < 1e15 {
		return strconv.FormatInt(int64(value), 10)
	}
	return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(value, 'g', -1, 64), "+"))
}

// Number returns a value that is spelt as a setting spells numbers. Others, such as 007, 1.10 or 1e3, were written as
// text, and would lose something as a number.
func Number(value string) (float64, bool) {
	canonical, _ := CanonicalNumber(value)
	number, err := strconv.ParseFloat(value, 64)
	return number, err == nil && canonical == value && !math.IsNaN(number)
}
