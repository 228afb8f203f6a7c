package published

import (
	"slices"
	"strings"
)

// families names some labels briefly. Those that differ only in brackets become one, as FSR-Perm(*); and if many
// remain, so do those that start alike, as FSR-*.
func families(labels []string) string {
	const many = 6
	names := merged(labels, "(", "(*)")
	if len(names) > many {
		names = merged(names, "-", "-*")
	}
	return strings.Join(names, ", ")
}

// merged replaces three or more names that are the same up to a mark by that part and an ending.
func merged(names []string, mark, ending string) (fewer []string) {
	const fewest = 3
	stem := func(name string) string { return strings.SplitAfter(name, mark)[0] }
	counts := map[string]int{}
	for _, name := range names {
		counts[stem(name)]++
	}
	for _, name := range names {
		if counts[stem(name)] >= fewest {
			name = strings.TrimSuffix(stem(name), mark) + ending
		}
		if !slices.Contains(fewer, name) {
			fewer = append(fewer, name)
		}
	}
	return fewer
}
