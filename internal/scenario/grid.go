package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"simbench/internal/text/suggest"
	"simbench/param"
)

// axis is one key of a grid or a sweep, with its values.
type axis struct {
	key    string
	count  int
	values func(i int) *node
}

var rangeParams = []param.Spec{
	{Name: "from", Kind: param.Int, Required: true, Help: "the first value"},
	{Name: "to", Kind: param.Int, Required: true, Help: "the last value"},
}

// axesOf reads a table whose values are lists, single values, or ranges written { from = 1, to = 100 }.
func axesOf(table *node) (axes []axis, err error) {
	for _, key := range table.keys {
		field := table.fields[key]
		a := axis{key, len(field.list()), func(i int) *node { return field.list()[i] }}
		if field.kind == tableNode {
			ends, err := field.parse(rangeParams)
			if err != nil {
				return nil, err
			}
			a.count, a.values = ends.Int("to")-ends.Int("from")+1, func(i int) *node {
				return &node{kind: numberNode, text: fmt.Sprint(ends.Int("from") + i), file: field.file, line: field.line}
			}
		}
		if a.count < 1 {
			return nil, field.errorf("%s has no values; give at least one", key)
		}
		if key == "" || strings.ContainsAny(key, ";=") || strings.ContainsAny(field.json(), ";") {
			return nil, field.errorf("%q: a setting's key cannot be empty or hold ; or =, nor its value ;", key)
		}
		axes = append(axes, a)
	}
	return axes, nil
}

func countPoints(axes []axis) float64 {
	count := 1.0
	for _, a := range axes {
		count *= float64(a.count)
	}
	return count
}

// cross returns one table per combination of values; the last axis varies fastest.
func cross(place *node, axes []axis) []*node {
	points := make([]*node, int(countPoints(axes)))
	for i := range points {
		points[i] = place.blank()
		stride := len(points)
		for _, a := range axes {
			stride /= a.count
			points[i].set(a.key, a.values(i/stride%a.count))
		}
	}
	return points
}

// settingOf spells a point as k=v;k=v.
func settingOf(point *node) string {
	var pairs []string
	for _, key := range point.keys {
		pairs = append(pairs, key+"="+point.fields[key].spelling())
	}
	return strings.Join(pairs, ";")
}

var reference = regexp.MustCompile(`\$[A-Za-z_][A-Za-z0-9_]*`)

// resolved returns the value with every "$key" replaced by the point's value for that key.
func (n *node) resolved(point *node) (result *node, err error) {
	copied := *n
	switch n.kind {
	case textNode:
		if n.text == "" || reference.FindString(n.text) != n.text {
			return n, nil
		}
		value := point.get(n.text[1:])
		if value == nil {
			return nil, n.errorf("%s names no key of [grid] or [[case]]; %s", n.text, suggest.Among(n.text[1:], point.keys))
		}
		copied = *value
		copied.file, copied.line = n.file, n.line
	case listNode:
		copied.items = slices.Clone(n.items)
		for i := 0; i < len(n.items) && err == nil; i++ {
			copied.items[i], err = n.items[i].resolved(point)
		}
	case tableNode:
		copied.fields = map[string]*node{}
		for i := 0; i < len(n.keys) && err == nil; i++ {
			copied.fields[n.keys[i]], err = n.fields[n.keys[i]].resolved(point)
		}
	}
	return &copied, err
}

// interpolated replaces each $key in a label that one of the tables defines. Any other $ is plain text.
func interpolated(label string, tables ...*node) string {
	return reference.ReplaceAllStringFunc(label, func(name string) string {
		for _, table := range tables {
			if value := table.get(name[1:]); value != nil {
				return value.spelling()
			}
		}
		return name
	})
}
