package plots

import (
	"slices"

	"simbench/internal/text/charts"
	"simbench/internal/text/setting"
	"simbench/internal/text/words"
)

// facets says what part each key plays in a figure. No two cells ever share a point, so nothing is averaged.
type facets struct {
	x             []string // along an axis of each panel
	columns, rows []string // of panels
	within        []string // differ between the panels of a column and of a row
	moving        []string // change along with x
	constant      setting.Setting
}

// splittingKeys returns the given facets, and those other keys without which two cells would share a point.
func splittingKeys(data []datum, x, given []string) []string {
	keys, others := slices.Clone(given), varyingKeys(data)
	// A key that some cells lack cannot name them, so it comes last.
	rank := func(key string) int {
		if slices.ContainsFunc(data, func(d datum) bool { return !d.has(key) }) {
			return len(data) + countLevels(data, key)
		}
		return countLevels(data, key)
	}
	slices.SortStableFunc(others, func(a, b string) int { return rank(a) - rank(b) })
	for _, key := range others {
		if !determines(data, slices.Concat(x, keys), key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// facetsOf puts the first of the given keys across the panels, and all else that varies down them.
func facetsOf(data []datum, x, given []string) facets {
	const mostColumns = 4
	data = onePerPoint(data)
	f, all := facets{x: x}, keysOf(data)
	splitting := splittingKeys(data, x, given)
	narrow := filtered(all, func(key string) bool {
		return slices.Contains(splitting, key) && countLevels(data, key) <= mostColumns
	})
	switch {
	case len(given) > 0:
		f.columns = given[:1:1]
	case len(splitting) > 1 && narrow != nil:
		f.columns = narrow[len(narrow)-1:]
	default:
		f.columns = splitting
	}
	f.rows = filtered(splitting, func(key string) bool { return !slices.Contains(f.columns, key) })
	isSparse := 3*countLevels(data, splitting...) < 2*countLevels(data, f.columns...)*countLevels(data, f.rows...)
	if isSparse && len(given) < 2 {
		f = f.inOneBand()
	}
	for _, key := range all {
		switch {
		case slices.Contains(x, key) || slices.Contains(splitting, key):
		case countLevels(data, key) == 1:
			f.constant = append(f.constant, data[0].keys.Only(key)...)
		case determines(data, f.columns, key):
			f.columns = append(f.columns, key)
		case determines(data, f.rows, key):
			f.rows = append(f.rows, key)
		case determines(data, splitting, key):
			f.within = append(f.within, key)
		default:
			f.moving = append(f.moving, key)
		}
	}
	return f
}

func (f facets) inOneBand() facets {
	f.columns = slices.Concat(f.rows, f.columns, f.within)
	f.rows, f.within = nil, nil
	return f
}

// bands makes a panel of each facet's data.
func (p *Plotter) bands(data []datum, f facets, draw func([]datum) *charts.Panel) (bands []charts.Band) {
	columnOf := levelOf(f.columns...)
	var columns []string
	for _, group := range levels(data, f.columns...) {
		columns = append(columns, columnOf(group[0]))
	}
	for _, row := range levels(data, f.rows...) {
		band := charts.Band{Title: p.heading(row[0], f.rows), Panels: make([]*charts.Panel, len(columns))}
		for _, own := range grouped(row, columnOf) {
			panel := draw(own)
			panel.Title = p.heading(own[0], slices.Concat(f.columns, f.within))
			band.Panels[slices.Index(columns, columnOf(own[0]))] = panel
		}
		bands = append(bands, band)
	}
	return bands
}

func (p *Plotter) heading(d datum, keys []string) string {
	return p.names.Heading(d.keys.Only(keys...))
}

// context words what the figure itself does not show of the settings.
func (p *Plotter) context(f facets) string {
	var constant, moving string
	if f.constant != nil {
		constant = "Throughout, " + p.names.Heading(f.constant) + "."
	}
	if f.moving != nil {
		moving = "Along the axis, " + p.keyNames(f.moving) + words.Agree(len(f.moving), " changes", " change") + " too."
	}
	return sentences(constant, moving)
}

func (p *Plotter) keyNames(keys []string) string {
	var names []string
	for _, key := range keys {
		names = append(names, p.names.Key(key))
	}
	return words.List(names)
}

// categories is an axis with a place for each level of some keys.
type categories struct {
	*charts.Axis
	levels  []string
	levelOf func(datum) string
}

func (c categories) place(d datum) float64 { return float64(slices.Index(c.levels, c.levelOf(d))) }

// keyAxis names one key in its title and the values at its ticks. Several keys are named at each tick.
func (p *Plotter) keyAxis(data []datum, keys []string) categories {
	c := categories{Axis: &charts.Axis{}, levelOf: levelOf(keys...)}
	for _, group := range levels(data, keys...) {
		own := group[0].keys.Only(keys...)
		name := p.names.Heading(own)
		if len(keys) == 1 && len(own) == 1 {
			c.Title, name = p.names.Key(keys[0]), p.names.Value(own[0])
		}
		c.levels, c.Categories = append(c.levels, own.String()), append(c.Categories, name)
	}
	return c
}

// rowHeight is that of a named row, in points.
const rowHeight = 9.5

// rowAxis has a row for each of the data's names.
func rowAxis(data []datum, nameOf func(datum) string) categories {
	names := distinct(data, nameOf)
	return categories{&charts.Axis{Categories: names, Step: rowHeight}, names, nameOf}
}
