package scenarios

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"simbench/scenarios/internal/document"
)

// mostSwept is the number of rows that one sweep may make.
const mostSwept = 10_000

// sweepOf returns the axes of a method's sweep. One over a script's own parameter has a key such as params.k.
func sweepOf(table methodTable, point *document.Node) ([]axis, error) {
	sweep, err := resolved(cmp.Or(table.Get("sweep"), table.Blank()), point)
	if err != nil {
		return nil, err
	}
	flat := sweep.Blank()
	for _, key := range sweep.Keys {
		if key == "params" {
			flatten(flat, key, sweep.Get(key))
		} else {
			flat.Set(key, sweep.Get(key))
		}
	}
	axes, err := axesOf(flat)
	if rows := countPoints(axes); rows > mostSwept {
		return nil, sweep.Errorf("sweep: %.0f rows are more than a table can have (%d); use [grid]", rows, mostSwept)
	}
	return axes, err
}

// flatten sets the lists and the ranges under a key in a table, by their dotted keys.
func flatten(flat *document.Node, key string, value *document.Node) {
	isRange := key != "params" && value.Get("from") != nil && value.Get("from").Kind == document.Number
	if value.Kind != document.Table || isRange || value.Keys == nil {
		flat.Set(key, value)
		return
	}
	for _, inner := range value.Keys {
		flatten(flat, key+"."+inner, value.Get(inner))
	}
}

// withSwept returns a table with a value at a dotted key, or nil if it has one there already.
func withSwept(table *document.Node, key string, value *document.Node) *document.Node {
	outer, inner, dotted := strings.Cut(key, ".")
	present := table.Get(outer)
	switch {
	case present != nil && (!dotted || present.Kind != document.Table):
		return nil
	case dotted:
		value = withSwept(cmp.Or(present, table.Blank()), inner, value)
	}
	if value == nil {
		return nil
	}
	extended := table.Without()
	extended.Set(outer, value)
	return extended
}

// shortName is what a label calls a swept key: k for params.k, unless another key ends alike.
func shortName(key string, swept []string) string {
	last := func(key string) string { return key[strings.LastIndex(key, ".")+1:] }
	if slices.ContainsFunc(swept, func(other string) bool { return other != key && last(other) == last(key) }) {
		return key
	}
	return last(key)
}

// labelled fills the swept values into a label, as $k or $params.k, and adds those that it does not name.
func labelled(label string, swept, point *document.Node) string {
	var unnamed []string
	named := swept.Blank()
	for _, key := range swept.Keys {
		name := shortName(key, swept.Keys)
		named.Set(key, swept.Get(key))
		named.Set(name, swept.Get(key))
		if !refersTo(label, key) && !refersTo(label, name) {
			unnamed = append(unnamed, name+"="+swept.Get(key).Spelling())
		}
	}
	label = interpolated(label, named, point)
	if unnamed != nil {
		label += "(" + strings.Join(unnamed, ", ") + ")"
	}
	return label
}

// dottedReference also takes in the words after dots, which may be a part of the key or plain text.
var dottedReference = regexp.MustCompile(reference.String() + `(\.[A-Za-z0-9_]+)*`)

func refersTo(label, key string) bool {
	return slices.ContainsFunc(dottedReference.FindAllString(label, -1), func(found string) bool {
		return strings.HasPrefix(found+".", "$"+key+".")
	})
}

// interpolated replaces each $key in a label that one of the tables defines. Any other $ is plain text.
func interpolated(label string, tables ...*document.Node) string {
	return dottedReference.ReplaceAllStringFunc(label, func(found string) string {
		for end := len(found); end > 0; end = strings.LastIndex(found[:end], ".") {
			for _, table := range tables {
				if value := table.Get(found[1:end]); value != nil {
					return value.Spelling() + found[end:]
				}
			}
		}
		return found
	})
}
