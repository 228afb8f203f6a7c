package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"simbench/designs"
	"simbench/internal/files/datasets"
	"simbench/internal/system/script"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// caseKeys are the keys of a [[case]] that are never settings. A key that is named as a section
// is a section only if it is a table.
var caseKeys = []string{"grid", "method", "methods", "omit"}

func isSetting(key string, value *document.Node) bool {
	return !slices.Contains(caseKeys, key) && value.Kind != document.Table
}

// expandCases makes a cell of every point of every case. A scenario without cases has one that is empty.
func (l *loader) expandCases() error {
	cases, err := l.root.Tables("case")
	if err != nil {
		return err
	}
	if len(cases) == 0 {
		cases = []*document.Node{l.root.Blank()}
	}
	axes := make([][]axis, len(cases))
	total := 0.0
	for i, c := range cases {
		axes[i], err = l.axesOfCase(c)
		if err != nil {
			return err
		}
		total += countPoints(axes[i])
	}
	if err := l.checkCellCount(total); err != nil {
		return l.root.At("grid").Errorf("%w", err)
	}
	points := make([][]*document.Node, len(cases))
	for i, c := range cases {
		points[i] = cross(c, axes[i])
	}
	if err := l.checkRowCount(cases, points); err != nil {
		return err
	}
	for i, c := range cases {
		for _, point := range points[i] {
			if err := l.addCell(c, point); err != nil {
				return err
			}
		}
	}
	return nil
}

// What a loaded cell and row take, with their part of a run's manifest and scores.
const (
	bytesPerCell = 16 << 10
	bytesPerRow  = 8 << 10
)

// rowsPerCell is the number of rows allowed for each cell that is.
const rowsPerCell = 10

// checkRowCount counts the rows of all cells, sweeps included, before any is made. Errors in the methods are left
// to be found, with their cell, when they are.
func (l *loader) checkRowCount(cases []*document.Node, points [][]*document.Node) error {
	cells, rows, most := 0.0, 0.0, 0.0
	place := l.root.At("grid")
counting:
	for i, c := range cases {
		tables, _ := l.methodsOfCase(c, true)
		for _, point := range points[i] {
			cells++
			for _, table := range tables {
				axes, err := sweepOf(table, point)
				if err != nil {
					break counting
				}
				count := countPoints(axes)
				rows += count
				if count > max(most, 1) {
					most, place = count, table.At("sweep")
				}
			}
		}
	}
	// However low the limit on cells, one of them may have a sweep of full size.
	if limit := max(rowsPerCell*float64(l.limits.Cells), 10*mostSwept); rows > limit {
		return place.Errorf("the cells have %.0f rows in all, and the limit is %.0f; "+
			"shrink the grid or the sweeps, or raise --max-cells", rows, limit)
	}
	need := cells*bytesPerCell + rows*bytesPerRow
	if err := l.limits.CheckMemory(fmt.Sprintf("a scenario with %.0f rows in all", rows), need); err != nil {
		return place.Errorf("%w", err)
	}
	return nil
}

func (l *loader) checkCellCount(cells float64) error {
	if cells > float64(l.limits.Cells) {
		return fmt.Errorf("the grid has %.0f cells, and the limit is %d; shrink it, or raise --max-cells",
			cells, l.limits.Cells)
	}
	return l.limits.CheckMemory(fmt.Sprintf("a grid of %.0f cells", cells), cells*bytesPerCell)
}

// axesOfCase returns a case's own settings, then its grid, then the scenario's grid without the keys it has set.
func (l *loader) axesOfCase(c *document.Node) ([]axis, error) {
	settings := c.Filtered(isSetting)
	if err := c.Without(settings.Keys...).CheckKeys(slices.Concat(caseKeys, designs.Sections())); err != nil {
		return nil, err
	}
	all := c.Blank()
	for _, key := range settings.Keys {
		value := settings.Get(key)
		all.Set(key, value.ListOf(value)) // one value, even if it is a list itself
	}
	for _, owner := range []*document.Node{c, l.root} {
		grid, err := owner.Table("grid")
		if err != nil {
			return nil, err
		}
		for _, key := range grid.Without(all.Keys...).Keys {
			all.Set(key, grid.Get(key))
		}
	}
	return axesOf(all)
}

func (l *loader) addCell(c, point *document.Node) error {
	cell := Cell{Setting: settingOf(point)}
	err := l.compileModel(&cell, c, point)
	if err == nil {
		l.listDataFiles(&cell)
		err = l.addRows(&cell, c, point)
	}
	_, dataAbsent := errors.AsType[*datasets.AbsentError](err)
	if err != nil && cell.Setting != "" && !dataAbsent {
		return fmt.Errorf("%w (in the cell %s)", err, cell.Setting)
	}
	l.Cells = append(l.Cells, cell)
	return err
}

// section returns a section with the case's keys laid over it. A case that names a design's kind replaces the design.
func (l *loader) section(name string, c, point *document.Node) (*document.Node, error) {
	base, err := l.root.Table(name)
	if err != nil {
		return nil, err
	}
	override := c.Get(name)
	switch {
	case override == nil || override.Kind != document.Table:
		return resolved(base, point)
	case override.Get("kind") != nil:
		return resolved(override, point)
	}
	merged := override.Without()
	for _, key := range base.Without(override.Keys...).Keys {
		merged.Set(key, base.Get(key))
	}
	return resolved(merged, point)
}

func (l *loader) compileModel(cell *Cell, c, point *document.Node) (err error) {
	cell.Spec = designs.Spec{}
	sections := l.root.Blank()
	for _, name := range designs.Sections() {
		section, err := l.section(name, c, point)
		if err != nil {
			return err
		}
		sections.Set(name, section)
		kind, read := section.At("kind").Text, l.texts
		if language := script.Language(kind); language == script.R || language == script.Python {
			read = l.scriptTexts
		}
		cell.Spec[name], err = read(section, designs.Params(name, kind))
		if err != nil {
			return err
		}
	}
	cell.Model, err = designs.Compile(cell.Spec, l.env)
	keyed, isKeyed := errors.AsType[*param.Error](err)
	if !isKeyed {
		return err
	}
	name, key, _ := strings.Cut(keyed.Key, ".")
	place := sections.At(name).At(key)
	if absent, isAbsent := errors.AsType[*datasets.AbsentError](err); isAbsent {
		return place.Errorf("%w", absent)
	}
	return place.Errorf("%w", keyed)
}

func (c *Cell) labels() (labels []string) {
	for _, row := range c.Rows {
		labels = append(labels, row.Label)
	}
	return labels
}
