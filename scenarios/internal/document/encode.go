package document

import (
	"regexp"
	"strings"
)

// TOML spells a table as a file, without the comments that it was written with.
func (n *Node) TOML() string {
	var top, sections strings.Builder
	for _, key := range n.Keys {
		value := n.fields[key]
		switch {
		case value.Kind == Table:
			sections.WriteString("\n[" + spellKey(key) + "]\n" + value.lines())
		case value.isListOfTables():
			for _, item := range value.Items {
				sections.WriteString("\n[[" + spellKey(key) + "]]\n" + item.lines())
			}
		default:
			top.WriteString(n.pair(key) + "\n")
		}
	}
	return top.String() + sections.String()
}

func (n *Node) isListOfTables() bool {
	for _, item := range n.Items {
		if item.Kind != Table {
			return false
		}
	}
	return len(n.Items) > 0
}

func (n *Node) lines() (text string) {
	for _, key := range n.Keys {
		text += n.pair(key) + "\n"
	}
	return text
}

func (n *Node) pair(key string) string { return spellKey(key) + " = " + n.fields[key].inline() }

func (n *Node) inline() string {
	var parts []string
	switch n.Kind {
	case Text:
		return spellText(n.Text)
	case List:
		for _, item := range n.Items {
			parts = append(parts, item.inline())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case Table:
		for _, key := range n.Keys {
			parts = append(parts, n.pair(key))
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	}
	return n.typedNumber()
}

// spellText relies on TOML's escapes being JSON's, but for the one control character that JSON leaves bare.
func spellText(text string) string { return strings.ReplaceAll(quoted(text), "\x7f", `\u007f`) }

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func spellKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return spellText(key)
}
