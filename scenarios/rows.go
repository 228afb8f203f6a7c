package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"simbench/internal/text/setting"
	"simbench/internal/text/suggest"
	"simbench/scenarios/internal/document"
)

// methodTable is a [[method]] with the file that it came from.
type methodTable struct {
	*document.Node
	source source
	with   string // the joined file, as it was given
}

func methodsIn(owner *document.Node, s source) (found []methodTable, err error) {
	tables, err := owner.Tables("method")
	for _, table := range tables {
		found = append(found, methodTable{Node: table, source: s})
	}
	return found, err
}

// methodsOfFile returns the methods of a file that is included or joined.
func methodsOfFile(s source) ([]methodTable, error) {
	found, err := methodsIn(s.root, s)
	if err == nil && len(found) == 0 && s.root.Get("bound") == nil && s.root.Get("gate") == nil {
		return nil, s.root.Errorf("the file holds no [[method]]; add one")
	}
	return found, err
}

func (l *loader) gatherMethods() (err error) {
	l.listSource(l.source, "")
	l.own, err = methodsIn(l.root, l.source)
	if err != nil {
		return err
	}
	l.includes, err = l.included()
	if err != nil {
		return err
	}
	for _, s := range l.includes {
		found, err := methodsOfFile(s)
		if err != nil {
			return err
		}
		l.listSource(s, "")
		l.own = append(l.own, found...)
	}
	for _, name := range l.With {
		if err := l.join(name); err != nil {
			return err
		}
	}
	l.Text, err = l.standalone(l.includes)
	return err
}

// join adds the methods of a file, which may be a whole scenario.
func (l *loader) join(name string) error {
	s, err := l.reader.open(name)
	if err != nil {
		return fmt.Errorf("--with: %w", err)
	}
	if err := s.checkIsPart(); err != nil {
		return err
	}
	if unused := s.root.Without(includable...).Keys; unused != nil {
		l.notify(fmt.Sprintf("--with %s: only its methods, bounds and [gate] are taken, not %s",
			name, strings.Join(unused, ", ")))
	}
	l.listSource(s, name)
	l.joins = append(l.joins, s)
	found, err := methodsOfFile(s)
	for _, table := range found {
		table.with = name
		l.joined = append(l.joined, table)
	}
	return err
}

// methodsOfCase returns the case's own methods or else the scenario's, and then the joined ones.
func (l *loader) methodsOfCase(c *document.Node, withJoined bool) ([]methodTable, error) {
	tables, err := methodsIn(c, l.source)
	if tables == nil {
		tables = l.own
	}
	if withJoined {
		tables = slices.Concat(tables, l.joined)
	}
	return tables, err
}

func (l *loader) addRows(cell *Cell, c, point *document.Node) error {
	// Of cases that share a setting, the first takes the joined methods.
	tables, err := l.methodsOfCase(c, l.labels[cell.Setting] == nil)
	if err != nil {
		return err
	}
	var offered []string
	mentions := slices.Concat(c.Get("methods").List(), c.Get("omit").List())
	for _, table := range tables {
		variants, err := variantsOf(table, point)
		if err != nil {
			return err
		}
		for _, v := range variants {
			offered = append(offered, v.label)
			if table.with == "" && !wanted(c, v.label) {
				continue
			}
			if err := l.addRow(cell, v); err != nil {
				return err
			}
		}
		mentions = append(mentions, table.Get("ratio").List()...)
	}
	for _, pattern := range mentions {
		if !slices.ContainsFunc(offered, setting.Matcher(pattern.Text)) {
			return pattern.Errorf("no method is labelled %s; %s", pattern.JSON(), suggest.Among(pattern.Text, offered))
		}
	}
	if len(cell.Rows) == 0 {
		return c.Errorf(`there is no method to run; add [[method]] with name = "lasso", for instance`)
	}
	return nil
}

// wanted applies a case's lists of labels.
func wanted(c *document.Node, label string) bool {
	listedIn := func(key string) bool {
		return slices.ContainsFunc(c.Get(key).List(), func(item *document.Node) bool {
			return setting.Matcher(item.Text)(label)
		})
	}
	return (c.Get("methods") == nil || listedIn("methods")) && !listedIn("omit")
}

func (l *loader) addRow(cell *Cell, v variant) error {
	if l.labels[cell.Setting][v.label] {
		return v.table.At("label").Errorf("label: two rows of one setting are called %q; "+
			"give each its own label, and each case its own setting", v.label)
	}
	row, err := l.row(v, cell)
	if err != nil {
		return err
	}
	cell.Rows = append(cell.Rows, row)
	if l.labels[cell.Setting] == nil {
		l.labels[cell.Setting] = map[string]bool{}
	}
	l.labels[cell.Setting][v.label] = true
	return nil
}
