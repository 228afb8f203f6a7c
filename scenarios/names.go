package scenarios

import (
	"maps"
	"slices"
	"strings"

	"simbench/internal/text/setting"
	"simbench/internal/text/suggest"
	"simbench/metrics"
	"simbench/scenarios/internal/document"
)

// readNames reads [names], which says how tables and figures print a key, a key's value or a metric.
func (l *loader) readNames() error {
	table, err := l.root.Table("names")
	if err != nil || table.Keys == nil {
		return err
	}
	nameable := l.nameable()
	l.Names = map[string]string{}
	for _, subject := range table.Keys {
		name := table.Get(subject)
		switch {
		case !slices.Contains(nameable, subject):
			return name.Errorf("names: %q is no metric, key or key=value of this scenario; %s",
				subject, suggest.Among(subject, nameable))
		case name.Kind != document.Text || strings.TrimSpace(name.Text) == "":
			return name.Errorf("names: %s needs a text, such as \"correlation\"", subject)
		}
		l.Names[subject] = name.Text
	}
	return l.checkNamesDiffer(table, nameable)
}

// nameable lists all that [names] may name.
func (l *loader) nameable() []string {
	subjects := map[string]bool{}
	for _, name := range l.metricNames(func(metrics.Measure) bool { return true }) {
		subjects[name] = true
	}
	for _, cell := range l.Cells {
		for _, pair := range setting.Parse(cell.Setting) {
			subjects[pair.Key] = true
			subjects[pair.String()] = true
		}
	}
	return slices.Sorted(maps.Keys(subjects))
}

// checkNamesDiffer refuses a name under which two columns, or two cells, would look the same.
func (l *loader) checkNamesDiffer(table *document.Node, nameable []string) error {
	for _, subject := range table.Keys {
		name := l.Names[subject]
		for _, other := range nameable {
			if other != subject && (l.Names[other] == name || l.Names[other] == "" && other == name) {
				return table.Get(subject).Errorf("names: %s and %s would both be %q; rename one", subject, other, name)
			}
		}
	}
	return nil
}
