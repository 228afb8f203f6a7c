// Package document is a TOML file as a tree that keeps the order of its keys, and can say where each was written.
package document

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/text/setting"
)

// Kind is the type of a value.
type Kind int

// The kinds. Dates and times count as text.
const (
	Text Kind = iota
	Number
	Truth
	List
	Table
)

func (k Kind) String() string {
	return [...]string{"a text", "a number", "true or false", "a list", "a table"}[k]
}

// Node is a TOML value. Nodes are shared, so only one that has just been made may be changed.
type Node struct {
	Kind  Kind
	Text  string   // of a scalar; a number is in canonical form, in which 1e3 is 1000 and 2.0 is 2
	Items []*Node  // of a list
	Keys  []string // of a table, in the order of the file

	isFloat bool // the number was written as one
	fields  map[string]*Node
	place   *place
}

// Errorf returns an error that starts with the node's file and line.
func (n *Node) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", n.place.file.name, n.place.line(), fmt.Errorf(format, args...))
}

// Get returns a field, or nil. It accepts a nil table.
func (n *Node) Get(key string) *Node {
	if n == nil {
		return nil
	}
	return n.fields[key]
}

// At returns a field or, if there is none, the table itself: the nearest place at which to report an error.
func (n *Node) At(key string) *Node {
	if field := n.Get(key); field != nil {
		return field
	}
	return n
}

// Set adds or replaces a field.
func (n *Node) Set(key string, value *Node) {
	if n.fields[key] == nil {
		n.Keys = append(n.Keys, key)
	}
	n.fields[key] = value
}

// Blank returns an empty table at the node's place.
func (n *Node) Blank() *Node { return &Node{Kind: Table, fields: map[string]*Node{}, place: n.place} }

// ListOf returns a list at the node's place.
func (n *Node) ListOf(items ...*Node) *Node { return &Node{Kind: List, Items: items, place: n.place} }

// TextOf returns a text at the node's place.
func (n *Node) TextOf(text string) *Node { return &Node{Kind: Text, Text: text, place: n.place} }

// Whole returns a whole number at the node's place.
func (n *Node) Whole(value int) *Node {
	return &Node{Kind: Number, Text: strconv.Itoa(value), place: n.place}
}

// Real returns a float at the node's place.
func (n *Node) Real(value float64) *Node {
	return &Node{Kind: Number, Text: setting.CanonicalFloat(value), isFloat: true, place: n.place}
}

// MovedTo returns the same value at another node's place.
func (n *Node) MovedTo(other *Node) *Node {
	moved := *n
	moved.place = other.place
	return &moved
}

// Filtered returns a new table with the fields that keep accepts.
func (n *Node) Filtered(keep func(key string, value *Node) bool) *Node {
	part := n.Blank()
	for _, key := range n.Keys {
		if keep(key, n.fields[key]) {
			part.Set(key, n.fields[key])
		}
	}
	return part
}

// Only returns a new table with those of the given keys that it has.
func (n *Node) Only(keys ...string) *Node {
	return n.Filtered(func(key string, _ *Node) bool { return slices.Contains(keys, key) })
}

// Without returns a new table with all other keys.
func (n *Node) Without(keys ...string) *Node {
	return n.Filtered(func(key string, _ *Node) bool { return !slices.Contains(keys, key) })
}

// List returns the items of a list, or else the node alone. It accepts nil.
func (n *Node) List() []*Node {
	switch {
	case n == nil:
		return nil
	case n.Kind == List:
		return n.Items
	}
	return []*Node{n}
}

// Table returns a field that must be a table. A missing one is empty.
func (n *Node) Table(key string) (*Node, error) {
	field := n.Get(key)
	switch {
	case field == nil:
		return n.Blank(), nil
	case field.Kind != Table:
		return nil, field.Errorf("%s is %s but must be a table; write [%[1]s] on a line above its keys", key, field.Kind)
	}
	return field, nil
}

// Tables returns a field that must be a list of tables.
func (n *Node) Tables(key string) ([]*Node, error) {
	items := n.Get(key).List()
	for _, item := range items {
		if item.Kind != Table {
			return nil, item.Errorf(
				"%s is %s but must be a table; write [[%[1]s]] on a line above its keys", key, item.Kind)
		}
	}
	return items, nil
}

// Spelling is a scalar's text, or JSON for anything else.
func (n *Node) Spelling() string {
	if n.Kind == List || n.Kind == Table {
		return n.JSON()
	}
	return n.Text
}

// JSON spells the value with its numbers in canonical form and its keys sorted.
func (n *Node) JSON() string { return n.json(func(number *Node) string { return number.Text }) }

// TypedJSON is JSON in which a float stays one, as 1.0, for a program that tells the two apart.
func (n *Node) TypedJSON() string { return n.json((*Node).typedNumber) }

func (n *Node) typedNumber() string {
	if n.isFloat && strings.Trim(n.Text, "-0123456789") == "" {
		return n.Text + ".0"
	}
	return n.Text
}

func (n *Node) json(number func(*Node) string) string {
	var parts []string
	switch n.Kind {
	case Text:
		return quoted(n.Text)
	case Number:
		return number(n)
	case List:
		for _, item := range n.Items {
			parts = append(parts, item.json(number))
		}
		return "[" + strings.Join(parts, ",") + "]"
	case Table:
		for _, key := range slices.Sorted(slices.Values(n.Keys)) {
			parts = append(parts, quoted(key)+":"+n.fields[key].json(number))
		}
		return "{" + strings.Join(parts, ",") + "}"
	}
	return n.Text
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text) // a string always encodes
	return string(encoded)
}
