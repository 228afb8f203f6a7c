package scenario

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

type nodeKind int

const (
	textNode nodeKind = iota
	numberNode
	truthNode
	listNode
	tableNode
)

func (k nodeKind) String() string {
	return [...]string{"a text", "a number", "true or false", "a list", "a table"}[k]
}

// node is a TOML value that knows where it was written. A table keeps its keys in the order of the file.
type node struct {
	kind   nodeKind
	text   string // of a scalar; numbers are in canonical form
	items  []*node
	keys   []string
	fields map[string]*node

	file string
	line int
}

// errorf returns an error at the node's place.
func (n *node) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: "+format, append([]any{n.file, n.line}, args...)...)
}

// get returns a field, or nil. It accepts a nil table.
func (n *node) get(key string) *node {
	if n == nil {
		return nil
	}
	return n.fields[key]
}

// at returns a field or, if there is none, the table itself: the nearest place at which to report an error.
func (n *node) at(key string) *node {
	if field := n.get(key); field != nil {
		return field
	}
	return n
}

func (n *node) set(key string, value *node) *node {
	if n.fields[key] == nil {
		n.keys = append(n.keys, key)
	}
	n.fields[key] = value
	return value
}

// blank returns an empty table at the node's place.
func (n *node) blank() *node {
	return &node{kind: tableNode, fields: map[string]*node{}, file: n.file, line: n.line}
}

// filtered returns a table with the fields that keep accepts.
func (n *node) filtered(keep func(key string, value *node) bool) *node {
	part := n.blank()
	for _, key := range n.keys {
		if keep(key, n.fields[key]) {
			part.set(key, n.fields[key])
		}
	}
	return part
}

func (n *node) without(keys ...string) *node {
	return n.filtered(func(key string, _ *node) bool { return !slices.Contains(keys, key) })
}

// list returns the items of a list, or else the node alone.
func (n *node) list() []*node {
	if n == nil {
		return nil
	} else if n.kind == listNode {
		return n.items
	}
	return []*node{n}
}

// table returns the field, which must be a table; a missing one is empty.
func (n *node) table(key string) (*node, error) {
	switch field := n.get(key); {
	case field == nil:
		return n.blank(), nil
	case field.kind != tableNode:
		return nil, field.errorf("%s is %s but must be a table; write [%[1]s] on a line above its keys", key, field.kind)
	default:
		return field, nil
	}
}

// tables returns the field, which must be a list of tables.
func (n *node) tables(key string) ([]*node, error) {
	for _, item := range n.get(key).list() {
		if item.kind != tableNode {
			return nil, item.errorf("%s is %s but must be a table; write [[%[1]s]] on a line above its keys", key, item.kind)
		}
	}
	return n.get(key).list(), nil
}

// spelling is a scalar's text, or JSON for anything else.
func (n *node) spelling() string {
	if n.kind < listNode {
		return n.text
	}
	return n.json()
}

func (n *node) json() string {
	quoted := func(text string) string {
		encoded, _ := json.Marshal(text) // a string always encodes
		return string(encoded)
	}
	var parts []string
	switch n.kind {
	case textNode:
		return quoted(n.text)
	case listNode:
		for _, item := range n.items {
			parts = append(parts, item.json())
		}
		return "[" + strings.Join(parts, ",") + "]"
	case tableNode:
		for _, key := range slices.Sorted(slices.Values(n.keys)) {
			parts = append(parts, quoted(key)+":"+n.fields[key].json())
		}
		return "{" + strings.Join(parts, ",") + "}"
	}
	return n.text
}

// canonicalNumber spells 1e3 as 1000 and 2.0 as 2. It reports whether the text is a number.
func canonicalNumber(text string) (string, bool) {
	if whole, err := strconv.ParseInt(text, 0, 64); err == nil {
		return strconv.FormatInt(whole, 10), true
	}
	value, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	switch {
	case err != nil || math.IsInf(value, 0) || math.IsNaN(value):
		return text, err == nil
	case value == math.Trunc(value) && math.Abs(value) < 1e15:
		return strconv.FormatInt(int64(value), 10), true
	}
	return strconv.FormatFloat(value, 'g', -1, 64), true
}

// builder turns the parser's expressions into nodes.
type builder struct {
	parser     unstable.Parser
	file       string
	lineStarts []int
}

func parseDocument(file, text string) (*node, error) {
	// Decoding first leaves the library to find every error of syntax and structure.
	if err := toml.Unmarshal([]byte(text), new(map[string]any)); err != nil {
		place := &node{file: file, line: 1}
		if decodeErr := (*toml.DecodeError)(nil); errors.As(err, &decodeErr) {
			place.line, _ = decodeErr.Position()
		}
		return nil, place.errorf("not valid TOML: %s; texts need straight quotes, and each key appears once", strings.TrimPrefix(err.Error(), "toml: "))
	}
	b := &builder{file: file, lineStarts: []int{0}}
	for i, c := range []byte(text) {
		if c == '\n' {
			b.lineStarts = append(b.lineStarts, i+1)
		}
	}
	root := (&node{file: file, line: 1}).blank()
	current := root
	for b.parser.Reset([]byte(text)); b.parser.NextExpression(); {
		switch expression := b.parser.Expression(); expression.Kind {
		case unstable.KeyValue:
			b.assign(current, expression)
		case unstable.Table, unstable.ArrayTable:
			parent, key, place := b.descend(root, expression)
			if current = parent.get(key); expression.Kind == unstable.ArrayTable {
				if current == nil {
					current = parent.set(key, &node{kind: listNode, file: file, line: place.line})
				}
				current.items = append(current.items, place)
				current = place
			} else if current == nil {
				current = parent.set(key, place)
			}
		}
	}
	return root, b.parser.Error()
}

// descend follows a dotted key up to its last part. place is an empty table at the key's line.
func (b *builder) descend(table *node, expression *unstable.Node) (parent *node, key string, place *node) {
	for parts := expression.Key(); parts.Next(); {
		line, _ := slices.BinarySearch(b.lineStarts, int(parts.Node().Raw.Offset)+1)
		key, place = string(parts.Node().Data), (&node{file: b.file, line: line}).blank()
		if parts.IsLast() {
			break
		}
		if table.get(key) == nil {
			table.set(key, place)
		}
		items := table.get(key).list()
		table = items[len(items)-1]
	}
	return table, key, place
}

func (b *builder) assign(table *node, expression *unstable.Node) {
	parent, key, place := b.descend(table, expression)
	parent.set(key, b.value(expression.Value(), place))
}

func (b *builder) value(source *unstable.Node, place *node) *node {
	n := place.blank()
	switch source.Kind {
	case unstable.InlineTable:
		for children := source.Children(); children.Next(); {
			if children.Node().Kind == unstable.KeyValue {
				b.assign(n, children.Node())
			}
		}
	case unstable.Array:
		n.kind = listNode
		for children := source.Children(); children.Next(); {
			n.items = append(n.items, b.value(children.Node(), place))
		}
	case unstable.Integer, unstable.Float:
		n.kind = numberNode
		n.text, _ = canonicalNumber(string(source.Data))
	case unstable.Bool:
		n.kind, n.text = truthNode, string(source.Data)
	default:
		n.kind, n.text = textNode, string(source.Data)
	}
	return n
}
