package document

import (
	"fmt"
	"strings"

	"github.com/BurntSushi/toml"
)

// decodeInPieces decodes a valid text anew, one item of a [[list]] at a time. The decoder carries what it knows of
// a key from one item to the next, and then loses the first of the dotted keys under what was a list before.
func decodeInPieces(name, text string) (map[string]any, error) {
	values := map[string]any{}
	start, end, line := 0, 0, 1
	for next := range strings.Lines(text + "\n[[") {
		atHeader := strings.HasPrefix(strings.TrimLeft(next, " \t"), "[[")
		piece := text[start:min(end, len(text))]
		end += len(next)
		if !atHeader {
			continue
		}
		var own map[string]any
		meta, err := toml.Decode(piece, &own)
		if err != nil {
			continue // the brackets are inside a value
		}
		if key := redefined(meta, own); key != nil {
			return nil, fmt.Errorf("%s:%d: not valid TOML: %s is both a value and a table here or below; keep one",
				name, line, key)
		}
		merge(values, own)
		start += len(piece)
		line += strings.Count(piece, "\n")
	}
	return values, nil
}

// redefined returns a key that was given a value after dotted keys had made it a table. The decoder drops the value.
func redefined(meta toml.MetaData, values map[string]any) toml.Key {
	for _, key := range meta.Keys() {
		var value any = values
		for _, part := range key {
			value = lastTable(value)[part]
		}
		if _, isTable := value.(map[string]any); isTable && meta.Type(key...) != "Hash" {
			return key
		}
	}
	return nil
}

// lastTable returns the table that further keys would go into, or nil.
func lastTable(value any) map[string]any {
	if items, isList := value.([]map[string]any); isList {
		return items[len(items)-1]
	}
	table, _ := value.(map[string]any)
	return table
}

func merge(into, piece map[string]any) {
	for key, value := range piece {
		table, isTable := value.(map[string]any)
		items, isList := value.([]map[string]any)
		switch {
		case isList:
			earlier, _ := into[key].([]map[string]any)
			into[key] = append(earlier, items...)
		case isTable && lastTable(into[key]) != nil:
			merge(lastTable(into[key]), table)
		default:
			into[key] = value
		}
	}
}
