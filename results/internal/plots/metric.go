package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"simbench/internal/text/charts"
	"simbench/internal/text/words"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Form is a way to draw a metric.
type Form string

// The forms. The empty one is chosen to suit the data.
const (
	Lines Form = "lines"
	Dots  Form = "dots"
	Heat  Form = "heat"
)

// Request says how to draw a metric. What is empty is chosen to suit the data.
type Request struct {
	X              string
	Facets         []string // across the panels, and then down
	Form           Form
	XScale, YScale Scale
}

// drawing is a request with the data that it is for.
type drawing struct {
	*Plotter
	Request
	data     []datum
	facets   facets
	methods  []string
	quantity bool // x is one
}

// Metric draws one metric of all cells and methods.
func (p *Plotter) Metric(metric store.Metric, request Request) (*Figure, error) {
	if metric.Aggregate == store.ByCurve {
		return p.wholeROC(request)
	}
	d := &drawing{Plotter: p, Request: request}
	d.data = filtered(p.dataOf(metric.Name), func(d datum) bool { return !math.IsNaN(d.Mean) })
	if d.data == nil {
		return nil, fmt.Errorf("%w of %s; see what `simbench status` says of the run", errNoValues, metric.Name)
	}
	leftOut, err := d.placeKeys()
	if err != nil {
		return nil, err
	}
	f, err := d.draw()
	if err != nil {
		return nil, err
	}
	f.Kind, f.Subject = "axis", metric.Name
	subject := p.Title(metric)
	if len(d.facets.x) > 0 {
		subject += " against " + p.keyNames(d.facets.x)
	}
	f.Caption = sentences(
		"The figure shows "+subject+".", directionWords(metric), f.Caption, p.context(d.facets), leftOut,
		p.absentWords(metric.Name), summary.OtherDataNote(p.run))
	return f, nil
}

// absentWords names the methods that have no value of a metric in any cell.
func (p *Plotter) absentWords(metric string) string {
	var absent []string
	for _, own := range grouped(p.dataOf(metric), datum.label) {
		if !slices.ContainsFunc(own, func(d datum) bool { return !math.IsNaN(d.Mean) }) {
			absent = append(absent, own[0].label())
		}
	}
	if absent == nil {
		return ""
	}
	return "There is no value for " + words.List(absent) + "."
}

// errNoValues is behind the error for a metric that is nowhere defined.
var errNoValues = errors.New("there are no values")

// placeKeys decides what each key does. It words which cells have no place.
func (d *drawing) placeKeys() (leftOut string, err error) {
	for i, key := range d.Facets {
		if key == d.X || slices.Contains(d.Facets[:i], key) {
			return "", fmt.Errorf("--facet: %s is in use already; choose another key", key)
		}
		d.data, err = withKey(d.data, key)
		if err != nil {
			return "", fmt.Errorf("--facet: %w", err)
		}
	}
	x := []string{d.X}
	if d.X == "" {
		x = d.bestAxis(d.data, d.Facets)
	} else {
		d.data, err = withKey(d.data, d.X)
		if err != nil {
			return "", fmt.Errorf("--x: %w", err)
		}
		lacking := len(distinct(filtered(d.data, func(e datum) bool { return !e.has(d.X) }), datum.setting))
		if lacking > 0 {
			leftOut = fmt.Sprintf("The figure leaves out %s without the key %s.", words.Count(lacking, "cell"), d.X)
		}
		d.data = filtered(d.data, func(e datum) bool { return e.has(d.X) })
	}
	d.facets, d.methods = facetsOf(d.data, x, d.Facets), distinct(d.data, datum.label)
	return leftOut, d.judgeX()
}

// judgeX decides whether x is a quantity, which it is if a scale or lines are asked for.
func (d *drawing) judgeX() error {
	x := d.facets.x
	isNumber := len(x) == 1 && allNumbers(d.data, x[0])
	asked := d.XScale == Linear || d.XScale == Log || d.Form == Lines && d.XScale == Automatic
	switch {
	case asked && !isNumber:
		return fmt.Errorf("lines, and a linear or logarithmic x, need a key whose values are numbers, and %q is none; "+
			"choose another with --x, or draw dots", strings.Join(x, ", "))
	case d.Form == Lines && d.XScale == Categories:
		return errors.New("lines cannot join categories; draw dots, or choose another --x-scale")
	}
	d.quantity = asked || isNumber && d.XScale == Automatic && countLevels(d.data, x...) > 1 && d.isQuantity(d.data, x[0])
	return nil
}

func (d *drawing) draw() (*Figure, error) {
	const mostDodged, mostDotPanels = 100, 6
	few := len(d.methods) <= charts.DistinctSeries
	points := len(onePerPoint(d.data))
	places := countLevels(d.data, d.facets.x...)
	form := d.Form
	switch {
	case form != "":
	case d.quantity && (few || d.XScale != Automatic):
		form = Lines
	case few && places*len(d.methods) <= mostDodged || points <= mostDotPanels || d.YScale != Automatic:
		form = Dots
	default:
		form = Heat
	}
	if form != Lines && (d.XScale == Linear || d.XScale == Log) || form == Heat && d.YScale != Automatic {
		return nil, fmt.Errorf("a figure of the kind %s has no such scale; leave out --x-scale or --y-scale", form)
	}
	if form == Heat {
		return d.heatMap(), nil
	}
	values, err := d.valueAxis(d.data, nil, d.YScale)
	switch {
	case err != nil:
		return nil, err
	case form == Lines:
		return d.lines(values)
	case few && places > 1:
		return d.dodgedDots(values), nil
	}
	return d.dotsByMethod(values), nil
}

// Metrics draws each metric that has a value, ROC curves aside.
func (p *Plotter) Metrics() (figures []*Figure, err error) {
	for _, metric := range p.run.Metrics {
		if metric.Aggregate == store.ByCurve {
			continue
		}
		f, err := p.Metric(metric, Request{})
		switch {
		case err == nil:
			figures = append(figures, f)
		case !errors.Is(err, errNoValues):
			return nil, err
		}
	}
	return figures, nil
}
