package tabular

import (
	"fmt"
	"slices"
	"strings"

	"simbench/internal/text/words"
)

// commentMarks start a remark in the files of numpy and R, MATLAB, the Gene Expression Omnibus and others.
var commentMarks = []string{"#", "%", "!", "//"}

func isMarked(line string) bool {
	line = strings.TrimLeft(line, " ")
	return slices.ContainsFunc(commentMarks, func(mark string) bool { return strings.HasPrefix(line, mark) })
}

// unmarked returns a heading without the comment mark before it. %fat is a name.
func unmarked(heading string) string {
	for _, mark := range commentMarks {
		rest, found := strings.CutPrefix(heading, mark)
		if found && (mark == "#" || rest == "" || rest[0] == ' ') {
			return strings.TrimLeft(rest, mark+" ")
		}
	}
	return heading
}

// markedLine is one that starts with a comment mark. It may yet be the header, or a row.
type markedLine struct {
	number int
	text   string
}

// withoutComments returns a text with its marked lines blank, and those lines.
func withoutComments(text string) (bare string, marked []markedLine) {
	var kept strings.Builder
	number, quoted := 0, false
	for line := range strings.Lines(text) {
		number++
		if !quoted && isMarked(line) {
			marked = append(marked, markedLine{number, strings.TrimSpace(line)})
			line = "\n"
		}
		kept.WriteString(line)
		quoted = quoted != (strings.Count(line, `"`)%2 == 1)
	}
	return kept.String(), marked
}

// restore returns the records with those marked lines that belong to the table: its header, if it has no other, and
// rows that only happen to start with a mark. It reports the others.
func (s *sheet) restore(records []record, marked []markedLine) []record {
	width := usualWidth(records)
	header := s.markedHeader(records, marked, width)
	// An identifier such as #12 makes sense only in a column of text.
	labelled := len(records) < 2 || isWord(records[len(records)-1].cells[0])
	var skipped, kept []string
	all := slices.Clip(records)
	for _, line := range marked {
		r := line.record(line.text, s.delimiter)
		isBelow := len(records) == 0 || line.number > records[0].line
		looksLikeRow := (len(r.cells) == width || len(records) < 2) && 2*r.count(numeric) >= max(len(r.cells)-1, 1)
		switch {
		case line.number == header.line:
			all = append(all, header)
			s.note("took the comment at line %d for the header: %s", header.line, someOf(header.cells))
		case isSheetError(r.cells[0]) || isBelow && labelled && looksLikeRow:
			all, kept = append(all, r), append(kept, fmt.Sprint(line.number))
		default:
			skipped = append(skipped, fmt.Sprint(line.number))
		}
	}
	if kept != nil {
		s.note("took %s with a comment mark for data: %s", words.Count(len(kept), "line"), someOf(kept))
	}
	if skipped != nil {
		s.note("skipped %s, %s: %s",
			words.Count(len(skipped), "comment"), s.atLines(skipped), someOf(skipped))
	}
	slices.SortFunc(all, func(a, b record) int { return a.line - b.line })
	return all
}

func (l markedLine) record(text string, delimiter rune) record {
	records, _ := split(text, delimiter)
	if records == nil {
		return record{l.number, []string{""}}
	}
	return record{l.number, records[0].cells}
}

// markedHeader returns the last marked line above the data that could name its columns, or the first that names
// a response; unless another line is the header.
func (s *sheet) markedHeader(records []record, marked []markedLine, width int) (header record) {
	if len(records) == 0 || s.Header == "no" || !isLikeData(records[0], records[1:]) {
		return header
	}
	for _, line := range marked {
		r := line.record(unmarked(line.text), s.delimiter)
		fits := len(r.cells) == width || len(r.cells) == len(records[0].cells)
		if line.number < records[0].line && fits && !isSheetError(line.text) && !isLikeData(r, records) {
			header = r
			if slices.ContainsFunc(s.Responses, func(name string) bool { return slices.Contains(r.cells, name) }) {
				break
			}
		}
	}
	return header
}

// isSheetError reports whether a text starts with what a spreadsheet shows for a failed formula.
func isSheetError(text string) bool {
	errors := []string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}
	return slices.ContainsFunc(errors, func(e string) bool { return strings.HasPrefix(text, e) })
}
