package tabular

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"

	"simbench/internal/system/limits"
	"simbench/internal/text/suggest"
)

const zipMagic = "PK\x03\x04"

// recoverDamage, when deferred, turns a library's panic on a damaged file into an error.
func recoverDamage(format string, err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(format, cause)
	}
}

func damaged[T any](format string, cause T) error {
	return fmt.Errorf("this %s is damaged or cut short (%v); save or fetch it again", format, cause)
}

// workbook reads one sheet of an Excel file, with each number as it is stored and not as it is shown.
func (src source) workbook() (s *sheet, err error) {
	defer recoverDamage("workbook", &err)
	if err := src.refuseUnused("a workbook", "sheet", "header"); err != nil {
		return nil, err
	}
	size, err := src.unzippedSize()
	if err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(src.content),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: size, UnzipXMLSizeLimit: size})
	if err != nil {
		return nil, damaged("workbook", err)
	}
	defer book.Close()
	s = &sheet{Options: src.Options, lineNoun: "row"}
	names := book.GetSheetList()
	tried := names
	if src.Sheet != "" {
		j, err := Find(names, src.Sheet)
		if err != nil {
			return nil, fmt.Errorf("there is no sheet %q; %s", src.Sheet, suggest.Among(src.Sheet, names))
		}
		tried = names[j : j+1]
	}
	for _, name := range tried {
		records, err := src.recordsOf(book, name)
		if err != nil {
			return nil, err
		}
		if records == nil {
			continue
		}
		if len(tried) > 1 {
			s.note("read the sheet %s, of %s; %s names another", name, someOf(names), s.Use.spell("sheet", "NAME"))
		}
		return s, s.layOutSheet(records, name, len(names) > 1)
	}
	return nil, errNoRows
}

func (s *sheet) layOutSheet(records []record, name string, oneOfSeveral bool) error {
	var empty []int
	for k := 1; k < len(records); k++ {
		for line := records[k-1].line + 1; line < records[k].line && records[k-1].count(numeric) > 0; line++ {
			empty = append(empty, line)
		}
	}
	s.noteEmpty(records, empty)
	err := s.layOut(records)
	if err != nil && oneOfSeveral {
		return fmt.Errorf("in the sheet %s (%s names another): %w", name, s.Use.spell("sheet", "NAME"), err)
	}
	return err
}

// unzippedSize refuses an archive that is no workbook, or that expands beyond the limits.
func (src source) unzippedSize() (int64, error) {
	archive, err := zip.NewReader(bytes.NewReader(src.content), int64(len(src.content)))
	if err != nil {
		return 0, damaged("workbook", err)
	}
	size, isWorkbook := 0.0, false
	for _, file := range archive.File {
		size += float64(file.UncompressedSize64)
		isWorkbook = isWorkbook || file.Name == "xl/workbook.xml"
	}
	switch {
	case !isWorkbook:
		return 0, errors.New(
			"this is a zip archive, or a spreadsheet other than .xlsx; unpack it, or save it as .xlsx or CSV")
	case limits.Bytes(size) > src.bounds.FileSize:
		return 0, fmt.Errorf("it expands to more than the limit of %s; raise --max-file-size if that is intended",
			src.bounds.FileSize)
	}
	return int64(size) + 1, src.afford(memoryPerByte * size)
}

// recordsOf returns a sheet's rows that are not empty, all equally wide and from its first column that is used.
func (src source) recordsOf(book *excelize.File, name string) (records []record, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, damaged("workbook", err)
	}
	defer rows.Close()
	first, width := excelize.MaxColumns, 0
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damaged("workbook", err)
		}
		for j, cell := range cells {
			cells[j] = tidy(cell)
		}
		if start := slices.IndexFunc(cells, filled); start >= 0 {
			records = append(records, record{line, cells})
			first, width = min(first, start), max(width, len(cells))
		}
		if err := src.afford(memoryPerSpeltCell * float64(width) * float64(len(records))); err != nil {
			return nil, err
		}
	}
	for i, r := range records {
		records[i].cells = append(r.cells, make([]string, width-len(r.cells))...)
	}
	hideDates(book, name, records)
	for i, r := range records {
		records[i].cells = r.cells[first:]
	}
	return records, nil
}

// hideDates keeps the dates below the first row from passing for numbers.
func hideDates(book *excelize.File, name string, records []record) {
	showsDate := map[int]bool{} // by style
	for _, r := range records[min(1, len(records)):] {
		for j, cell := range r.cells {
			if !numeric(cell) {
				continue
			}
			place, _ := excelize.CoordinatesToCellName(j+1, r.line) // they are the sheet's own
			style, _ := book.GetCellStyle(name, place)              // without one, it has the general format
			if _, known := showsDate[style]; !known {
				showsDate[style] = isDate(book, style)
			}
			if showsDate[style] {
				r.cells[j] = aDate
			}
		}
	}
}

var (
	literalInFormat = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
	dateInFormat    = regexp.MustCompile(`(?i)[dy]|mmm|h+:|m:s`)
)

func isDate(book *excelize.File, id int) bool {
	style, err := book.GetStyle(id)
	switch {
	case err != nil:
		return false
	case style.CustomNumFmt != nil:
		return dateInFormat.MatchString(literalInFormat.ReplaceAllString(*style.CustomNumFmt, ""))
	}
	const firstDate, lastDate, firstTime, lastTime = 14, 22, 45, 47 // the built-in formats
	return style.NumFmt >= firstDate && style.NumFmt <= lastDate || style.NumFmt >= firstTime && style.NumFmt <= lastTime
}
