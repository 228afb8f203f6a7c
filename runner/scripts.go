package runner

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"simbench/designs"
	"simbench/internal/files/digest"
	"simbench/internal/files/paths"
	"simbench/internal/system/script"
	"simbench/metrics"
	"simbench/param"
	"simbench/results/store"
	"simbench/scenarios"
)

// use is a program in the scenario: a row's method, a cell's design or a metric.
type use struct {
	*script.Program
	subject string // the row's label, or words for the others
	with    string // the joined file that it comes from
	needed  bool   // by the selected rows

	footprint
	inspected bool // and not merely recalled from the folder
}

// footprint is what a script loads, which completes the keys of all that it computes.
type footprint struct {
	versions string
	files    map[string]string // the digests of the script and its helpers, by path
}

// definition is a checksum of the files, or empty if there are none. A nil use has none.
func (u *use) definition() string {
	if u == nil || len(u.files) == 0 {
		return ""
	}
	var sums []string
	for _, path := range slices.Sorted(maps.Keys(u.files)) {
		sums = append(sums, u.files[path])
	}
	return digest.Short(sums...)
}

// inKey is what a use adds to a key. A command adds nothing.
func (u *use) inKey() string {
	if u.definition() == "" {
		return ""
	}
	return "\n" + u.definition() + " " + u.versions
}

// scripts is a scenario's programs.
type scripts struct {
	all      []*use
	ofRow    map[*scenarios.Row]*use
	ofCell   map[*scenarios.Cell]*use
	ofMetric map[string]*use // by name
	pins     *script.Pins
}

// scriptsOf finds the programs. Their keys were checked with the scenario.
func scriptsOf(s *scenarios.Scenario) *scripts {
	found := &scripts{
		ofRow: map[*scenarios.Row]*use{}, ofCell: map[*scenarios.Cell]*use{}, ofMetric: map[string]*use{},
		pins: &script.Pins{Substitutes: s.Substitutes},
	}
	add := func(role script.Role, language string, values param.Values, u use) *use {
		u.Program, _ = script.NewProgram(role, script.Language(language), values)
		if u.Program == nil {
			return nil
		}
		found.all = append(found.all, &u)
		return &u
	}
	for c := range s.Cells {
		cell := &s.Cells[c]
		if cell.Model.Provisional() {
			kind := cell.Spec["design"]["kind"]
			values, _ := param.Parse(designs.Params("design", kind), cell.Spec["design"])
			found.ofCell[cell] = add(script.Design, kind, values, use{subject: "the design", needed: hasSelected(cell)})
		}
		for r := range cell.Rows {
			row := &cell.Rows[r]
			method := use{subject: row.Label, with: row.With, needed: row.Selected}
			if u := add(script.Method, row.Plan.Method().Name, row.Plan.Params(), method); u != nil {
				found.ofRow[row] = u
			}
		}
	}
	for _, m := range s.Metrics {
		if values, isScript := m.ScriptKeys(); isScript {
			language, _ := script.LanguageOf(values.Text("script"))
			found.ofMetric[m.Name] = add(script.Metric, string(language), values,
				use{subject: "the metric " + m.Name, needed: true})
		}
	}
	return found
}

func hasSelected(cell *scenarios.Cell) bool {
	return slices.ContainsFunc(cell.Rows, func(row scenarios.Row) bool { return row.Selected })
}

// behind yields the programs that some rows of a cell need.
func (s *scripts) behind(cell *scenarios.Cell, rows ...*scenarios.Row) iter.Seq[*use] {
	uses := slices.AppendSeq([]*use{s.ofCell[cell]}, maps.Values(s.ofMetric))
	for _, row := range rows {
		uses = append(uses, s.ofRow[row])
	}
	return slices.Values(slices.DeleteFunc(uses, func(u *use) bool { return u == nil }))
}

// checkPermission refuses to start programs unless that is allowed, and says which they would be.
func (j *job) checkPermission() error {
	var wanted []string
	for _, u := range j.scripts.all {
		if u.needed && !slices.Contains(wanted, u.String()) {
			wanted = append(wanted, u.String())
		}
	}
	if wanted != nil && !j.AllowScripts {
		return fmt.Errorf("%s would start these programs; add --allow-scripts if you trust them:\n  %s",
			j.scenario.Name, strings.Join(wanted, "\n  "))
	}
	return nil
}

