package script

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// rLiteral spells JSON as an R expression, since base R reads no JSON. Every character of a text is escaped.
func rLiteral(value json.RawMessage) string {
	var (
		text   string
		list   []json.RawMessage
		object map[string]json.RawMessage
		items  []string
	)
	switch {
	case json.Unmarshal(value, &text) == nil:
		return rString(text)
	case json.Unmarshal(value, &object) == nil:
		for _, key := range slices.Sorted(maps.Keys(object)) {
			items = append(items, rString(key)+"="+rLiteral(object[key]))
		}
		return "list(" + strings.Join(items, ",") + ")"
	case json.Unmarshal(value, &list) == nil:
		maker := "c("
		for _, item := range list {
			items = append(items, rLiteral(item))
			nested := item[0] == '[' || item[0] == '{'
			mixed := (item[0] == '"') != (list[0][0] == '"')
			if nested || mixed { // an R vector holds scalars of one type
				maker = "list("
			}
		}
		return maker + strings.Join(items, ",") + ")"
	}
	return strings.ToUpper(string(value)) // a number, true or false
}

func rString(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		fmt.Fprintf(&escaped, `\U{%x}`, r)
	}
	return `"` + escaped.String() + `"`
}
