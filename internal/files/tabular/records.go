package tabular

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strings"
)

// record is a line that is not blank.
type record struct {
	line  int
	cells []string
}

func (r record) count(which func(string) bool) (count int) {
	for _, cell := range r.cells {
		if which(cell) {
			count++
		}
	}
	return count
}

func filled(cell string) bool { return cell != "" }

// split cuts a text into records, with their cells trimmed.
func split(text string, delimiter rune) (records []record, err error) {
	const invisible = "\u200b\ufeff" // the zero-width space and the byte-order mark
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = delimiter
	reader.FieldsPerRecord = -1 // any number
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = delimiter != '\t' // trimming tabs would swallow empty cells
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return records, nil
		}
		if err != nil {
			return nil, err
		}
		for j, cell := range cells {
			cells[j] = strings.Trim(strings.TrimSpace(cell), invisible)
		}
		if slices.ContainsFunc(cells, filled) {
			line, _ := reader.FieldPos(0)
			records = append(records, record{line, cells})
		}
	}
}

// findDelimiter takes the one that cuts the last lines into the most numbers and the least other text.
func findDelimiter(text string) rune {
	const (
		delimiters = ",;\t| " // the first of equals wins
		sampled    = 8
	)
	sample := lastLines(text, sampled)
	best := ','
	bestScore := math.MinInt
	for _, delimiter := range delimiters {
		records, _ := split(sample, delimiter) // one that fails scores nothing
		score := tableScore(records)
		if score > bestScore {
			best, bestScore = delimiter, score
		}
	}
	return best
}

// lastLines returns the end of a text, above the lines that are blank or mere padding.
func lastLines(text string, count int) string {
	text = strings.TrimRight(text, "\n \t,;")
	start := len(text)
	for range count {
		start = max(strings.LastIndexByte(text[:start], '\n'), 0)
	}
	return text[start:]
}

// tableScore says how much the records look like rows of numbers.
func tableScore(records []record) (score int) {
	for _, r := range records {
		numbers := r.count(numeric)
		if numbers > 0 && len(r.cells) > 1 {
			others := r.count(filled) - numbers
			score += 1 + 2*numbers - others
		}
	}
	return score
}

// trimPadding cuts off the empty columns with which spreadsheets pad every line to the sheet's width.
func trimPadding(records []record) {
	used := 0
	for _, r := range records {
		for j := used; j < len(r.cells); j++ {
			if filled(r.cells[j]) {
				used = j + 1
			}
		}
	}
	for i, r := range records {
		records[i].cells = r.cells[:min(used, len(r.cells))]
	}
}

// usualWidth is the commonest number of cells, the larger of equals.
func usualWidth(records []record) (width int) {
	counts := map[int]int{}
	for _, r := range records {
		w := len(r.cells)
		counts[w]++
		if counts[w] > counts[width] || counts[w] == counts[width] && w > width {
			width = w
		}
	}
	return width
}
