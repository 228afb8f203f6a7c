package layout

import (
	"slices"
	"strings"

	"simbench/internal/text/setting"
	"simbench/internal/text/tables"
)

// place says which number a record is of, as its first three columns do.
type place struct{ setting, method, metric string }

const placeColumns = 3

// divide takes what goes across out of a record's place, and returns it as the record's level.
func (c columns) divide(record []tables.Field) (rest place, level string) {
	whole := setting.Parse(record[0].Text)
	rest = place{whole.Without(c.keys...).String(), record[1].Text, record[2].Text}
	parts := []string{whole.Only(c.keys...).String()}
	if c.methods {
		parts, rest.method = append(parts, rest.method), ""
	}
	if c.metrics {
		parts, rest.metric = append(parts, rest.metric), ""
	}
	return rest, strings.TrimPrefix(strings.Join(parts, ":"), ":")
}

// down lists the parts of a place that do not go across.
func (c columns) down(p place) []string {
	switch {
	case c.methods:
		return []string{p.setting, p.metric}
	case c.metrics:
		return []string{p.setting, p.method}
	}
	return []string{p.setting, p.method, p.metric}
}

// widened gives each level its own copy of the columns of numbers, named as in mean:p=1000.
func (c columns) widened(long tables.Records) tables.Records {
	var levels []string
	var places []place
	numbers := map[place]map[string][]tables.Field{}
	for record := range long.Rows {
		rest, level := c.divide(record)
		if !slices.Contains(levels, level) {
			levels = append(levels, level)
		}
		if numbers[rest] == nil {
			places = append(places, rest)
			numbers[rest] = map[string][]tables.Field{}
		}
		numbers[rest][level] = record[placeColumns:]
	}
	header, numberNames := c.down(place{"setting", "method", "metric"}), long.Header[placeColumns:]
	for _, level := range levels {
		for _, name := range numberNames {
			header = append(header, strings.TrimSuffix(name+":"+level, ":"))
		}
	}
	absent := slices.Repeat([]tables.Field{{IsNumber: true}}, len(numberNames))
	rows := make([][]tables.Field, len(places))
	for i, p := range places {
		for _, text := range c.down(p) {
			rows[i] = append(rows[i], tables.Text(text))
		}
		for _, level := range levels {
			own, present := numbers[p][level]
			if !present {
				own = absent
			}
			rows[i] = append(rows[i], own...)
		}
	}
	return tables.Records{Header: header, Rows: slices.Values(rows)}
}
