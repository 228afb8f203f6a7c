package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"simbench/designs"
	"simbench/internal/text/suggest"
	"simbench/metrics"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// usualMetrics are reported, as far as the data allow, when a scenario names none.
func (l *loader) usualMetrics() []string {
	names := []string{"mse", "class_error", "l2", "fn", "fp", "size"}
	hasFamily := func(family designs.Family) bool {
		return slices.ContainsFunc(l.Cells, func(c Cell) bool { return c.Model.Family == family })
	}
	if hasFamily(designs.Poisson) || hasFamily(designs.Cox) {
		names = slices.Insert(names, 0, "deviance")
	}
	if hasFamily(designs.Cox) {
		names = slices.Insert(names, 1, "concordance")
	}
	mayLackBeta := func(c Cell) bool { return c.Model.Provisional() && len(c.Spec["coefficients"]) == 0 }
	if slices.ContainsFunc(l.Cells, mayLackBeta) {
		return slices.DeleteFunc(names, func(name string) bool { return name == "l2" })
	}
	return names
}

// ownMetrics are those that the scenario defines by scripts.
type ownMetrics []metrics.Measure

func (l *loader) readOwnMetrics() (own ownMetrics, err error) {
	tables, err := l.root.Tables("metric")
	if err != nil {
		return nil, err
	}
	for _, table := range tables {
		// One metric serves all the cells, so it can take no value from the grid.
		if _, err := resolved(table, table.Blank()); err != nil {
			return nil, table.Errorf("a [[metric]] is the same in every cell; remove the $ reference")
		}
		given, err := l.scriptTexts(table, metrics.ScriptParams())
		if err != nil {
			return nil, err
		}
		measure, err := metrics.PrepareScript(given)
		switch {
		case err != nil:
			return nil, table.Locate(err)
		case slices.Contains(own.names(), measure.Name):
			return nil, table.At("name").Errorf("name: two metrics are called %s; rename one", measure.Name)
		}
		own = append(own, measure)
	}
	return own, nil
}

func (own ownMetrics) names() (names []string) {
	for _, m := range own {
		names = append(names, m.Name)
	}
	return names
}

// prepare returns one of them, or else a registered metric.
func (own ownMetrics) prepare(name string, scoring map[string]string) (metrics.Measure, error) {
	if i := slices.Index(own.names(), name); i >= 0 {
		return own[i], nil
	}
	measure, err := metrics.Prepare(name, scoring)
	if meant, isSlip := suggest.Slip(name, own.names()); err != nil && isSlip {
		return measure, fmt.Errorf("unknown metric %q; did you mean %q?", name, meant)
	}
	return measure, err
}

// chooseMetrics takes the named metrics, or else those of the published figures, or else the usual ones.
func (l *loader) chooseMetrics(named []string, published paper) error {
	table, scoring, err := l.readScoring()
	if err != nil {
		return err
	}
	own, err := l.readOwnMetrics()
	if err != nil {
		return err
	}
	names, place := named, l.root.At("metrics")
	fromFigures := named == nil && published.figures != nil
	switch {
	case fromFigures:
		names = published.metrics()
	case named == nil:
		names = slices.Concat(l.usualMetrics(), own.names())
	}
	for _, name := range own.names() {
		if !slices.Contains(names, name) {
			l.notify(fmt.Sprintf("the [[metric]] %s is not listed in metrics, so it is not scored", name))
		}
	}
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return place.Errorf("metrics: %s is listed twice; remove one", name)
		}
		measure, err := own.prepare(name, scoring)
		if _, keyed := errors.AsType[*param.Error](err); keyed {
			return table.Locate(err)
		}
		if err == nil {
			err = l.checkSuits(measure)
		}
		switch {
		case err == nil:
			l.Metrics = append(l.Metrics, measure)
		case fromFigures:
			return published.blame(name, err)
		case named != nil:
			return place.Errorf("metrics: %w", err)
		}
	}
	return nil
}

func (l *loader) chooseRankings(names []string) error {
	for i, name := range slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" }) {
		if err := l.checkDirected("rank_by", name, l.root.At("rank_by")); err != nil {
			return err
		}
		if i == 0 {
			l.RankBy = name
		} else {
			l.AlsoRankBy = append(l.AlsoRankBy, name)
		}
	}
	return nil
}

// readScoring checks every key of [scoring]. One that a metric requires is missed only if that metric is asked for.
func (l *loader) readScoring() (table *document.Node, given map[string]string, err error) {
	table, err = l.root.Table("scoring")
	if err != nil {
		return nil, nil, err
	}
	specs := metrics.Params()
	for i := range specs {
		specs[i].Required = false
	}
	if _, err := table.Parse(specs); err != nil {
		return nil, nil, err
	}
	given, err = l.texts(table, specs)
	return table, given, err
}

func (l *loader) checkSuits(measure metrics.Measure) error {
	for i := range l.Cells {
		cell := &l.Cells[i]
		if err := cmp.Or(measure.Suits(cell.Model), cell.supplies(measure.Name)); err != nil {
			return err
		}
	}
	return nil
}

// supplies refuses a metric for which no row of the cell has a value.
func (c *Cell) supplies(metric string) error {
	switch {
	case metric == "ratio" && !slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Ratio != nil }):
		return errors.New(`ratio needs a method with ratio = ["NUMERATOR", "DENOMINATOR"]; add that, or remove the metric`)
	case metric == "p_value" && !slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Plan.Sequential() }):
		return errors.New("p_value needs a method tuned by corr, perm or tg; add one, or remove the metric")
	}
	return nil
}

func (s *Scenario) metricNames(accept func(metrics.Measure) bool) (names []string) {
	for _, m := range s.Metrics {
		if accept(m) {
			names = append(names, m.Name)
		}
	}
	return names
}

// checkDirected requires one of the scenario's metrics for which lower or higher is better.
func (l *loader) checkDirected(key, name string, place *document.Node) error {
	names := l.metricNames(func(m metrics.Measure) bool { return m.Better != metrics.Neither })
	if !slices.Contains(names, name) {
		return place.Errorf("%s: %q is not among the scenario's metrics that have a better direction; %s",
			key, name, suggest.Among(name, names))
	}
	return nil
}
