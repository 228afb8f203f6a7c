package tabular

import (
	"slices"

	"simbench/internal/text/words"
)

// turn makes a column of each row, if the options ask for that.
func (s *sheet) turn() error {
	if !s.Transpose {
		return nil
	}
	// What is excluded may be a column of the file, such as the genes' lengths, or a variable.
	s.Exclude = slices.DeleteFunc(slices.Clone(s.Exclude), func(name string) bool {
		j, err := Find(s.names, name)
		s.kept = slices.DeleteFunc(s.kept, func(k int) bool { return err == nil && k == j })
		return err == nil
	})
	names, samples := s.namesAndSamples()
	if len(samples) == 0 {
		return errNoRows
	}
	var headings []string
	turned := make([]record, len(samples))
	for i, j := range samples {
		turned[i] = record{line: i + 1, cells: s.column(j)}
		headings = append(headings, s.names[j])
	}
	s.note("took %s for samples: %s", words.Count(len(samples), "column"), someOf(headings))
	for _, r := range s.rows {
		s.columnLines = append(s.columnLines, r.line)
	}
	s.names, s.rows, s.kept = names, turned, nil
	s.headerLine, s.shortHeader = 0, false
	s.keepFilledColumns()
	if s.kept == nil {
		return errNoRows
	}
	return nil
}

// namesAndSamples parts the leading columns that describe the variables from those of the samples. The first of
// them that does not merely count the rows gives the names.
func (s *sheet) namesAndSamples() (names []string, samples []int) {
	samples = s.kept
	var unused []string
	for len(samples) > 0 && s.describesRows(samples[0]) {
		heading, labels := s.names[samples[0]], s.column(samples[0])
		samples = samples[1:]
		isIndex := counts(labels) && len(samples) > 0 && s.describesRows(samples[0])
		switch {
		case names == nil && !isIndex:
			names = labels
		case heading != "":
			unused = append(unused, heading)
		}
	}
	s.noteDropped("further column", "of labels", unused)
	if names == nil {
		names = numberedNames("x", len(s.rows))
		s.note("the rows have no names, so they are called x1, x2 and so on")
	}
	return names, samples
}

// describesRows reports whether a column holds labels, by its heading or because most of it is words.
func (s *sheet) describesRows(j int) bool {
	words := record{cells: s.column(j)}.count(isWord)
	return isLabelHeading(s.names[j]) || 2*words > len(s.rows) || j == 0 && words > 0
}
