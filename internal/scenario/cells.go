package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"simbench/internal/designs"
	"simbench/internal/files/datasets"
	"simbench/param"
)

// caseSections are the keys of a [[case]] that are not settings. A data, design, coefficients or noise key
// is a section only if it is a table.
var caseSections = []string{"grid", "method", "methods", "omit"}

func isSetting(key string, value *node) bool {
	return !slices.Contains(caseSections, key) && value.kind != tableNode
}

// axesOfCase returns a case's own settings, then its grid, then the scenario's grid without the keys it has set.
func (l *loader) axesOfCase(c *node) ([]axis, error) {
	tables := c.filtered(func(key string, value *node) bool { return !isSetting(key, value) })
	if err := tables.checkKeys(slices.Concat(caseSections, designs.Sections)); err != nil {
		return nil, err
	}
	all := c.blank()
	for _, key := range c.filtered(isSetting).keys {
		all.set(key, &node{kind: listNode, items: []*node{c.fields[key]}, file: c.file, line: c.fields[key].line})
	}
	for _, owner := range []*node{c, l.root} {
		grid, err := owner.table("grid")
		if err != nil {
			return nil, err
		}
		for _, key := range grid.keys {
			all.set(key, cmp.Or(all.get(key), grid.fields[key]))
		}
	}
	return axesOf(all)
}

func (l *loader) expandCases() error {
	cases, err := l.root.tables("case")
	if err != nil {
		return err
	} else if len(cases) == 0 {
		cases = []*node{l.root.blank()}
	}
	axes, total := make([][]axis, len(cases)), 0.0
	for i, c := range cases {
		if axes[i], err = l.axesOfCase(c); err != nil {
			return err
		}
		total += countPoints(axes[i])
	}
	if total > float64(l.env.Limits.Cells) {
		return l.root.at("grid").errorf("the grid has %.0f cells, and the limit is %d; shrink it, or raise --max-cells", total, l.env.Limits.Cells)
	}
	const bytesPerCell = 16 << 10
	if err := l.env.Limits.CheckMemory(fmt.Sprintf("a grid of %.0f cells", total), total*bytesPerCell); err != nil {
		return l.root.at("grid").errorf("%w", err)
	}
	for i, c := range cases {
		for _, point := range cross(c, axes[i]) {
			cell := &Cell{Setting: settingOf(point), Spec: designs.Spec{}}
			if err = l.compileModel(cell, c, point); err == nil {
				err = l.addRows(cell, c, point)
			}
			if absent := (*datasets.AbsentError)(nil); errors.As(err, &absent) || err != nil && cell.Setting == "" {
				return err
			} else if err != nil {
				return fmt.Errorf("%w (in the cell %s)", err, cell.Setting)
			}
			l.Cells = append(l.Cells, cell)
		}
	}
	return nil
}

// section returns a section with the case's keys laid over it. A case that names a design's kind replaces the design.
func (l *loader) section(name string, c, point *node) (*node, error) {
	merged, err := l.root.table(name)
	if err != nil {
		return nil, err
	}
	if override := c.get(name); override != nil && override.kind == tableNode {
		base := merged
		merged = override.without()
		for _, key := range base.keys {
			if override.get(key) == nil && override.get("kind") == nil {
				merged.set(key, base.fields[key])
			}
		}
	}
	return merged.resolved(point)
}

func (l *loader) compileModel(cell *Cell, c, point *node) (err error) {
	sections := l.root.blank()
	for _, name := range designs.Sections {
		section, err := l.section(name, c, point)
		if err != nil {
			return err
		}
		specs := designs.Params(name, section.at("kind").text)
		if err := section.checkTypes(specs); err != nil {
			return err
		}
		cell.Spec[name] = sections.set(name, section).texts(specs)
	}
	if file := cell.Spec["design"]["file"]; file != "" {
		if cell.Spec["design"]["file"], err = filepath.Abs(l.beside(file)); err != nil {
			return err
		}
	}
	cell.Model, err = designs.Compile(cell.Spec, l.env)
	if keyed := (*param.Error)(nil); errors.As(err, &keyed) {
		name, key, _ := strings.Cut(keyed.Key, ".")
		if absent := (*datasets.AbsentError)(nil); errors.As(err, &absent) {
			return sections.at(name).at(key).errorf("%w", absent)
		}
		return sections.at(name).at(key).errorf("%w", keyed)
	}
	return err
}
