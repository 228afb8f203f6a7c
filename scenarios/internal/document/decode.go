package document

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"simbench/internal/text/setting"

	"github.com/BurntSushi/toml"
)

// Decode reads a TOML text. Errors name the file by the given name.
func Decode(name, text string) (*Node, error) {
	var values map[string]any
	meta, err := toml.Decode(text, &values)
	if err != nil {
		line, problem := 1, err.Error()
		if syntax, ok := errors.AsType[toml.ParseError](err); ok {
			// Its own count of lines is one too high when it stops at a line break.
			line += strings.Count(text[:min(max(syntax.Position.Start, 0), len(text))], "\n")
			problem = strings.TrimSuffix(syntax.Message, ".")
		}
		return nil, fmt.Errorf("%s:%d: not valid TOML: %s; %s", name, line, problem, syntaxRemedy(text, line))
	}
	values, err = decodeInPieces(name, text)
	if err != nil {
		return nil, err
	}
	b := builder{waiting: map[string][]*place{}}
	root := b.node(values, &place{file: &file{name, text}}, nil)
	if key := b.lost(meta.Keys()); key != nil {
		return nil, root.At(key[0]).Errorf("%s is defined twice, or follows a list of the same name; "+
			"write its table once, between braces", key)
	}
	b.rank(meta.Keys())
	root.sortKeys()
	return root, nil
}

// backslashRemedy is for a Windows path between double quotes.
const backslashRemedy = "between double quotes a backslash starts an escape, " +
	"so write a path with forward slashes, or in single quotes"

func syntaxRemedy(text string, line int) string {
	lines := strings.Split(text, "\n")
	if _, quoted, _ := strings.Cut(lines[min(line, len(lines))-1], `"`); strings.Contains(quoted, `\`) {
		return backslashRemedy
	}
	return "texts need straight quotes, and each key appears once"
}

// builder turns decoded values into nodes. The decoder's maps have lost the order of their keys, and its list of keys
// does not say to which item of a list each belongs. But both run in the file's order, so the k-th mention of a key
// is the k-th place that has it.
type builder struct {
	waiting map[string][]*place // by dotted key, the places that have no rank yet
}

func (b builder) node(value any, at *place, key toml.Key) *Node {
	n := &Node{place: at}
	switch value := value.(type) {
	case map[string]any:
		n.Kind, n.fields = Table, map[string]*Node{}
		for _, name := range slices.Sorted(maps.Keys(value)) {
			n.Set(name, b.field(value[name], at.field(name), append(slices.Clip(key), name)))
		}
	case []map[string]any: // written as [[key]], which mentions the key once for each table
		n.Kind = List
		for i, table := range value {
			item := at.item(i)
			b.expect(key, item)
			n.Items = append(n.Items, b.node(table, item, key))
		}
	case []any:
		n.Kind = List
		for i, item := range value {
			n.Items = append(n.Items, b.node(item, at.item(i), key))
		}
	case int64:
		n.Kind, n.Text = Number, strconv.FormatInt(value, 10)
	case float64:
		n.Kind, n.Text, n.isFloat = Number, setting.CanonicalFloat(value), true
	case bool:
		n.Kind, n.Text = Truth, strconv.FormatBool(value)
	case time.Time:
		n.Text = spellTime(value)
	case string:
		n.Text = value
	}
	return n
}

func (b builder) field(value any, at *place, key toml.Key) *Node {
	if _, mentionedByItems := value.([]map[string]any); !mentionedByItems {
		b.expect(key, at)
	}
	return b.node(value, at, key)
}

func (b builder) expect(key toml.Key, at *place) {
	b.waiting[key.String()] = append(b.waiting[key.String()], at)
}

// lost returns a key that the file mentions more often than the decoded values hold it.
func (b builder) lost(mentions []toml.Key) toml.Key {
	counts := map[string]int{}
	for _, key := range mentions {
		counts[key.String()]++
		if counts[key.String()] > len(b.waiting[key.String()]) {
			return key
		}
	}
	return nil
}

// rank numbers the places in the order of the file. A table that is only implied, as by a dotted key, takes the
// rank of its first field.
func (b builder) rank(mentions []toml.Key) {
	for i, key := range mentions {
		places := b.waiting[key.String()]
		for len(places) > 0 && places[0].rank > 0 {
			places = places[1:]
		}
		b.waiting[key.String()] = places
		if len(places) == 0 {
			continue
		}
		for at := places[0]; at != nil && at.rank == 0; at = at.parent {
			at.rank = i + 1
		}
	}
}

func (n *Node) sortKeys() {
	rank := func(key string) int { return cmp.Or(n.fields[key].place.rank, math.MaxInt) }
	slices.SortStableFunc(n.Keys, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	for _, field := range n.fields {
		field.sortKeys()
	}
	for _, item := range n.Items {
		item.sortKeys()
	}
}

// spellTime goes by the zone with which the decoder marks each kind of local time.
func spellTime(t time.Time) string {
	switch t.Location().String() {
	case "date-local":
		return t.Format(time.DateOnly)
	case "time-local":
		return t.Format("15:04:05.999999999")
	case "datetime-local":
		return t.Format("2006-01-02T15:04:05.999999999")
	}
	return t.Format(time.RFC3339Nano)
}
