package export

import (
	"math"
	"slices"

	"simbench/internal/text/setting"
	"simbench/internal/text/tables"
)

// WithSettingColumns adds a column for each key of the column setting. A key that is already a column's name gets
// the prefix setting_. It reads the rows once to find the keys.
func WithSettingColumns(records tables.Records) tables.Records {
	at := slices.Index(records.Header, "setting")
	parsed := map[string]setting.Setting{}
	var settings []setting.Setting
	for row := range records.Rows {
		text := row[at].Text
		if _, seen := parsed[text]; !seen {
			parsed[text] = setting.Parse(text)
			settings = append(settings, parsed[text])
		}
	}
	keys, header := setting.Keys(settings), slices.Clone(records.Header)
	for _, name := range keys {
		for slices.Contains(header, name) {
			name = "setting_" + name
		}
		header = append(header, name)
	}
	return tables.Records{Header: header, Rows: func(yield yielder) {
		for row := range records.Rows {
			own := parsed[row[at].Text]
			row = slices.Clip(row)
			for _, key := range keys {
				row = append(row, fieldOf(own, key))
			}
			if !yield(row) {
				return
			}
		}
	}}
}

func fieldOf(s setting.Setting, key string) tables.Field {
	value, present := s.Value(key)
	number, isNumber := setting.Number(value)
	return tables.Field{Text: value, IsNumber: !present || isNumber && !math.IsInf(number, 0)}
}
