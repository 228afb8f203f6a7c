package layout

import (
	"fmt"
	"maps"
	"slices"

	"simbench/internal/text/setting"
	"simbench/internal/text/suggest"
	"simbench/internal/text/tables"
	"simbench/results/store"
)

// View says how to show a run.
type View struct {
	// Across is what goes across the columns: keys of the settings, "method" or "metric".
	Across        []string
	MethodsAcross bool // as "method" in Across, whatever the keys are called

	Bold   bool           // mark the leaders
	Versus string         // a label from which to take paired differences
	Digits map[string]int // decimal places by metric, and under "" for the others

	Caption string // in place of the title
	Page    tables.Page
}

// The words in View.Across that are no key, unless a setting has a key of that name.
const (
	acrossMethods = "method"
	acrossMetrics = "metric"
)

// columns is View.Across, understood.
type columns struct {
	keys             []string
	methods, metrics bool
}

// Suits refuses a view that names what a run lacks.
func (v View) Suits(m *store.Manifest) error {
	if _, err := v.columnsOf(m); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(v.Digits)) {
		const most = 15
		_, known := m.Metric(name)
		switch {
		case name != "" && !known:
			return fmt.Errorf("--digits: the table has no metric %q; %s", name, suggest.Among(name, MetricNames(m)))
		case v.Digits[name] < 0 || v.Digits[name] > most:
			return fmt.Errorf("--digits: give from 0 to %d decimal places, not %d", most, v.Digits[name])
		}
	}
	return nil
}

// MetricNames lists those of a run.
func MetricNames(m *store.Manifest) (names []string) {
	for _, metric := range m.Metrics {
		names = append(names, metric.Name)
	}
	return names
}

func (v View) columnsOf(m *store.Manifest) (c columns, err error) {
	var settings []setting.Setting
	for cell := range m.Rows() {
		settings = append(settings, setting.Parse(cell.Setting))
	}
	keys := setting.Keys(settings)
	c.methods = v.MethodsAcross
	for _, name := range v.Across {
		switch {
		case slices.Contains(keys, name):
			c.keys = append(c.keys, name)
		case name == acrossMethods:
			c.methods = true
		case name == acrossMetrics:
			c.metrics = true
		default:
			valid := append(keys, acrossMethods, acrossMetrics)
			return c, fmt.Errorf("--across: no setting of %s has the key %q; %s", m.Name, name, suggest.Among(name, valid))
		}
	}
	if c.methods && c.metrics {
		return c, fmt.Errorf("--across: the rows need the methods or the metrics; leave out %s or %s",
			acrossMethods, acrossMetrics)
	}
	return c, nil
}

// placesOf returns the decimal places of each metric, which are the same throughout a table.
func (v View) placesOf(estimates map[string][]tables.Estimate) map[string]tables.Places {
	places := map[string]tables.Places{}
	for metric, own := range estimates {
		count, given := v.Digits[metric]
		if !given {
			count, given = v.Digits[""]
		}
		places[metric] = tables.Places{Count: count, Given: true}
		if !given {
			places[metric] = tables.PlacesFor(own)
		}
	}
	return places
}
