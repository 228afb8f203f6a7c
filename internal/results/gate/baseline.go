// Package gate compares a run with a stored baseline, replicate by replicate.
package gate

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strconv"

	"simbench/internal/files/atomicfile"
	"simbench/internal/results"
)

// Format is the version of the baseline that this release writes. It reads every version up to it.
const Format = 1

// Baseline is the scores of a run. As a file it is JSON Lines: a header, then one line per row and metric.
type Baseline struct {
	Header
	Lines []Line
}

// Header identifies the file.
type Header struct {
	Format   int    `json:"simbench_baseline"`
	Scenario string `json:"scenario"`
	Seed     uint64 `json:"seed"`
	Count    int    `json:"lines"`
}

// Line is one of two things: a row, with its data and failures, or one metric of the row above it.
type Line struct {
	Setting string `json:"setting"`
	Method  string `json:"method"`

	Data       string `json:"data,omitempty"` // the parameters of the data, not their bits
	Replicates int    `json:"replicates,omitempty"`
	Failed     []int  `json:"failed,omitempty"`

	Metric string          `json:"metric,omitempty"`
	Values []results.Score `json:"values,omitempty"`
}

// gated reports whether a metric has one reproducible number per replicate.
func gated(m results.Metric) bool { return m.Aggregate == "" && m.Name != results.TimeScore }

// NewBaseline takes a run's scores, to eight digits: enough for any test, and few enough to hide most rounding.
func NewBaseline(run *results.Run) *Baseline {
	b := &Baseline{Header: Header{Format: Format, Scenario: run.Name, Seed: run.Seed}}
	for cell, row := range run.EachRow {
		series, head := run.Series(row), Line{Setting: cell.Setting, Method: row.Label, Data: cell.Data, Replicates: row.Replicates}
		for replicate := 1; replicate <= row.Replicates; replicate++ {
			if series.Status(replicate) == results.Failed {
				head.Failed = append(head.Failed, replicate)
			}
		}
		b.Lines = append(b.Lines, head)
		for _, metric := range run.Metrics {
			if !gated(metric) {
				continue
			}
			line, values := Line{Setting: cell.Setting, Method: row.Label, Metric: metric.Source}, series.Values(metric, row.Replicates)
			for i := range row.Replicates {
				rounded := math.NaN()
				if i < len(values) {
					rounded, _ = strconv.ParseFloat(strconv.FormatFloat(values[i], 'g', 8, 64), 64)
				}
				line.Values = append(line.Values, results.Score(rounded))
			}
			b.Lines = append(b.Lines, line)
		}
	}
	b.Count = len(b.Lines)
	return b
}

// Write replaces the file atomically.
func (b *Baseline) Write(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		err := encoder.Encode(b.Header)
		for i := 0; i < len(b.Lines) && err == nil; i++ {
			err = encoder.Encode(b.Lines[i])
		}
		return err
	})
}

const remedy = "write it anew with --update"

// Read reads a baseline file.
func Read(path string) (*Baseline, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no baseline %s; create it with --update", path)
	} else if err != nil {
		return nil, err
	}
	b, lines := &Baseline{}, bufio.NewScanner(bytes.NewReader(bytes.TrimPrefix(content, []byte("\ufeff"))))
	lines.Buffer(nil, len(content)+1)
	lines.Scan()
	if err := json.Unmarshal(lines.Bytes(), &b.Header); b.Format > Format {
		return nil, fmt.Errorf("%s is in baseline format version %d, and this simbench reads up to version %d; upgrade simbench", path, b.Format, Format)
	} else if err != nil || b.Format < 1 {
		return nil, fmt.Errorf("%s is not a baseline; check the path, or %s", path, remedy)
	}
	var head Line
	for number := 2; lines.Scan(); number++ {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		var line Line
		err := json.Unmarshal(lines.Bytes(), &line)
		if line.Metric == "" {
			head = line
		}
		if err != nil || head.Replicates < 1 || line.Setting != head.Setting || line.Method != head.Method || line.Metric != "" && len(line.Values) != head.Replicates {
			return nil, fmt.Errorf("%s:%d: the line is damaged; restore the file, or %s", path, number, remedy)
		}
		b.Lines = append(b.Lines, line)
	}
	if len(b.Lines) != b.Count {
		return nil, fmt.Errorf("%s has %d of its %d lines; restore the file, or %s", path, len(b.Lines), b.Count, remedy)
	}
	return b, nil
}

// Suits refuses a run on other data than the baseline's, before it is computed.
func (b *Baseline) Suits(m *results.Manifest) error {
	if b.Seed != m.Seed {
		return fmt.Errorf("the baseline was made with seed %d, not %d; use that seed, or %s", b.Seed, m.Seed, remedy)
	}
	heads := map[[2]string]Line{}
	for _, line := range b.Lines {
		if line.Metric == "" {
			heads[[2]string{line.Setting, line.Method}] = line
		}
	}
	for cell, row := range m.EachRow {
		switch head, ok := heads[[2]string{cell.Setting, row.Label}]; {
		case ok && head.Data != cell.Data:
			return fmt.Errorf("the baseline was made on other data in the cell %q (%s, now %s); restore the scenario, or %s", cell.Setting, head.Data, cell.Data, remedy)
		case ok && head.Replicates != row.Replicates:
			return fmt.Errorf("the baseline has %d replicates, not %d; use that many, or %s", head.Replicates, row.Replicates, remedy)
		}
	}
	return nil
}
