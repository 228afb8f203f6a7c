// Package rdata reads the objects that R's saveRDS and save write, once they are expanded.
//
// It keeps vectors, lists and attributes, and passes over functions, environments and the like. The format is that of
// "R Internals", section 1.8, in its versions 2 and 3.
package rdata

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
)

// Kind is the type of an object, as far as a table can use it.
type Kind int

// The kinds.
const (
	Other Kind = iota
	Logical
	Integer
	Real
	Text
	List
)

// Object is an R value. A nil one is NULL.
type Object struct {
	Kind    Kind
	Numbers []float64 // of a logical, integer or real vector; NaN for NA
	Texts   []string  // empty for NA
	Items   []*Object

	tags       []string // of the items of a pairlist
	attributes *Object  // a pairlist
}

// Attribute returns the attribute of this name, or nil.
func (o *Object) Attribute(name string) *Object {
	if o == nil || o.attributes == nil {
		return nil
	}
	if i := slices.Index(o.attributes.tags, name); i >= 0 {
		return o.attributes.Items[i]
	}
	return nil
}

// Strings returns the texts of a character vector. Anything else has none.
func (o *Object) Strings() []string {
	if o == nil || o.Kind != Text {
		return nil
	}
	return o.Texts
}

// Inherits reports whether one of the object's classes is among the given ones.
func (o *Object) Inherits(classes ...string) bool {
	return slices.ContainsFunc(o.Attribute("class").Strings(), func(c string) bool { return slices.Contains(classes, c) })
}

// Len is the length of a vector or a list.
func (o *Object) Len() int {
	if o == nil || o.Kind == Other {
		return 0
	}
	return len(o.Numbers) + len(o.Texts) + len(o.Items)
}

// Named is an object of a workspace. That of an RDS file has no name.
type Named struct {
	Name string
	*Object
}

// workspaceMark is the length of the line, such as RDX3, with which save starts.
const workspaceMark = len("RDX3\n")

func isWorkspace(content []byte) bool {
	return len(content) > workspaceMark && bytes.HasPrefix(content, []byte("RD")) && content[4] == '\n' &&
		bytes.ContainsAny(content[2:3], "XBA") && bytes.ContainsAny(content[3:4], "23")
}

// Recognises reports whether some bytes start as R's files do.
func Recognises(content []byte) bool {
	if isWorkspace(content) {
		content = content[workspaceMark:]
	}
	starts := []string{"X\n\x00\x00\x00", "B\n\x02\x00", "B\n\x03\x00", "A\n2\n1318", "A\n3\n26"}
	return slices.ContainsFunc(starts, func(start string) bool { return bytes.HasPrefix(content, []byte(start)) })
}

// The errors of Read.
var (
	ErrDamaged  = errors.New("this R data file is damaged or cut short; save or fetch it again")
	ErrTooLarge = errors.New("it holds too many values")
)

// Read returns a file's objects. It refuses more than so many values in all.
func Read(content []byte, mostValues int) ([]Named, error) {
	workspace := isWorkspace(content)
	if workspace {
		content = content[workspaceMark:]
	}
	d := &decoder{rest: content, order: binary.BigEndian, allowed: mostValues}
	switch string(d.take(2)) {
	case "A\n":
		return nil, errors.New("this R data file was saved with ascii = TRUE; save it without that")
	case "B\n":
		d.order = binary.LittleEndian
	}
	version := d.integer()
	d.take(8) // the versions of R that wrote it, and that can read it
	if version == 3 {
		d.take(d.length()) // the native encoding
	}
	d.require(version == 2 || version == 3)
	root := d.object()
	switch {
	case d.err != nil:
		return nil, d.err
	case !workspace:
		return []Named{{Object: root}}, nil
	case root == nil:
		return nil, nil
	}
	objects := make([]Named, len(root.tags))
	for i, name := range root.tags {
		objects[i] = Named{name, root.Items[i]}
	}
	return objects, nil
}
