// Package plots turns a run into figures. `simbench plot` draws one of them, and the report all.
package plots

import (
	"slices"
	"strings"

	"simbench/internal/text/charts"
	"simbench/internal/text/setting"
	"simbench/results/internal/summary"
	"simbench/results/store"
)

// Figure is a chart with the words that go beside it.
type Figure struct {
	charts.Figure
	Kind    string // one word for what it shows
	Subject string // a few, for the name of its file
	Caption string
}

// Plotter draws the figures of one run.
type Plotter struct {
	run    *store.Run
	data   []datum
	names  setting.Names
	labels []string // of the whole scenario, whose places decide the styles
}

// datum is an entry with the keys that place it in a figure.
type datum struct {
	summary.Entry
	keys  setting.Setting
	leads bool
}

// New prepares the figures of a run's entries.
func New(run *store.Run, entries []summary.Entry) *Plotter {
	p := &Plotter{run: run, names: run.Names}
	leads := summary.Leaders(entries)
	for i, e := range entries {
		p.data = append(p.data, datum{e, setting.Parse(e.Setting()), leads[i]})
	}
	// A method keeps its style whichever others are left out or joined.
	for _, joined := range []bool{false, true} {
		for _, cell := range run.Cells {
			for _, row := range cell.Rows {
				if row.Joined == joined && !slices.Contains(p.labels, row.Label) {
					p.labels = append(p.labels, row.Label)
				}
			}
		}
	}
	return p
}

func (p *Plotter) style(label string) charts.Style {
	return charts.Series(slices.Index(p.labels, label))
}

// legend has a key for each of some methods.
func (p *Plotter) legend(labels []string, withLines bool) (keys []charts.Key) {
	for _, label := range labels {
		keys = append(keys, charts.Key{Label: label, Style: p.style(label), Line: withLines})
	}
	return keys
}

func (p *Plotter) dataOf(metric string) []datum {
	return filtered(p.data, func(d datum) bool { return d.Metric.Name == metric })
}

func filtered[T any](items []T, keep func(T) bool) (kept []T) {
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// grouped splits items by a key, in order of first mention.
func grouped[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	places := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := places[k]; !seen {
			places[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[k]] = append(groups[places[k]], item)
	}
	return groups
}

// distinct lists the values of a key, in order of first mention.
func distinct[T any, K comparable](items []T, key func(T) K) (values []K) {
	for _, group := range grouped(items, key) {
		values = append(values, key(group[0]))
	}
	return values
}

func (d datum) label() string   { return d.Row.Label }
func (d datum) setting() string { return d.Cell.Setting }

// mostCells is the number of cells in a figure that has a panel for each.
const mostCells = 16

// inParts splits some data into those of so many cells.
func inParts(data []datum) (parts [][]datum) {
	for cells := range slices.Chunk(grouped(data, datum.setting), mostCells) {
		parts = append(parts, slices.Concat(cells...))
	}
	return parts
}

// sentences joins those that are not empty.
func sentences(parts ...string) string {
	return strings.Join(filtered(parts, func(part string) bool { return part != "" }), " ")
}
