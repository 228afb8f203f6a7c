package script

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// rLiteral spells JSON as an R expression, since base R reads no JSON. Every character of a text is escaped.
func rLiteral(value json.RawMessage) string {
	if string(value) == "null" {
		return "NULL"
	}
	var text string
	if json.Unmarshal(value, &text) == nil {
		return rString(text)
	}
	var object map[string]json.RawMessage
	if json.Unmarshal(value, &object) == nil {
		return rNamedList(object)
	}
	var list []json.RawMessage
	if json.Unmarshal(value, &list) == nil {
		return rSequence(list)
	}
	if whole, err := strconv.ParseInt(string(value), 10, 32); err == nil && whole > math.MinInt32 {
		return string(value) + "L"
	}
	return strings.ToUpper(string(value)) // any other number, true or false
}

func rNamedList(object map[string]json.RawMessage) string {
	var items []string
	for _, key := range slices.Sorted(maps.Keys(object)) {
		items = append(items, rString(key)+"="+rLiteral(object[key]))
	}
	return "list(" + strings.Join(items, ",") + ")"
}

// rSequence spells a vector if the items are scalars of one type, and otherwise a list.
func rSequence(list []json.RawMessage) string {
	isText := func(item json.RawMessage) bool { return item[0] == '"' }
	isTruth := func(item json.RawMessage) bool { return item[0] == 't' || item[0] == 'f' }
	maker := "c"
	var items []string
	for _, item := range list {
		items = append(items, rLiteral(item))
		isScalar := !strings.ContainsRune("[{n", rune(item[0]))
		if !isScalar || isText(item) != isText(list[0]) || isTruth(item) != isTruth(list[0]) {
			maker = "list"
		}
	}
	return maker + "(" + strings.Join(items, ",") + ")"
}

func rString(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		fmt.Fprintf(&escaped, `\U{%x}`, r)
	}
	return `"` + escaped.String() + `"`
}
