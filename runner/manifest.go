package runner

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"simbench/designs"
	"simbench/internal/files/digest"
	"simbench/internal/files/paths"
	"simbench/internal/system/build"
	"simbench/internal/system/shell"
	"simbench/param"
	"simbench/results/store"
	"simbench/scenarios"
)

// Manifest describes the run that these options ask for, without computing it. It starts no script, so what
// those load is not in its keys.
func Manifest(s *scenarios.Scenario, options Options) (*store.Manifest, error) {
	j, err := newJob(s, options)
	if err != nil {
		return nil, err
	}
	return j.manifest(j.Replicates), nil
}

// pipelineRevision stands for what all methods share, a user's too: screening, folds, the rules and the limits that
// they report. Raise it whenever that changes an answer.
const pipelineRevision = 2

// keyOf identifies the records of a row by all that they depend on.
func (j *job) keyOf(cell *scenarios.Cell, row *scenarios.Row) string {
	identity := fmt.Sprintf("%d\n%d\n%s\n%s", pipelineRevision, j.scenario.Seed, cell.Model.Identity, row.Identity)
	identity += j.scripts.ofCell[cell].inKey() + j.scripts.ofRow[row].inKey()
	sum := sha256.Sum256([]byte(identity))
	return fmt.Sprintf("%x", sum[:10])
}

// buildOf is what Manifest.BuildOf will say of a row.
func buildOf(row *scenarios.Row) string {
	m := store.Manifest{Build: build.ID()}
	return m.BuildOf(&store.Row{Program: row.Program})
}

// manifest describes the scenario, with so many replicates of each selected row.
func (j *job) manifest(replicates int) *store.Manifest {
	s, portable := j.scenario, portablePaths{}
	m := &store.Manifest{
		Name: s.Name, Catalogue: s.Catalogue, Title: s.Title, Seed: s.Seed,
		Version: build.Version(), Build: build.ID(),
		Path: portable.ofSource(s.Path), Source: s.Text,
		Summary: s.Summary, Layout: s.Layout, RankBy: s.RankBy, AlsoRankBy: s.AlsoRankBy, Names: s.Names,
		Gate: store.Gate{Level: s.Gate.Level, Tolerances: s.Gate.Tolerances, Refusal: s.Gate.Refusal},
	}
	if s.Published != "" && !s.Catalogue {
		m.Published = store.Published{Text: s.Published, Replicates: s.Replicates}
	}
	if s.Selections != nil {
		m.Scope = s.Covers
	}
	for _, bound := range s.Gate.Bounds {
		m.Gate.Bounds = append(m.Gate.Bounds, store.Bound(bound))
	}
	for _, name := range s.With {
		m.With = append(m.With, portable.ofSource(name))
	}
	for _, f := range s.Files {
		m.Files = append(m.Files, store.File{
			Path: portable.of(f.Path), Digest: f.Digest, With: portable.ofSource(f.With), Mentioned: f.Mentioned,
		})
	}
	j.scripts.record(m, portable)
	for i, metric := range j.measures {
		stored := store.Metric{
			Name: metric.Name, Source: metric.Source,
			Better: store.Direction(metric.Better), Aggregate: store.Aggregate(metric.Aggregate), Share: metric.Share,
		}
		shown := s.Presentations[metric.Name]
		stored.Summary, stored.Spread, stored.RelativeTo = shown.Summary, shown.Spread, shown.RelativeTo
		if loads := j.scripts.ofMetric[metric.Name].definition(); loads != "" {
			stored.Definition = digest.Short(s.Metrics[i].Source, loads)
		}
		m.Metrics = append(m.Metrics, stored)
	}
	command := j.command(m)
	for c := range s.Cells {
		m.Cells = append(m.Cells, j.describe(&s.Cells[c], replicates, command, portable))
	}
	return m
}

func (j *job) describe(cell *scenarios.Cell, replicates int, command string, portable portablePaths) store.Cell {
	model := cell.Model
	described := store.Cell{
		Setting: cell.Setting, Data: model.Identity, Spec: withPaths(cell.Spec, portable.of),
		Columns: model.P, TrueSize: model.TrueSize, Names: model.Names,
	}
	if design := j.scripts.ofCell[cell]; design != nil {
		described.Definition, described.Versions = design.definition(), design.versions
	}
	for r := range cell.Rows {
		row := &cell.Rows[r]
		stored := store.Row{
			Label: row.Label, Method: row.Identity, Key: j.keyOf(cell, row), Program: row.Program,
			Given: row.Plan.Given(), Ratio: row.Ratio, Joined: row.With != "", With: portable.ofSource(row.With),
		}
		if row.Selected {
			stored.Replicates, stored.Command = replicates, command
		}
		described.Rows = append(described.Rows, stored)
	}
	return described
}

// withPaths returns a spec with the paths of its design's files spelt anew.
func withPaths(spec designs.Spec, spell func(path string) string) designs.Spec {
	if spec["design"] == nil {
		return spec
	}
	spec = maps.Clone(spec)
	spec["design"] = maps.Clone(spec["design"])
	for _, declared := range designs.Params("design", spec["design"]["kind"]) {
		text := spec["design"][declared.Name]
		switch {
		case text == "":
		case declared.Kind == param.File:
			spec["design"][declared.Name] = spell(text)
		case declared.Kind == param.Files:
			var files []string
			_ = json.Unmarshal([]byte(text), &files) // anything else is refused when it is compiled
			for i, path := range files {
				files[i] = spell(path)
			}
			list, _ := json.Marshal(files)
			spec["design"][declared.Name] = string(list)
		}
	}
	return spec
}

// command spells the command that gives this run's numbers, whatever part of the work it does and wherever it is kept.
func (j *job) command(m *store.Manifest) string {
	words := []string{"simbench", j.Verb, m.Path, "--seed", fmt.Sprint(m.Seed), "--reps", fmt.Sprint(j.Replicates)}
	for _, name := range m.With {
		words = append(words, "--with", name)
	}
	// Flags cannot spell a selection from a selection; the first of them holds all its rows.
	for _, selection := range j.scenario.Selections[:min(len(j.scenario.Selections), 1)] {
		for _, condition := range selection.Where {
			words = append(words, "--where", condition)
		}
		for _, label := range selection.Methods {
			words = append(words, "--methods", label)
		}
	}
	for _, metric := range slices.Sorted(maps.Keys(j.TargetSE)) {
		words = append(words, "--target-se", fmt.Sprint(metric, "=", j.TargetSE[metric]))
	}
	if len(j.TargetSE) > 0 {
		words = append(words, "--max-reps", fmt.Sprint(j.MaxReplicates))
	}
	if j.AllowScripts {
		words = append(words, "--allow-scripts")
	}
	return shell.Join(words...)
}

// portablePaths spells paths from the working folder, so that a run's folder holds no absolute one.
type portablePaths map[string]string

func (p portablePaths) of(path string) string {
	if spelt, known := p[path]; known {
		return spelt
	}
	p[path] = paths.Relative(paths.Physical("."), paths.Entry(path))
	return p[path]
}

// ofSource leaves a relative path, a catalogue name and an empty name as they are.
func (p portablePaths) ofSource(name string) string {
	if filepath.IsAbs(name) || strings.Contains(name, "..") {
		return p.of(name)
	}
	return strings.TrimPrefix(filepath.ToSlash(name), "./")
}
