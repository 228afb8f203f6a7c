// Package results stores runs and summarises them. docs/store.md defines the format.
package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"simbench/internal/files/atomicfile"
)

// Format is the version of the store that this release writes. It reads every version up to it.
const Format = 1

const manifestFile = "manifest.json"

// Manifest says which records make up a run's table.
type Manifest struct {
	Format    int    `json:"format"`
	Name      string `json:"name"`
	Catalogue bool   `json:"catalogue,omitempty"`
	Title     string `json:"title,omitempty"`
	Seed      uint64 `json:"seed"`

	Version      string            `json:"version"`
	Build        string            `json:"build"`
	Command      string            `json:"command"`
	Path         string            `json:"path"`           // of the scenario, or its catalogue name
	With         []string          `json:"with,omitempty"` // the files of joined methods
	Interpreters map[string]string `json:"interpreters,omitempty"`

	Summary string   `json:"summary"`
	Layout  string   `json:"layout"`
	RankBy  string   `json:"rank_by,omitempty"`
	Metrics []Metric `json:"metrics"`
	Cells   []Cell   `json:"cells"`
	Source  string   `json:"source"` // the scenario's text
}

// Metric says how to summarise one kind of score.
type Metric struct {
	Name      string `json:"name"`
	Source    string `json:"source,omitempty"`    // the stored score
	Better    string `json:"better,omitempty"`    // lower or higher
	Aggregate string `json:"aggregate,omitempty"` // sd, ratio, frequency, steps or curve
}

// Cell is one data model.
type Cell struct {
	Setting  string                       `json:"setting"`
	Data     string                       `json:"data"` // identifies the data, given the seed
	Spec     map[string]map[string]string `json:"spec"`
	Columns  int                          `json:"columns"`
	TrueSize int                          `json:"true_size"`
	Names    []string                     `json:"names,omitempty"`
	Rows     []Row                        `json:"rows"`
}

// Name returns the name of column j.
func (c *Cell) Name(j int) string {
	if j < len(c.Names) {
		return c.Names[j]
	}
	return fmt.Sprint("x", j+1)
}

// Row is one method in one cell.
type Row struct {
	Label      string   `json:"label"`
	Method     string   `json:"method"` // name, revision and parameters
	Key        string   `json:"key"`    // of its records
	Replicates int      `json:"replicates"`
	Given      string   `json:"given,omitempty"` // the part of the truth that it is handed
	Ratio      []string `json:"ratio,omitempty"`
	Joined     bool     `json:"joined,omitempty"`
}

// ErrNoRun marks a folder without a manifest.
var ErrNoRun = errors.New("holds no run")

// ReadManifest reads the manifest of a folder.
func ReadManifest(folder string) (*Manifest, error) {
	path := filepath.Join(folder, manifestFile)
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s %w: it has no %s; give the folder that `simbench run` wrote to", folder, ErrNoRun, manifestFile)
	} else if err != nil {
		return nil, err
	}
	var version struct{ Format int }
	if json.Unmarshal(content, &version) == nil && version.Format > Format {
		return nil, fmt.Errorf("%s is in store format version %d, and this simbench reads up to version %d; upgrade simbench", folder, version.Format, Format)
	}
	m := &Manifest{}
	if err := json.Unmarshal(content, m); err != nil || !m.plausible() {
		return nil, fmt.Errorf("%s is damaged; delete it and run the scenario again with this --out, which keeps the finished fits", path)
	}
	return m, nil
}

func (m *Manifest) plausible() bool {
	return m.Format >= 1 && len(m.Cells) > 0 && !slices.ContainsFunc(m.Cells, func(c Cell) bool {
		return c.Columns < 1 || slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Replicates < 0 || r.Key == "" || len(r.Ratio)%2 != 0 })
	})
}

// Write replaces the folder's manifest atomically.
func (m *Manifest) Write(folder string) error {
	content, err := json.MarshalIndent(m, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(folder, manifestFile), append(content, '\n'))
}

// EachRow visits the rows that have replicates.
func (m *Manifest) EachRow(yield func(*Cell, *Row) bool) {
	for c := range m.Cells {
		for r := range m.Cells[c].Rows {
			if row := &m.Cells[c].Rows[r]; row.Replicates > 0 && !yield(&m.Cells[c], row) {
				return
			}
		}
	}
}

// Metric returns the metric of this name.
func (m *Manifest) Metric(name string) (Metric, bool) {
	i := slices.IndexFunc(m.Metrics, func(metric Metric) bool { return metric.Name == name })
	if i < 0 {
		return Metric{}, false
	}
	return m.Metrics[i], true
}

// Related reports whether two manifests can be versions of one scenario: they have a name or some data in common.
func (m *Manifest) Related(other *Manifest) bool {
	data := map[string]bool{}
	for _, cell := range m.Cells {
		data[cell.Data] = true
	}
	return m.Name == other.Name || slices.ContainsFunc(other.Cells, func(c Cell) bool { return data[c.Data] })
}

// Extending returns m with what an earlier manifest had asked of the same rows, and with the earlier rows that keep
// accepts. A run of some cells or methods thus adds to a folder's table and takes nothing from it.
func (m *Manifest) Extending(earlier *Manifest, keep func(Row) bool) *Manifest {
	merged := *m
	merged.Cells = slices.Clone(m.Cells)
	if earlier.Seed != m.Seed {
		return &merged
	}
	before := map[[2]string][]Row{}
	for _, cell := range earlier.Cells {
		before[[2]string{cell.Setting, cell.Data}] = append(before[[2]string{cell.Setting, cell.Data}], cell.Rows...)
	}
	labels := map[[2]string]bool{}
	for _, cell := range m.Cells {
		for _, row := range cell.Rows {
			labels[[2]string{cell.Setting, row.Label}] = true
		}
	}
	for c := range merged.Cells {
		cell := &merged.Cells[c]
		cell.Rows = slices.Clone(cell.Rows)
		for _, old := range before[[2]string{cell.Setting, cell.Data}] {
			found := false
			for r := range cell.Rows {
				if row := &cell.Rows[r]; row.Key == old.Key {
					row.Replicates, found = max(row.Replicates, old.Replicates), true
				}
			}
			if label := [2]string{cell.Setting, old.Label}; !found && !labels[label] && keep(old) {
				cell.Rows, labels[label] = append(cell.Rows, old), true
				merged.With = slices.Compact(slices.Sorted(slices.Values(slices.Concat(merged.With, earlier.With))))
			}
		}
	}
	merged.Interpreters = map[string]string{}
	maps.Copy(merged.Interpreters, earlier.Interpreters)
	maps.Copy(merged.Interpreters, m.Interpreters)
	return &merged
}
