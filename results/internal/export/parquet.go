package export

import (
	"io"
	"slices"
	"strconv"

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

// WriteParquet writes an export with each key of the settings as a typed column. It reads the rows three times.
func WriteParquet(w io.Writer, records tables.Records) error {
	ownColumns := records.Header
	records = WithSettingColumns(records)
	types := map[string]columnType{}
	for _, name := range records.Header {
		types[name] = wholeColumn
		if slices.Contains(ownColumns, name) && slices.Contains([]string{"value", "frequency", "fpr", "tpr"}, name) {
			types[name] = realColumn
		}
	}
	for row := range records.Rows {
		for j, name := range records.Header {
			types[name] = max(types[name], typeOf(row[j]))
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
		var values parquet.Row
		for column, path := range schema.Columns() {
			name := path[0]
			values = append(values, valueOf(row[slices.Index(records.Header, name)], types[name], column))
		}
		if _, err := writer.WriteRows([]parquet.Row{values}); err != nil {
			return err
		}
	}
	return writer.Close()
}

func valueOf(field tables.Field, t columnType, column int) parquet.Value {
	switch {
	case field.IsNumber && field.Text == "":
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
