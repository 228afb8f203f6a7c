// Package store is the format in which runs are kept: a folder with a manifest and append-only files of records.
// docs/store.md defines it.
//
// It is for programs that write runs, as the package runner does. To read one, use the package results.
package store

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"simbench/internal/files/atomicfile"
)

// format is the version of the store that this release writes. It reads every version up to it.
const format = 2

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
	Interpreters map[string]string `json:"interpreters,omitempty"` // by label
	Scripts      map[string]Script `json:"scripts,omitempty"`      // by a checksum of text, role and interpreter

	// WorkDir is where the scenario was run, relative to the folder. The other paths are relative to that.
	WorkDir string   `json:"work_dir,omitempty"`
	Path    string   `json:"path"`           // of the scenario, or its catalogue name
	With    []string `json:"with,omitempty"` // the files of joined methods
	Files   []File   `json:"files,omitempty"`

	Summary    string    `json:"summary"`
	Layout     string    `json:"layout"`
	RankBy     string    `json:"rank_by,omitempty"`
	AlsoRankBy []string  `json:"also_rank_by,omitempty"`
	Metrics    []Metric  `json:"metrics"`
	Published  Published `json:"published,omitzero"`
	Gate       Gate      `json:"gate,omitzero"`
	Cells      []Cell    `json:"cells"`
	Source     string    `json:"source"` // the scenario's text

	// Names holds what is printed for a key, a key=value or a metric.
	Names map[string]string `json:"names,omitempty"`

	// Scope, if it is not nil, says which rows the run was narrowed to, whether or not the scenario has them.
	Scope func(setting, label string) bool `json:"-"`

	folder  string         // where it was read or announced
	refresh *refresh       // see Announce
	shelved map[string]int // by key, the replicates of rows that have left the table and may return
	voiding string         // the file in which Announce has just voided records
}

// Published is a paper's figures, as the scenario's file of them has them. Those of the catalogue are not kept.
type Published struct {
	Text       string `json:"text"`
	Replicates int    `json:"replicates"` // of a figure that gives none
}

// Script is what a script was found to load. A later run that does not start the script takes its key from that.
type Script struct {
	Versions string   `json:"versions"` // of the interpreter and the packages
	Files    []string `json:"files"`    // the script and its helpers, from its folder
}

// Metric says how to summarise one kind of score.
type Metric struct {
	Name      string    `json:"name"`
	Source    string    `json:"source,omitempty"` // the stored score; empty if the stored fit is enough
	Better    Direction `json:"better,omitempty"`
	Aggregate Aggregate `json:"aggregate,omitempty"`
	Share     bool      `json:"share,omitempty"` // it is a share of replicates

	Summary    string `json:"summary,omitempty"`     // in place of the manifest's
	Spread     string `json:"spread,omitempty"`      // sd, mad or iqr, to be shown in place of the standard error
	RelativeTo string `json:"relative_to,omitempty"` // the label of the row by which it is divided in each replicate

	// Definition, for a script, is a checksum of its text, helpers and parameters. Source covers its packages too.
	Definition string `json:"definition,omitempty"`
}

// The summaries, as Manifest.Summary spells them.
const (
	Mean   = "mean"
	Median = "median"
)

// Title is the metric's name, with the row that it is relative to.
func (m Metric) Title() string {
	if m.RelativeTo == "" {
		return m.Name
	}
	return m.Name + " / " + m.RelativeTo
}

// SummaryOf is the metric's summary, or else the scenario's; but for a share of replicates it is the mean.
func (m *Manifest) SummaryOf(metric Metric) string {
	if metric.Share {
		return Mean
	}
	return cmp.Or(metric.Summary, m.Summary)
}

// Direction says which way a metric improves. It is empty if neither is better.
type Direction string

// The directions.
const (
	Lower  Direction = "lower"
	Higher Direction = "higher"
)

// Aggregate says how the replicates of a metric combine.
type Aggregate string

// The aggregates.
const (
	BySummary   Aggregate = ""          // the scenario's mean or median
	BySD        Aggregate = "sd"        // the standard deviation
	ByRatio     Aggregate = "ratio"     // one row's mean over another's
	ByFrequency Aggregate = "frequency" // a share for each variable
	BySteps     Aggregate = "steps"     // a summary for each step of a sequential rule
	ByCurve     Aggregate = "curve"     // an ROC curve
)

// Gate is what the scenario asks of the accuracy gate.
type Gate struct {
	Level      float64            `json:"level"`
	Tolerances map[string]float64 `json:"tolerances,omitempty"` // by metric
	Bounds     []Bound            `json:"bounds,omitempty"`
	Refusal    string             `json:"refusal,omitempty"` // why a rule of a joined file cannot be enforced
}

// Bound limits one row's mean of a metric. A nil limit is none.
type Bound struct {
	Setting string   `json:"setting"`
	Method  string   `json:"method"`
	Metric  string   `json:"metric"`
	Min     *float64 `json:"min,omitempty"`
	Max     *float64 `json:"max,omitempty"`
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

	// Definition and Versions complete Data for a script: a checksum of its text and helpers, and its packages.
	Definition string `json:"definition,omitempty"`
	Versions   string `json:"versions,omitempty"`
}

