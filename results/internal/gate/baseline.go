// Package gate compares a run with a stored baseline, replicate by replicate. docs/gate.md gives the rules.
package gate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"

	"simbench/internal/files/atomicfile"
	"simbench/internal/text/words"
	"simbench/results/store"
)

// format is the version of the baseline that this release writes. It reads every version up to it.
const format = 1

const remedy = "write it anew with --update"

// Baseline is the scores of a run.
type Baseline struct {
	scenario string
	seed     uint64
	rows     []row
}

// rowID names a row of a table.
type rowID struct{ setting, method string }

type row struct {
	rowID
	data       string // the parameters of the data, not their bits
	definition string // of the script that draws them
	replicates int
	failed     []int
	scores     []scores
	noiseless  bool // known of a run, not of a file
}

// scores is one metric's values, by replicate.
type scores struct {
	source     string
	values     []store.Score
	definition string // of the script that computes them
}

// As a file, a baseline is JSON Lines: a header, and then for each row a line and one for each of its metrics.
type (
	header struct {
		Format   int    `json:"simbench_baseline"`
		Scenario string `json:"scenario"`
		Seed     uint64 `json:"seed"`
		Count    int    `json:"lines"`
	}
	line struct {
		Setting string `json:"setting"`
		Method  string `json:"method"`

		Data       string `json:"data,omitempty"`
		Replicates int    `json:"replicates,omitempty"`
		Failed     []int  `json:"failed,omitempty"`

		Metric string        `json:"metric,omitempty"`
		Values []store.Score `json:"values,omitempty"`

		Definition string `json:"definition,omitempty"` // of the row's design, or of the metric, if it is a script
	}
)

// gated lists the metrics that have one reproducible number per replicate.
func gated(m *store.Manifest) []store.Metric {
	return slices.DeleteFunc(slices.Clone(m.Metrics), func(metric store.Metric) bool {
		return metric.Aggregate != store.BySummary || metric.Name == store.TimeScore
	})
}

// sourceOf is what a baseline calls a metric. That of a script leaves out its packages, whose versions vary from
// machine to machine, and whose effect the gate is there to see.
func sourceOf(metric store.Metric) string {
	if metric.Definition != "" {
		return metric.Name
	}
	return metric.Source
}

// newBaseline takes a run's scores.
func newBaseline(run *store.Run) *Baseline {
	b := &Baseline{scenario: run.Name, seed: run.Seed}
	metrics := gated(run.Manifest)
	for cell, stored := range run.Rows() {
		series := run.Series(stored)
		r := row{rowID: rowID{cell.Setting, stored.Label}, data: cell.Data, replicates: stored.Replicates}
		r.definition = cell.Definition
		sigma, err := strconv.ParseFloat(cell.Spec["noise"]["sigma"], 64)
		r.noiseless = err == nil && sigma == 0
		for _, metric := range metrics {
			values := rounded(series.Values(metric), r.replicates)
			r.scores = append(r.scores, scores{sourceOf(metric), values, metric.Definition})
		}
		b.rows = append(b.rows, r)
	}
	return b
}

// rounded returns so many values to eight digits: enough for any test, and few enough to hide most rounding.
func rounded(values []float64, count int) []store.Score {
	kept := slices.Repeat([]store.Score{store.Score(math.NaN())}, count)
	for i, value := range values {
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 8, 64), 64) // it was just formatted
		kept[i] = store.Score(value)
	}
	return kept
}

func (b *Baseline) byID() map[rowID]*row {
	rows := map[rowID]*row{}
	for i := range b.rows {
		rows[b.rows[i].rowID] = &b.rows[i]
	}
	return rows
}

// write replaces the file atomically.
func (b *Baseline) write(path string) error {
	var lines []line
	for _, r := range b.rows {
		lines = append(lines, line{
			Setting: r.setting, Method: r.method,
			Data: r.data, Replicates: r.replicates, Failed: r.failed, Definition: r.definition,
		})
		for _, s := range r.scores {
			lines = append(lines, line{
				Setting: r.setting, Method: r.method, Metric: s.source, Values: s.values, Definition: s.definition,
			})
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		if err := encoder.Encode(header{format, b.scenario, b.seed, len(lines)}); err != nil {
			return err
		}
		for _, l := range lines {
			if err := encoder.Encode(l); err != nil {
				return err
			}
		}
		return nil
	})
}

var errAbsent = errors.New("there is no baseline")

