// Package scenario turns a TOML file into validated cells. Every error names its file and line.
package scenario

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"simbench/internal/designs"
	"simbench/internal/metrics"
	"simbench/internal/text/suggest"
	"simbench/param"
)

// Scenario is a checked simulation.
type Scenario struct {
	Source
	Title           string
	Seed            uint64
	Replicates      int
	Summary, Layout string
	RankBy          string
	Metrics         []metrics.Metric
	Scoring         param.Values
	Cells           []*Cell

	Bounds     []Bound
	GateLevel  float64
	Tolerances map[string]float64
}

// Cell is one data model with the methods applied to it.
type Cell struct {
	Setting string
	Spec    designs.Spec
	Model   *designs.Model
	Rows    []*Row
}

// Bound limits a mean, for the gate.
type Bound struct {
	Method, Metric string
	Where          []string
	Min, Max       *float64
}

// loader carries what the parts of one scenario have in common.
type loader struct {
	*Scenario
	root    *node
	env     *designs.Environment
	methods []methodTable // the scenario's own, with the included ones
	joined  []methodTable
	labels  map[string][]string // by setting
}

// Load checks a scenario, with the methods of some other files joined to every cell.
func Load(source Source, with []string, env *designs.Environment) (*Scenario, error) {
	root, err := parseDocument(source.Path, source.Text)
	if err != nil {
		return nil, err
	}
	l := &loader{Scenario: &Scenario{Source: source}, root: root, env: env, labels: map[string][]string{}}
	if err := root.checkKeys(slices.Concat(namesOf(TopParams), sectionNames)); err != nil {
		return nil, err
	}
	top, err := root.without(sectionNames...).parse(TopParams)
	if err != nil {
		return nil, err
	}
	l.Title, l.Seed, l.Replicates = top.Text("title"), uint64(top.Int("seed")), top.Int("replicates")
	l.Summary, l.Layout, l.RankBy = top.Text("summary"), top.Text("layout"), top.Text("rank_by")
	if err := l.gatherMethods(with); err != nil {
		return nil, err
	}
	if err := l.expandCases(); err != nil {
		return nil, err
	}
	if err := l.chooseMetrics(top.Texts("metrics")); err != nil {
		return nil, err
	}
	return l.Scenario, errors.Join(l.readGate(), l.readBounds())
}

func (l *loader) chooseMetrics(names []string) error {
	scoring, err := l.root.table("scoring")
	if err != nil {
		return err
	}
	if l.Scoring, err = scoring.parse(metrics.Params); err != nil {
		return err
	}
	named := names != nil
	if !named {
		names = []string{"mse", "class_error", "l2", "fn", "fp", "size"}
	}
	for i, name := range names {
		metric, err := metrics.Find(name, l.Scoring)
		for k := 0; k < len(l.Cells) && err == nil; k++ {
			err = cmp.Or(metric.Suits(l.Cells[k].Model), l.Cells[k].supplies(name))
		}
		switch {
		case slices.Contains(names[:i], name):
			return l.root.at("metrics").errorf("metrics: %s is listed twice; remove one", name)
		case err == nil:
			l.Metrics = append(l.Metrics, metric)
		case named:
			return l.root.at("metrics").errorf("metrics: %w", err)
		}
	}
	if l.RankBy != "" {
		return l.checkDirected("rank_by", l.RankBy, l.root.at("rank_by"))
	}
	return nil
}

// supplies refuses a metric for which no row of the cell has a value.
func (c *Cell) supplies(metric string) error {
	switch {
	case metric == "ratio" && !slices.ContainsFunc(c.Rows, func(r *Row) bool { return r.Ratio != nil }):
		return errors.New(`ratio needs a method with ratio = ["NUMERATOR", "DENOMINATOR"]; add that, or remove the metric`)
	case metric == "p_value" && !slices.ContainsFunc(c.Rows, func(r *Row) bool { return r.Plan.Sequential() }):
		return errors.New("p_value needs a method tuned by corr, perm or tg; add one, or remove the metric")
	}
	return nil
}

func (s *Scenario) metricNames(accept func(metrics.Metric) bool) (names []string) {
	for _, m := range s.Metrics {
		if accept(m) {
			names = append(names, m.Name)
		}
	}
	return names
}

// checkDirected requires one of the scenario's metrics for which lower or higher is better.
func (l *loader) checkDirected(key, name string, place *node) error {
	if names := l.metricNames(func(m metrics.Metric) bool { return m.Better != "" }); !slices.Contains(names, name) {
		return place.errorf("%s: %q is not among the scenario's metrics that have a better direction; %s", key, name, suggest.Among(name, names))
	}
	return nil
}

func (l *loader) readGate() error {
	gate, err := l.root.table("gate")
	if err != nil {
		return err
	}
	values, err := gate.parse(GateParams)
	if err != nil {
		return err
	}
	l.GateLevel, l.Tolerances = values.Float("level"), map[string]float64{}
	tolerances := cmp.Or(gate.get("tolerance"), gate.blank())
	for _, name := range tolerances.keys {
		field := tolerances.fields[name]
		if err := l.checkDirected("tolerance", name, field); err != nil {
			return err
		}
		if l.Tolerances[name], err = strconv.ParseFloat(field.json(), 64); err != nil || !(l.Tolerances[name] >= 0) {
			return field.errorf("tolerance: %s must be a number of at least 0", name)
		}
	}
	return nil
}

func (l *loader) readBounds() error {
	tables, err := l.root.tables("bound")
	for _, table := range tables {
		values, err := table.parse(BoundParams)
		if err != nil {
			return err
		}
		bound := Bound{Method: values.Text("method"), Metric: values.Text("metric"), Where: values.Texts("where")}
		for key, limit := range map[string]**float64{"min": &bound.Min, "max": &bound.Max} {
			if values.Has(key) {
				*limit = new(values.Float(key))
			}
		}
		names := l.metricNames(func(m metrics.Metric) bool { return m.Aggregate == "" })
		if bound.Min == nil && bound.Max == nil {
			return table.errorf("a bound needs min or max; add one")
		} else if !slices.Contains(names, bound.Metric) {
			return table.at("metric").errorf("metric: %q is not among the scenario's means; %s", bound.Metric, suggest.Among(bound.Metric, names))
		}
		if _, err := l.Find(bound.Where, []string{bound.Method}); err != nil {
			return table.errorf("%w", err)
		}
		l.Bounds = append(l.Bounds, bound)
	}
	return err
}