// allOfData spells everything that the cell's data depend on, given the seed.
func (c *Cell) allOfData() string { return c.Data + c.Definition + c.Versions }

// Name returns the name of column j, from 0.
func (c *Cell) Name(j int) string {
	if j < len(c.Names) {
		return c.Names[j]
	}
	return fmt.Sprint("x", j+1)
}

// Row is one method in one cell.
type Row struct {
	Label      string   `json:"label"`
	Method     string   `json:"method"`                // name, revision and parameters
	Key        string   `json:"key"`                   // of its records
	Replicates int      `json:"replicates"`            // 0 leaves it out of the table
	FormerKeys []string `json:"former_keys,omitempty"` // those that it had before edits
	Command    string   `json:"command,omitempty"`     // that gave it, while that still would
	Program    string   `json:"program,omitempty"`     // for a script, a checksum of what it may use beside its key
	Given      string   `json:"given,omitempty"`       // the part of the truth that it is handed
	Ratio      []string `json:"ratio,omitempty"`
	Joined     bool     `json:"joined,omitempty"`
	With       string   `json:"with,omitempty"` // the file that it was joined from
}

// BuildOf identifies the code behind a row's records: the executable and, for a script, its program.
func (m *Manifest) BuildOf(row *Row) string {
	if row.Program == "" {
		return m.Build
	}
	return m.Build + "+" + row.Program
}

// Rows yields the rows of the table, each with its cell.
func (m *Manifest) Rows() iter.Seq2[*Cell, *Row] {
	return func(yield func(*Cell, *Row) bool) {
		for c := range m.Cells {
			cell := &m.Cells[c]
			for r := range cell.Rows {
				if cell.Rows[r].Replicates > 0 && !yield(cell, &cell.Rows[r]) {
					return
				}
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

// StartsScripts reports whether any fit of a label needs a program: as its method, for its data or for a metric.
// An empty label stands for all.
func (m *Manifest) StartsScripts(label string) bool {
	_, isScript := m.Interpreters[label]
	return isScript || label == "" && len(m.Interpreters) > 0 ||
		slices.ContainsFunc(m.Cells, func(c Cell) bool { return c.Definition != "" }) ||
		slices.ContainsFunc(m.Metrics, func(metric Metric) bool { return metric.Definition != "" })
}

// sources lists the scores that a record must hold to count.
func (m *Manifest) sources() (sources []string) {
	for _, metric := range m.Metrics {
		if metric.Source != "" && !slices.Contains(sources, metric.Source) {
			sources = append(sources, metric.Source)
		}
	}
	return sources
}

// manifestJSON is a manifest as its file holds it.
type manifestJSON struct {
	*Manifest
	Refresh *refresh       `json:"refresh,omitempty"`
	Shelved map[string]int `json:"shelved,omitempty"`
	Command string         `json:"command,omitempty"` // format 1 has one for all rows
}

// ErrNoRun is behind the error for a folder without a manifest.
var ErrNoRun = errors.New("holds no run")

// ReadManifest reads the manifest of a folder, of any released format.
func ReadManifest(folder string) (*Manifest, error) {
	path := filepath.Join(folder, manifestFile)
	content, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s %w: it has no %s; give the folder that `simbench run` wrote to",
			folder, ErrNoRun, manifestFile)
	case err != nil:
		return nil, err
	}
	var version struct{ Format int }
	if json.Unmarshal(content, &version) == nil && version.Format > format {
		return nil, fmt.Errorf("%s is in store format version %d, and this simbench reads up to version %d; "+
			"upgrade simbench", folder, version.Format, format)
	}
	m := &Manifest{folder: folder}
	file := manifestJSON{Manifest: m}
	if err := json.Unmarshal(content, &file); err != nil || !m.plausible() {
		return nil, fmt.Errorf("%s is damaged; delete it and run the scenario again with this --out, "+
			"which keeps the finished fits", path)
	}
	m.refresh, m.shelved = file.Refresh, file.Shelved
	if m.Format == 1 {
		for _, row := range m.Rows() {
			row.Command = file.Command
		}
		for i, metric := range m.Metrics {
			m.Metrics[i].Share = slices.Contains([]string{"cp", "hp", "sign_recovery", "path_exact", "violate"}, metric.Name)
		}
	}
	return m, nil
}

func (m *Manifest) plausible() bool {
	badRow := func(r Row) bool { return r.Replicates < 0 || r.Key == "" || len(r.Ratio)%2 != 0 }
	badCell := func(c Cell) bool { return c.Columns < 1 || slices.ContainsFunc(c.Rows, badRow) }
	return m.Format >= 1 && len(m.Cells) > 0 && !slices.ContainsFunc(m.Cells, badCell)
}

// write replaces the folder's manifest atomically. The caller holds the lock.
func (m *Manifest) write() error {
	m.Format = format
	content, err := json.MarshalIndent(manifestJSON{Manifest: m, Refresh: m.refresh, Shelved: m.shelved}, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(m.folder, manifestFile), append(content, '\n'))
}