// Read reads a baseline file.
func Read(path string) (*Baseline, error) {
	if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeCharDevice != 0 {
		return nil, fmt.Errorf("%s is a device, not a baseline; check the path", path)
	}
	content, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%w %s; create it with --update", errAbsent, path)
	case err != nil:
		return nil, err
	}
	texts := bytes.Split(bytes.TrimPrefix(content, []byte("\ufeff")), []byte("\n"))
	var h header
	err = json.Unmarshal(texts[0], &h)
	switch {
	case h.Format > format:
		return nil, fmt.Errorf("%s is in baseline format version %d, and this simbench reads up to version %d; "+
			"upgrade simbench", path, h.Format, format)
	case err != nil || h.Format < 1:
		return nil, fmt.Errorf("%s is not a baseline; check the path, or %s", path, remedy)
	}
	b := &Baseline{scenario: h.Scenario, seed: h.Seed}
	count := 0
	for i, text := range texts[1:] {
		if len(bytes.TrimSpace(text)) == 0 {
			continue
		}
		sound := b.take(text)
		if !sound {
			return nil, fmt.Errorf("%s:%d: the line is damaged; restore the file, or %s", path, i+2, remedy)
		}
		count++
	}
	if count != h.Count {
		return nil, fmt.Errorf("%s has %d of its %d lines; restore the file, or %s", path, count, h.Count, remedy)
	}
	return b, nil
}

// take adds a line: a row, or one metric of the row above it.
func (b *Baseline) take(text []byte) (sound bool) {
	var l line
	if err := json.Unmarshal(text, &l); err != nil {
		return false
	}
	id := rowID{l.Setting, l.Method}
	if l.Metric == "" {
		b.rows = append(b.rows, row{
			rowID: id, data: l.Data, definition: l.Definition, replicates: l.Replicates, failed: l.Failed,
		})
		return l.Replicates > 0
	}
	if len(b.rows) == 0 {
		return false
	}
	above := &b.rows[len(b.rows)-1]
	above.scores = append(above.scores, scores{l.Metric, l.Values, l.Definition})
	return above.rowID == id && len(l.Values) == above.replicates
}

// scopeOf returns the test of whether a run speaks of a baseline's row. One that was narrowed to some cells or
// methods leaves the others alone.
func scopeOf(m *store.Manifest) func(rowID) bool {
	unselected := map[rowID]bool{}
	for _, cell := range m.Cells {
		for _, r := range cell.Rows {
			unselected[rowID{cell.Setting, r.Label}] = r.Replicates == 0
		}
	}
	return func(id rowID) bool { return !unselected[id] && (m.Scope == nil || m.Scope(id.setting, id.method)) }
}

// Enforceable refuses a scenario that the gate could only pass by ignoring what it asks for.
func Enforceable(m *store.Manifest) error {
	switch {
	case m.Gate.Refusal != "":
		return errors.New(m.Gate.Refusal)
	case len(gated(m)) == 0 && len(m.Gate.Bounds) == 0:
		return fmt.Errorf("%s has no metric with one reproducible number per replicate, so the gate would "+
			"compare nothing; add one, such as fp or mse", m.Name)
	}
	return nil
}

// Suits refuses a run that cannot be compared with the baseline. It needs only the manifest.
func (b *Baseline) Suits(m *store.Manifest) error {
	if b.seed != m.Seed {
		return fmt.Errorf("the baseline was made with seed %d, not %d; use that seed, or %s", b.seed, m.Seed, remedy)
	}
	rows := b.byID()
	for cell, r := range m.Rows() {
		old := rows[rowID{cell.Setting, r.Label}]
		switch {
		case old == nil:
		case old.data != cell.Data:
			return fmt.Errorf("the baseline was made on other data in the cell %q (%s, now %s); "+
				"restore the scenario, or %s", cell.Setting, old.data, cell.Data, remedy)
		case cell.Definition != "" && old.definition != cell.Definition:
			return fmt.Errorf("the baseline was made with other helper files of the design; restore them, or %s", remedy)
		case old.redefined(m) != "":
			return fmt.Errorf("the baseline was made with another script or other parameters of the metric %s; "+
				"restore them, or %s", old.redefined(m), remedy)
		case old.replicates != r.Replicates:
			return fmt.Errorf("the baseline has %s, not %d; use that many, or %s",
				words.Count(old.replicates, "replicate"), r.Replicates, remedy)
		}
	}
	inScope := scopeOf(m)
	if !slices.ContainsFunc(b.rows, func(r row) bool { return inScope(r.rowID) }) {
		return errors.New("the baseline holds none of the selected rows, so there is nothing to compare; " +
			"add them with --update")
	}
	return nil
}

// redefined names a metric of the row whose script is no longer the same, if there is one.
func (r *row) redefined(m *store.Manifest) string {
	for _, s := range r.scores {
		if metric, _ := m.Metric(s.source); metric.Definition != "" && metric.Definition != s.definition {
			return metric.Name
		}
	}
	return ""
}