// inspect starts once each program that wanted accepts, to learn what it loads, and returns the first failure.
// Any other script is taken to load what it did when the folder last saw it, so that its rows keep their keys.
func (j *job) inspect(ctx context.Context, wanted func(*use) bool) (failure error) {
	for _, u := range j.scripts.all {
		if wanted(u) && failure == nil {
			failure = j.inspectOne(ctx, u)
		}
	}
	var earlier map[string]store.Script
	if m := j.folderManifest(); m != nil {
		earlier = m.Scripts
	}
	recalled := map[string]footprint{} // by program, since cells share their scripts
	for _, u := range j.scripts.all {
		switch {
		case u.inspected || u.Script() == "":
		case j.scripts.pins.Loaded(u.Program) != nil:
			_ = j.inspectOne(ctx, u) // it starts nothing
		default:
			if _, known := recalled[u.Name()]; !known {
				recalled[u.Name()] = recall(u, earlier[u.Checksum()])
			}
			u.footprint = recalled[u.Name()]
		}
	}
	j.measures = j.scripts.completed(j.scenario.Metrics)
	return failure
}

// folderManifest returns that of the job's folder, if there are scripts to look up in it. Whoever writes to the
// folder reports one that cannot be read.
func (j *job) folderManifest() *store.Manifest {
	if j.Dir == "" || j.scripts.all == nil {
		return nil
	}
	m, _ := store.ReadManifest(j.Dir)
	return m
}

func (j *job) inspectOne(ctx context.Context, u *use) error {
	isNew := j.scripts.pins.Loaded(u.Program) == nil
	loaded, err := j.scripts.pins.Inspect(ctx, u.Program)
	if err != nil {
		return fmt.Errorf("%s: %w", u.subject, err)
	}
	u.footprint, u.inspected = footprint{loaded.Versions, loaded.Files}, true
	if isNew && loaded.Warnings != nil {
		j.Notify(fmt.Sprintf("%s warns as it is loaded: %s", u.subject, strings.Join(loaded.Warnings, "; ")))
	}
	return nil
}

// recall returns the footprint that a script had, with its helpers as they are now.
func recall(u *use, earlier store.Script) footprint {
	f := footprint{versions: earlier.Versions, files: map[string]string{}}
	for _, name := range earlier.Files {
		path := filepath.Join(filepath.Dir(paths.Entry(u.Script())), filepath.FromSlash(name))
		f.files[path], _ = digest.File(path) // one that is gone has changed too
	}
	return f
}

// completed returns the measures with what their scripts load in their sources.
func (s *scripts) completed(measures []metrics.Measure) []metrics.Measure {
	measures = slices.Clone(measures)
	for i, m := range measures {
		if u := s.ofMetric[m.Name]; u != nil {
			measures[i].Source = m.Name + "#" + digest.Short(m.Source, u.inKey())
		}
	}
	return measures
}

// record adds to a manifest what the scripts load.
func (s *scripts) record(m *store.Manifest, portable portablePaths) {
	m.Interpreters, m.Scripts = map[string]string{}, map[string]store.Script{}
	recorded := map[[2]string]bool{}
	for _, u := range s.all {
		if u.inspected {
			m.Interpreters[u.subject] = u.versions
		}
		if u.definition() == "" || recorded[[2]string{u.Name(), u.with}] {
			continue
		}
		recorded[[2]string{u.Name(), u.with}] = true
		loads := store.Script{Versions: u.versions}
		folder := filepath.Dir(paths.Entry(u.Script()))
		for _, path := range slices.Sorted(maps.Keys(u.files)) {
			loads.Files = append(loads.Files, paths.Relative(folder, path))
			_, isCode := script.LanguageOf(path)
			_, isInside := paths.Within(folder, path)
			f := store.File{
				Path: portable.of(path), Digest: u.files[path], With: portable.ofSource(u.with),
				Mentioned: !isCode || !isInside,
			}
			isListed := slices.ContainsFunc(m.Files, func(g store.File) bool { return g.Path == f.Path && g.With == f.With })
			if !isListed {
				m.Files = append(m.Files, f)
			}
		}
		m.Scripts[u.Checksum()] = loads
	}
}
