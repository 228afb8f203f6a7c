package scenarios

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"simbench/internal/text/suggest"
	"simbench/metrics"
	"simbench/param"
	"simbench/scenarios/internal/document"
)

// Gate is what a scenario asks of the accuracy gate.
type Gate struct {
	Level      float64            // the chance of a false alarm in one check
	Tolerances map[string]float64 // by metric, how much worse a mean may get
	Bounds     []Bound
	Refusal    string // why a rule of a joined file cannot be enforced, if one cannot
}

// Bound limits one row's mean of a metric. A nil limit is none.
type Bound struct {
	Setting, Method, Metric string
	Min, Max                *float64
}

// readGate takes the rules of the scenario, of its included files and of the joined ones.
func (l *loader) readGate() error {
	own := slices.Concat([]source{l.source}, l.includes)
	if err := l.readRules(own); err != nil || l.joins == nil {
		return err
	}
	// A joined file may be a scenario of its own, with other cells and metrics. That must not stop a plain run.
	alone := l.Gate
	if err := l.readRules(slices.Concat(own, l.joins)); err != nil {
		l.Gate = alone
		l.Gate.Refusal = err.Error()
	}
	return nil
}

func (l *loader) readRules(sources []source) error {
	gate := l.root.Blank()
	var bounds []*document.Node
	for _, s := range sources {
		theirs, gateErr := s.root.Table("gate")
		tables, boundErr := s.root.Tables("bound")
		err := cmp.Or(gateErr, boundErr)
		if err == nil {
			gate, err = mergedKeys("gate", gate, theirs)
		}
		if err != nil {
			return err
		}
		bounds = append(bounds, tables...)
	}
	values, err := gate.Parse(gateParams)
	if err != nil {
		return err
	}
	l.Gate = Gate{Level: values.Float("level"), Tolerances: map[string]float64{}}
	if err := l.readTolerances(cmp.Or(gate.Get("tolerance"), gate.Blank())); err != nil {
		return err
	}
	for _, table := range bounds {
		if err := l.readBound(table); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) readTolerances(table *document.Node) error {
	for _, name := range table.Keys {
		field := table.Get(name)
		if err := l.checkDirected("tolerance", name, field); err != nil {
			return err
		}
		tolerance, err := strconv.ParseFloat(field.JSON(), 64)
		switch {
		case name == "time":
			return field.Errorf("tolerance: the gate never compares time; limit it by a [[bound]]")
		case err != nil || !(tolerance >= 0):
			return field.Errorf("tolerance: %s must be a number of at least 0", name)
		}
		l.Gate.Tolerances[name] = min(tolerance, math.MaxFloat64) // a manifest cannot hold infinity
	}
	return nil
}

// readBound adds a bound for each row that the table names.
func (l *loader) readBound(table *document.Node) error {
	values, err := table.Parse(boundParams)
	if err != nil {
		return err
	}
	bound := Bound{Metric: values.Text("metric"), Min: optional(values, "min"), Max: optional(values, "max")}
	means := l.metricNames(func(m metrics.Measure) bool { return m.Aggregate == "" })
	switch {
	case bound.Min == nil && bound.Max == nil:
		return table.Errorf("a bound needs min or max; add one")
	case bound.Min != nil && bound.Max != nil && *bound.Min > *bound.Max:
		return table.At("min").Errorf("min: it is above max, so the bound could never hold; exchange them")
	case !slices.Contains(means, bound.Metric):
		return table.At("metric").Errorf("metric: %q is not among the scenario's means; %s",
			bound.Metric, suggest.Among(bound.Metric, means))
	}
	// Several values of one key are alternatives, among which a misspelt one would go unnoticed.
	for condition := range strings.SplitSeq(strings.Join(values.Texts("where"), ";"), ";") {
		if _, err := l.narrowed([]string{condition}, nil); err != nil {
			return table.At("where").Errorf("%w", err)
		}
	}
	bounded, err := l.narrowed(values.Texts("where"), []string{values.Text("method")})
	if err != nil {
		return table.Errorf("%w", err)
	}
	for cell, row := range bounded.Selected() {
		bound.Setting, bound.Method = cell.Setting, row.Label
		l.Gate.Bounds = append(l.Gate.Bounds, bound)
	}
	return nil
}

func optional(values param.Values, key string) *float64 {
	if values.Has(key) {
		return new(values.Float(key))
	}
	return nil
}
