// Package tabular reads a table of numbers: from delimited text as R, pandas and spreadsheets write it, from R's own
// files, from an Excel workbook or from Parquet. Each source gives a sheet of cells, and all are then treated alike.
package tabular

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"simbench/internal/files/rdata"
	"simbench/internal/files/textfile"
	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
	"simbench/matrix"
)

// Table is a matrix with named columns.
type Table struct {
	Names  []string
	Values matrix.Dense
	Notes  []string // what was assumed or left out

	words map[string]Classes // by name, of the responses that the file gave as words
}

// Read parses a file, which may be compressed.
func Read(path string, options Options, bounds limits.Limits) (*Table, error) {
	affordable := bounds.Memory / memoryPerByte
	content, err := textfile.Read(path, min(bounds.FileSize, affordable))
	switch {
	case errors.Is(err, textfile.ErrTooLarge) && affordable < bounds.FileSize:
		return nil, fmt.Errorf("%s holds more than %s, which cannot be read within the limit of %s of memory; "+
			"raise --max-memory, and --max-file-size if need be", path, affordable, bounds.Memory)
	case err != nil:
		return nil, err
	}
	table, err := Parse(content, options, bounds)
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
	// A cell of a binary file needs a text of its own too.
	memoryPerSpeltCell = memoryPerCell + 32
)

// source is a file's expanded bytes, with the way to read them.
type source struct {
	content []byte
	Options
	bounds limits.Limits
}

// afford refuses a need for memory, beside that for the bytes, which is beyond the limit.
func (src source) afford(need float64) error {
	return src.bounds.CheckMemory("reading it", memoryPerByte*float64(len(src.content))+need)
}

// Parse reads a table from a file's expanded bytes, whose start tells their format.
func Parse(content []byte, options Options, bounds limits.Limits) (*Table, error) {
	src := source{content, options, bounds}
	read := src.text
	switch {
	case rdata.Recognises(content):
		read = src.rObjects
	case bytes.HasPrefix(content, []byte(zipMagic)):
		read = src.workbook
	case isParquet(content):
		read = src.parquet
	}
	s, err := read()
	if err != nil {
		return nil, err
	}
	for _, step := range []func() error{s.turn, s.join, s.dropRowNames, s.exclude, s.checkNames} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.dropRowNumbers()
	mark, err := s.findMark()
	if err != nil {
		return nil, err
	}
	return s.convert(mark)
}

// Find returns the column of this name or, failing that, the only one that differs from it in letter case or by a
// comment mark before it.
func Find(names []string, name string) (int, error) {
	if j := slices.Index(names, name); j >= 0 {
		return j, nil
	}
	alike := func(other string) bool { return strings.EqualFold(other, unmarked(strings.TrimSpace(name))) }
	j := slices.IndexFunc(names, alike)
	switch {
	case j < 0:
		return j, fmt.Errorf("there is no column %q; %s", name, suggest.Among(name, names))
	case slices.ContainsFunc(names[j+1:], alike):
		return j, fmt.Errorf("several columns differ from %q in letter case only; spell it exactly", name)
	}
	return j, nil
}
