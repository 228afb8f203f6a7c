package tabular

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"simbench/internal/files/textfile"
	"simbench/internal/text/words"
)

const delimiters = ",;\t| " // the first of equals wins

// text reads delimited text.
func (src source) text() (*sheet, error) {
	if err := src.refuseUnused("a text file", "separator", "encoding", "decimal", "header"); err != nil {
		return nil, err
	}
	if err := src.afford(memoryPerCell * float64(src.mostCells())); err != nil {
		return nil, err
	}
	text, assumed, err := textfile.Decode(src.content, src.Encoding)
	if err != nil {
		return nil, err
	}
	s := &sheet{Options: src.Options, lineNoun: "line"}
	if assumed {
		s.note("not UTF-8, so read as Windows-1252; if names look wrong, give %s", s.Use.spell("encoding", "NAME"))
	}
	bare, marked := withoutComments(text)
	if s.Separator == "" {
		s.delimiter = findDelimiter(bare, text)
	} else {
		s.delimiter, err = s.separator()
	}
	if err != nil {
		return nil, err
	}
	records, empty := split(bare, s.delimiter)
	if err := s.checkQuotes(records); err != nil {
		return nil, err
	}
	s.noteEmpty(records, empty)
	return s, s.layOut(s.restore(records, marked))
}

// mostCells bounds the cells before the separator is known: it is at most as frequent as the most frequent one.
func (src source) mostCells() (cells int) {
	for _, separator := range []byte(delimiters + src.Separator) {
		cells = max(cells, bytes.Count(src.content, []byte{separator}))
	}
	return cells + 2*max(bytes.Count(src.content, []byte("\n")), bytes.Count(src.content, []byte("\r")))
}

func tidy(cell string) string {
	const invisible = "\u200b\ufeff" // the zero-width space and the byte-order mark
	return strings.Trim(strings.TrimSpace(cell), invisible)
}

// split cuts a text into records, with their cells trimmed. empty lists the lines that hold nothing but separators.
func split(text string, delimiter rune) (records []record, empty []int) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = delimiter
	reader.FieldsPerRecord = -1                 // any number
	reader.LazyQuotes = true                    // with which nothing in a text is an error
	reader.TrimLeadingSpace = delimiter != '\t' // trimming tabs would swallow empty cells
	for {
		cells, err := reader.Read()
		if err != nil {
			return records, empty
		}
		for j, cell := range cells {
			cells[j] = tidy(cell)
		}
		if delimiter == ' ' && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1] // after a space at the end of the line
		}
		line, _ := reader.FieldPos(0)
		switch {
		case slices.ContainsFunc(cells, filled):
			records = append(records, record{line, cells})
		case len(cells) > 1:
			empty = append(empty, line)
		}
	}
}

// noteEmpty reports the rows without any value, where they lie among those of data.
func (s *sheet) noteEmpty(records []record, empty []int) {
	var lines []string
	for _, line := range empty {
		if len(records) > 0 && line > records[0].line && line < records[len(records)-1].line {
			lines = append(lines, fmt.Sprint(line))
		}
	}
	s.noteDropped("row", "without any value, "+s.atLines(lines), lines)
}

// checkQuotes refuses a stray quote that has taken rows of the table into one cell.
func (s *sheet) checkQuotes(records []record) error {
	width := usualWidth(records)
	for _, r := range records {
		for _, cell := range r.cells {
			if !strings.Contains(cell, "\n") {
				continue
			}
			pieces := strings.FieldsFunc(cell, func(c rune) bool { return c == s.delimiter || c == '\n' })
			if len(r.cells) != width || len(pieces) >= width && slices.ContainsFunc(pieces, numeric) {
				return fmt.Errorf(`line %d: a quote opens there, and takes the next %s into one cell; `+
					`close it, or remove it`, r.line, words.Count(strings.Count(cell, "\n"), "line"))
			}
		}
	}
	return nil
}

// findDelimiter takes the one that cuts lines from all over the first text that has any into the best table.
func findDelimiter(texts ...string) rune {
	best, bestScore := ',', 0
	for _, text := range texts {
		sample := sampleOf(text)
		for _, delimiter := range delimiters {
			if score := tableScore(sample, delimiter); score > bestScore {
				best, bestScore = delimiter, score
			}
		}
		if sample != nil {
			break
		}
	}
	return best
}

// sampleOf returns the lines of a text that are not blank or, of a long one, some that are evenly spaced.
func sampleOf(text string) (sample []string) {
	const size, fewest = 1 << 18, 20
	stride := max(1, min(len(text)/size, strings.Count(text, "\n")/fewest))
	count := 0
	for line := range strings.Lines(text) {
		if strings.TrimSpace(line) == "" {
			continue
		}
		if count%stride == 0 {
			sample = append(sample, line)
		}
		count++
	}
	return sample
}

// tableScore says how much some lines, cut at a delimiter, look like equally long rows of numbers.
func tableScore(lines []string, delimiter rune) (score int) {
	var records []record
	for _, line := range lines {
		own, _ := split(line, delimiter)
		records = append(records, own...)
	}
	width := usualWidth(records)
	for _, r := range records {
		values := r.count(func(cell string) bool { return numeric(cell) || filled(cell) && isMissing(cell) })
		if values > 0 && len(r.cells) == width && width > 1 {
			others := r.count(filled) - values
			score += max(1, 1+2*values-others)
		}
	}
	return score
}
