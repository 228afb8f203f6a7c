package summary

import (
	"slices"

	"simbench/internal/text/words"
	"simbench/results/store"
)

func dataOf(cell *store.Cell) string { return cell.Data + cell.Definition + cell.Versions }

// OtherData numbers, from 2, the cases that share a setting with an earlier one but not its data. They stand in one
// block of a table, and are not to be compared.
func OtherData(run *store.Run) map[*store.Cell]int {
	numbers, seen := map[*store.Cell]int{}, map[string][]string{}
	for cell := range run.Rows() {
		if !slices.Contains(seen[cell.Setting], dataOf(cell)) {
			seen[cell.Setting] = append(seen[cell.Setting], dataOf(cell))
		}
		place := slices.Index(seen[cell.Setting], dataOf(cell))
		if place > 0 {
			numbers[cell] = place + 1
		}
	}
	return numbers
}

// OtherDataNote names the rows of those cases, or is empty.
func OtherDataNote(run *store.Run) string {
	others := OtherData(run)
	var labels []string
	for cell, row := range run.Rows() {
		if others[cell] > 0 && !slices.Contains(labels, row.Label) {
			labels = append(labels, row.Label)
		}
	}
	if labels == nil {
		return ""
	}
	return "The scenario runs " + words.List(labels) + " on other data than the first methods of the same setting, " +
		"so the two groups are not compared."
}
