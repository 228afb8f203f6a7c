package export

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"simbench/internal/text/tables"
)

// columnType is the narrowest type that holds every value seen.
type columnType int

const (
	wholeColumn columnType = iota
	realColumn
	textColumn
)

func typeOf(f tables.Field) columnType {
	_, wholeErr := strconv.ParseInt(f.Text, 10, 64)
	switch {
	case !f.IsNumber:
		return textColumn
	case wholeErr == nil || f.Text == "":
		return wholeColumn
	}
	return realColumn
}

func (t columnType) node() parquet.Node {
	switch t {
	case wholeColumn:
		return parquet.Int(64)
	case realColumn:
		return parquet.Leaf(parquet.DoubleType)
	}
	return parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
}

// isNumber reports whether a setting's value is spelt as a scenario spells numbers. Others, such as 007, 1.10 or 1e3,
// were written as text, and would lose something as a number.
func isNumber(value string) bool {
	if whole, err := strconv.ParseInt(value, 10, 64); err == nil {
		return strconv.FormatInt(whole, 10) == value
	}
	real, err := strconv.ParseFloat(value, 64)
	return err == nil && !math.IsNaN(real) && strconv.FormatFloat(real, 'g', -1, 64) == value
}

// named returns a row's fields by column, with one more for each key of its setting.
// A key that is already a column's name gets the prefix setting_.
func named(header []string, row []tables.Field) map[string]tables.Field {
	fields := make(map[string]tables.Field, len(row))
	for j, field := range row {
		fields[header[j]] = field
	}
	for pair := range strings.SplitSeq(row[0].Text, ";") {
		if key, value, ok := strings.Cut(pair, "="); ok {
			if slices.Contains(header, key) {
				key = "setting_" + key
			}
			fields[key] = tables.Field{Text: value, IsNumber: isNumber(value)}
		}
	}
	return fields
}

// WriteParquet writes an export with each key of the settings as a typed column. It reads the rows twice.
func WriteParquet(w io.Writer, records tables.Records) error {
	types := map[string]columnType{}
	for _, name := range records.Header {
		types[name] = wholeColumn
		if slices.Contains([]string{"value", "frequency", "fpr", "tpr"}, name) {
			types[name] = realColumn
		}
	}
	for row := range records.Rows {
		for name, field := range named(records.Header, row) {
			types[name] = max(types[name], typeOf(field))
		}
	}
	group := parquet.Group{}
	for name, t := range types {
		group[name] = parquet.Optional(t.node())
	}
	schema := parquet.NewSchema("simbench", group)
	writer := parquet.NewWriter(w, schema,
		parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(1<<18), parquet.DataPageVersion(1))
	for row := range records.Rows {
		fields, values := named(records.Header, row), parquet.Row{}
		for column, path := range schema.Columns() {
			values = append(values, valueOf(fields, path[0], types[path[0]], column))
		}
		if _, err := writer.WriteRows([]parquet.Row{values}); err != nil {
			return err
		}
	}
	return writer.Close()
}

func valueOf(fields map[string]tables.Field, name string, t columnType, column int) parquet.Value {
	field, present := fields[name]
	switch {
	case !present || field.IsNumber && field.Text == "":
		return parquet.NullValue().Level(0, 0, column)
	case t == wholeColumn:
		whole, _ := strconv.ParseInt(field.Text, 10, 64) // typeOf has parsed both
		return parquet.Int64Value(whole).Level(0, 1, column)
	case t == realColumn:
		number, _ := strconv.ParseFloat(field.Text, 64)
		return parquet.DoubleValue(number).Level(0, 1, column)
	}
	return parquet.ByteArrayValue([]byte(field.Text)).Level(0, 1, column)
}
