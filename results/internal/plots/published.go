package plots

import (
	"math"
	"slices"

	"simbench/internal/text/charts"
	"simbench/internal/text/setting"
	"simbench/results/internal/published"
)

// verdictKeys are the marks of published figures. They are grey, since colours stand for methods.
var verdictKeys = []charts.Key{
	{Label: "agrees", Style: charts.Style{Color: charts.Dark, Shape: charts.Plus}},
	{Label: "agrees loosely", Style: charts.Style{Color: charts.Muted, Shape: charts.Plus}},
	{Label: "differs", Style: charts.Style{Color: charts.Dark, Shape: charts.Cross}},
	{Label: "inconsistent", Style: charts.Style{Color: charts.Muted, Shape: charts.Cross}},
}

func keyOfVerdict(l published.Line) charts.Key {
	label := string(l.ShownVerdict())
	return verdictKeys[slices.IndexFunc(verdictKeys, func(k charts.Key) bool { return k.Label == label })]
}

// printedAt identifies the entry that a published figure is for.
type printedAt struct{ setting, index, label string }

func (d datum) printedAt() printedAt { return printedAt{d.Cell.Setting, d.Index, d.label()} }

// Published draws our numbers beside the paper's, with a figure for each metric.
func (p *Plotter) Published(c *published.Comparison) (figures []*Figure) {
	lines := filtered(c.Lines, func(l published.Line) bool {
		return l.Text != "" && l.Verdict != published.NotCompared && !math.IsNaN(l.Mean)
	})
	for _, own := range grouped(lines, func(l published.Line) string { return l.Metric }) {
		var data []datum
		printed := map[printedAt]published.Line{}
		for _, l := range own {
			e := c.Summary.Entries[l.Entry]
			d := datum{Entry: e, keys: setting.Parse(e.Cell.Setting)}
			data, printed[d.printedAt()] = append(data, d), l
		}
		figures = append(figures, p.besidePaper(data, printed))
	}
	return figures
}

func (p *Plotter) besidePaper(data []datum, printed map[printedAt]published.Line) *Figure {
	const offset, step = 0.2, 12 // of our mark above a row's line, and of the paper's below it; a row's height
	var theirs []float64
	shown := map[string]bool{}
	for _, l := range printed {
		theirs = append(theirs, l.Value)
		shown[keyOfVerdict(l).Label] = true
	}
	values, _ := p.valueAxis(data, theirs, Automatic) // only a scale that is asked for can fail
	rows := rowAxis(data, func(d datum) string {
		if d.Index == "" {
			return d.label()
		}
		return d.label() + ", " + p.names.Heading(setting.Parse(d.Index))
	})
	rows.Step = step
	metric, arranged := data[0].Metric, facetsOf(data, nil, nil)
	f := &Figure{Kind: "published", Subject: metric.Name}
	f.Caption = sentences("The figure shows our "+p.Title(metric)+" in colour, and the paper's in grey beneath it.",
		p.pointWords(data), p.context(arranged))
	f.Legend = append([]charts.Key{{Label: "The paper's figure:"}},
		filtered(verdictKeys, func(k charts.Key) bool { return shown[k.Label] })...)
	f.Bands = p.bands(data, arranged, func(own []datum) *charts.Panel {
		panel := &charts.Panel{X: values, Y: rows.Axis}
		for _, d := range own {
			p.levelPoint(panel, d, rows.place(d)-offset)
			l, y := printed[d.printedAt()], rows.place(d)+offset
			style := keyOfVerdict(l).Style
			reach := 2 * l.Figure.SE
			if reach > 0 {
				low, high := charts.Point{X: l.Value - reach, Y: y}, charts.Point{X: l.Value + reach, Y: y}
				panel.Add(charts.Bar(low, high, style.Color))
			}
			panel.Add(charts.Dot{Point: charts.Point{X: l.Value, Y: y}, Style: style})
		}
		return panel
	})
	return f
}
