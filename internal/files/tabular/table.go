// Package tabular reads a table of numbers from delimited text, as R, pandas and spreadsheets write it.
package tabular

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"simbench/internal/files/textfile"
	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
	"simbench/matrix"
)

// Options say what may be left out, and settle what a file leaves ambiguous.
type Options struct {
	Exclude  []string // columns to leave out, by name
	DropRows bool     // leave out rows that are ragged or lack a number
	// DropColumns leaves out columns that lack a number or repeat a name; with DropRows, only those without any number.
	DropColumns bool
	Decimal     string // "point" or "comma"; empty detects it
	Encoding    string // empty detects it
	Headerless  bool   // the header is optional
}

// Table is a matrix with named columns.
type Table struct {
	Names  []string
	Values matrix.Dense
	Notes  []string // what was assumed or left out
}

// Read parses a file, plain or gzipped.
func Read(path string, options Options, bounds limits.Limits) (*Table, error) {
	content, err := readWithin(path, bounds)
	if err != nil {
		return nil, err
	}
	table, err := Parse(content, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i, note := range table.Notes {
		table.Notes[i] = path + ": " + note
	}
	return table, nil
}

// What parsing takes at its peak: the text and its copies, and each cell's string and value, with room to grow.
const (
	memoryPerByte = 4
	memoryPerCell = 64
)

// readWithin returns a file's bytes, unless they or their cells would be beyond the limits.
func readWithin(path string, bounds limits.Limits) ([]byte, error) {
	affordable := bounds.Memory / memoryPerByte
	content, err := textfile.Read(path, min(bounds.FileSize, affordable))
	switch {
	case errors.Is(err, textfile.ErrTooLarge) && affordable < bounds.FileSize:
		return nil, fmt.Errorf("%s holds more than %s, which cannot be read within the limit of %s of memory; "+
			"raise --max-memory, and --max-file-size if need be", path, affordable, bounds.Memory)
	case err != nil:
		return nil, err
	}
	// The separator is not known yet, and is at most as frequent as the most frequent that it could be.
	separators := 0
	for _, separator := range []byte(",;\t| ") {
		separators = max(separators, bytes.Count(content, []byte{separator}))
	}
	cells := separators + 2*max(bytes.Count(content, []byte("\n")), bytes.Count(content, []byte("\r")))
	need := memoryPerByte*float64(len(content)) + memoryPerCell*float64(cells)
	return content, bounds.CheckMemory("reading "+path, need)
}

// Find returns the column of this name or, failing that, the only one that differs from it in letter case.
func Find(names []string, name string) (int, error) {
	if j := slices.Index(names, name); j >= 0 {
		return j, nil
	}
	alike := func(other string) bool { return strings.EqualFold(other, strings.TrimSpace(name)) }
	j := slices.IndexFunc(names, alike)
	switch {
	case j < 0:
		return j, fmt.Errorf("there is no column %q; %s", name, suggest.Among(name, names))
	case slices.ContainsFunc(names[j+1:], alike):
		return j, fmt.Errorf("several columns differ from %q in letter case only; spell it exactly", name)
	}
	return j, nil
}

// Parse reads a table from a file's bytes.
func Parse(content []byte, options Options) (*Table, error) {
	text, assumed, err := textfile.Decode(content, options.Encoding)
	if err != nil {
		return nil, err
	}
	s, err := layOut(text, options)
	if err != nil {
		return nil, err
	}
	if assumed {
		s.note("not UTF-8, so read as Windows-1252; if names look wrong, give --encoding")
	}
	if err := s.exclude(options.Exclude); err != nil {
		return nil, err
	}
	if err := s.checkNames(options.DropColumns); err != nil {
		return nil, err
	}
	mark, err := s.findMark(options.Decimal)
	if err != nil {
		return nil, err
	}
	return s.convert(mark, options)
}

const (
	dropRowsAdvice    = "--drop-rows (drop_rows = true in a scenario)"
	dropColumnsAdvice = "--drop-columns (drop_columns = true in a scenario)"
)
