package scenarios

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"

	"simbench/methods"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// Text returns a scenario, by path or catalogue name, with its included files written out, so that a copy of it
// stands alone. It needs no data set, and does not check the scenario.
func Text(name string) (string, error) {
	s, err := reader{}.open(name)
	if err != nil {
		return "", err
	}
	included, err := s.included()
	if err != nil {
		return "", err
	}
	return s.standalone(included)
}

var seedStatement = regexp.MustCompile(`(?m)^[ \t]*seed[ \t]*=.*\n?`)

// WithSeed returns a scenario's text with a seed in place of its own.
func WithSeed(text string, seed uint64) string {
	root, err := document.Decode("", text)
	if err != nil {
		return text
	}
	own := root.Get("seed")
	if own == nil && seed == 1 || own != nil && own.Text == fmt.Sprint(seed) {
		return text
	}
	if place := seedStatement.FindStringIndex(text); own != nil && place != nil {
		text = text[:place[0]] + text[place[1]:] // the top level comes first
	}
	return fmt.Sprintf("seed = %d\n%s", seed, text)
}

// includable are the keys that have an effect in an included or joined file. A title there is only a remark.
var includable = []string{"method", "bound", "gate", "title"}

// included returns the files that the source includes.
func (s source) included() (sources []source, err error) {
	for _, item := range s.root.Get("include").List() {
		var other source
		if s.catalogue {
			other, err = openCatalogue(path.Join(path.Dir(s.path), item.Text))
		} else {
			other, err = s.reader.openFile(s.beside(item.Text))
		}
		if err != nil {
			return nil, item.Errorf("include: %w", err)
		}
		if err := other.checkIsPart(); err != nil {
			return nil, err
		}
		if ignored := other.root.Without(includable...); ignored.Keys != nil {
			key := ignored.Keys[0]
			return nil, ignored.Get(key).Errorf("%s: an included file gives only methods, bounds and [gate]; "+
				"move this key to %s", key, s.path)
		}
		sources = append(sources, other)
	}
	return sources, nil
}

// checkIsPart refuses what no included or joined file may hold.
func (s source) checkIsPart() error {
	if include := s.root.Get("include"); include != nil {
		return include.Errorf("include: a file of methods cannot include others; name them beside it")
	}
	return s.root.CheckKeys(allKeys)
}

var includeStatement = regexp.MustCompile(`(?m)^[ \t]*include[ \t]*=[ \t]*(\[[^\]]*\])?.*\n?`)

var publishedStatement = regexp.MustCompile(`(?m)^published = .*\n`)

// standalone returns the text with the included files written out. It keeps the comments by joining the texts,
// unless that would mean something else.
func (s source) standalone(included []source) (string, error) {
	text, whole := s.text, s.root.Without("include")
	if s.catalogue { // whose figures a copy could not find
		text, whole = publishedStatement.ReplaceAllString(text, ""), whole.Without("published")
	}
	if s.root.Get("include") == nil {
		return text, nil
	}
	joined := includeStatement.ReplaceAllString(text, "")
	for _, other := range included {
		if err := s.absorb(whole, other); err != nil {
			return "", err
		}
		joined += "\n" + other.text
	}
	if decoded, err := document.Decode(s.path, joined); err == nil && decoded.TypedJSON() == whole.TypedJSON() {
		return joined, nil
	}
	return whole.TOML(), nil
}

// absorb adds an included file's keys to a copy of the source's own.
func (s source) absorb(whole *document.Node, other source) error {
	methodTables, err := other.root.Tables("method")
	if err != nil {
		return err
	}
	extend := func(key string, tables ...*document.Node) {
		if tables != nil {
			whole.Set(key, whole.ListOf(slices.Concat(whole.Get(key).List(), tables)...))
		}
	}
	for _, table := range methodTables {
		extend("method", s.adopt(table, other))
	}
	extend("bound", other.root.Get("bound").List()...)
	if gate := other.root.Get("gate"); gate != nil {
		merged, err := mergedKeys("gate", whole.Get("gate"), gate)
		if err != nil {
			return err
		}
		whole.Set("gate", merged)
	}
	return nil
}

// mergedKeys joins what two files say under one key, and refuses a disagreement. first may be nil.
func mergedKeys(key string, first, second *document.Node) (*document.Node, error) {
	switch {
	case first == nil || first.JSON() == second.JSON():
		return second, nil
	case first.Kind != document.Table || second.Kind != document.Table:
		return nil, second.Errorf("%s: another file sets it to %s; keep one of the two", key, first.Spelling())
	}
	merged := first.Without()
	for _, name := range second.Keys {
		value, err := mergedKeys(name, first.Get(name), second.Get(name))
		if err != nil {
			return nil, err
		}
		merged.Set(name, value)
	}
	return merged, nil
}

// adopt returns another file's [[method]] with its paths spelt from this source's folder.
func (s source) adopt(table *document.Node, other source) *document.Node {
	method, err := methods.Lookup(cmp.Or(table.Get("name"), table).Text)
	if err != nil || s.catalogue || s.absolute(".") == other.absolute(".") {
		return table
	}
	respell := func(name string) string {
		short, err := filepath.Rel(s.absolute("."), other.absolute(name))
		if err != nil || filepath.IsAbs(name) || reference.FindString(name) == name {
			return name
		}
		return "./" + filepath.ToSlash(short)
	}
	adopted := table.Without()
	for _, spec := range method.Params {
		value := table.Get(spec.Name)
		switch {
		case value == nil:
		case isPath(spec, value.Text):
			adopted.Set(spec.Name, value.TextOf(respell(value.Text)))
		case spec.Kind == param.Files:
			names := value.ListOf()
			for _, name := range value.List() {
				names.Items = append(names.Items, name.TextOf(respell(name.Text)))
			}
			adopted.Set(spec.Name, names)
		case spec.Name == "command":
			words := value.ListOf()
			for _, word := range value.List() {
				option, name, names := other.fileIn(word.Text)
				if names {
					word = word.TextOf(option + respell(name))
				}
				words.Items = append(words.Items, word)
			}
			adopted.Set(spec.Name, words)
		}
	}
	return adopted
}
