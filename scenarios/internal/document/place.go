package document

import (
	"regexp"
	"sort"
	"strings"

	"github.com/BurntSushi/toml"
)

type file struct{ name, text string }

// place is where a value sits in its file's tree: a field or an item of its parent.
type place struct {
	file   *file
	parent *place // nil for the whole file
	key    string
	index  int // -1 for a field
	rank   int // among the file's keys, from 1
}

func (p *place) field(key string) *place { return &place{file: p.file, parent: p, key: key, index: -1} }
func (p *place) item(index int) *place   { return &place{file: p.file, parent: p, index: index} }

// line finds the first line after which the value exists. The decoder keeps positions to itself, so this bisects
// the file's beginnings; it is for errors only.
func (p *place) line() int {
	var ends []int
	end := 0
	for line := range strings.Lines(p.file.text) {
		end += len(line)
		ends = append(ends, end)
	}
	last := len(ends) - 1
	return 1 + sort.Search(max(last, 0), func(i int) bool {
		// A beginning that cannot be completed stands or falls with the next one that can.
		for _, end := range ends[i:] {
			if values, ok := decodeBeginning(p.file.text[:end]); ok {
				return p.in(values) != nil
			}
		}
		return true
	})
}

// bracketOrText matches a bracket, or a text or comment in which one would not count.
var bracketOrText = regexp.MustCompile(
	`(?s)""".*?(?:"""|$)|'''.*?(?:'''|$)|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*|[\[\]{}]`)

// closing returns the brackets that a text leaves open, as they would be closed.
func closing(text string) (brackets string) {
	for _, token := range bracketOrText.FindAllString(text, -1) {
		switch {
		case token == "[":
			brackets = "]" + brackets
		case token == "{":
			brackets = "}" + brackets
		case token == "]" || token == "}":
			brackets = strings.TrimPrefix(brackets, token)
		}
	}
	return brackets
}

// decodeBeginning completes a beginning that stops inside a value of several lines.
func decodeBeginning(text string) (map[string]any, bool) {
	brackets := closing(text)
	for _, closer := range []string{brackets, `"""` + brackets, "'''" + brackets} {
		var values map[string]any
		if _, err := toml.Decode(text+closer, &values); err == nil {
			return values, true
		}
	}
	return nil, false
}

// in returns the value at this place of a decoded tree, or nil.
func (p *place) in(root map[string]any) any {
	if p.parent == nil {
		return root
	}
	switch parent := p.parent.in(root).(type) {
	case map[string]any:
		return parent[p.key]
	case []map[string]any:
		return itemOf(parent, p.index)
	case []any:
		return itemOf(parent, p.index)
	}
	return nil
}

func itemOf[T any](items []T, index int) any {
	if index < 0 || index >= len(items) {
		return nil
	}
	return items[index]
}
