package tabular

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// pandasIndex is the column in which pandas keeps an index without a name.
const pandasIndex = "__index_level_0__"

func isParquet(content []byte) bool {
	const magic = "PAR1"
	// A text may start with these letters too, but holds no zero byte.
	return bytes.HasPrefix(content, []byte(magic)) && bytes.Contains(content, []byte{0})
}

// parquet reads a Parquet file's columns. A nested one holds no numbers.
func (src source) parquet() (s *sheet, err error) {
	const noun = "Parquet file"
	defer recoverDamage(noun, &err)
	if err := src.refuseUnused("a " + noun); err != nil {
		return nil, err
	}
	file, err := parquet.OpenFile(bytes.NewReader(src.content), int64(len(src.content)),
		parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(noun, err)
	}
	fields, rows := file.Root().Columns(), int(file.NumRows())
	if err := src.afford(memoryPerSpeltCell * float64(rows) * float64(max(len(fields), 1))); err != nil {
		return nil, err
	}
	var columns []column
	for _, field := range fields {
		cells, err := cellsOfField(field, rows)
		if err != nil {
			return nil, damaged(noun, err)
		}
		columns = append(columns, column{field.Name(), cells})
	}
	return sheetOf(withIndexFirst(columns, file, src.Options), src.Options)
}

// withIndexFirst moves the index of a pandas table to the front, as the names of its rows.
func withIndexFirst(columns []column, file *parquet.File, options Options) []column {
	var about struct {
		Index []json.RawMessage `json:"index_columns"` // a name, or the description of a range
	}
	text, _ := file.Lookup("pandas")
	_ = json.Unmarshal([]byte(text), &about) // other programs write none
	var name string
	if len(about.Index) != 1 || json.Unmarshal(about.Index[0], &name) != nil || slices.Contains(options.Responses, name) {
		return columns
	}
	j := slices.IndexFunc(columns, func(c column) bool { return c.name == name })
	if j < 0 {
		return columns
	}
	return slices.Concat([]column{{"", columns[j].cells}}, columns[:j], columns[j+1:])
}

func cellsOfField(field *parquet.Column, rows int) (cells []string, err error) {
	if !field.Leaf() || field.Repeated() {
		return slices.Repeat([]string{"(a list)"}, rows), nil
	}
	pages := field.Pages()
	defer pages.Close()
	spell := spellerOf(field.Type())
	values := make([]parquet.Value, min(rows+1, 1024))
	for len(cells) <= rows {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		for reader := page.Values(); err == nil && len(cells) <= rows; {
			var count int
			count, err = reader.ReadValues(values)
			for _, value := range values[:count] {
				cells = append(cells, spell(value))
			}
		}
		parquet.Release(page)
	}
	if len(cells) != rows {
		return nil, fmt.Errorf("the column %s has %d of %d values", field.Name(), len(cells), rows)
	}
	return cells, nil
}

// spellerOf returns the function that spells the values of a type exactly.
func spellerOf(t parquet.Type) func(parquet.Value) string {
	var isDate, isDecimal, unsigned bool
	var scale int32
	switch logical := cmp.Or(t.LogicalType(), &format.LogicalType{}).Value.(type) {
	case *format.DateType, *format.TimeType, *format.TimestampType:
		isDate = true
	case *format.DecimalType:
		isDecimal, scale = true, logical.Scale
	case *format.IntType:
		unsigned = !logical.IsSigned
	}
	return func(v parquet.Value) string {
		switch {
		case v.IsNull():
			return ""
		case isDate || t.Kind() == parquet.Int96:
			return aDate
		case scale != 0:
			return fmt.Sprintf("%se%d", wholeOf(v, false), -scale)
		case isDecimal || t.Kind() == parquet.Int32 || t.Kind() == parquet.Int64:
			return wholeOf(v, unsigned)
		case t.Kind() == parquet.Boolean:
			return strings.ToUpper(strconv.FormatBool(v.Boolean()))
		case t.Kind() == parquet.Float:
			return spellNumber(float64(v.Float()))
		case t.Kind() == parquet.Double:
			return spellNumber(v.Double())
		case t.Kind() == parquet.ByteArray:
			return strings.ToValidUTF8(string(v.ByteArray()), "?")
		}
		return "(binary)"
	}
}

// wholeOf spells an integer, which a decimal may keep as bytes in two's complement.
func wholeOf(v parquet.Value, unsigned bool) string {
	switch {
	case v.Kind() == parquet.Int32 && unsigned:
		return fmt.Sprint(v.Uint32())
	case v.Kind() == parquet.Int32:
		return fmt.Sprint(v.Int32())
	case v.Kind() == parquet.Int64 && unsigned:
		return fmt.Sprint(v.Uint64())
	case v.Kind() == parquet.Int64:
		return fmt.Sprint(v.Int64())
	}
	content := v.ByteArray()
	whole := new(big.Int).SetBytes(content)
	if len(content) > 0 && content[0] >= 0x80 {
		whole.Sub(whole, new(big.Int).Lsh(big.NewInt(1), uint(8*len(content))))
	}
	return whole.String()
}
