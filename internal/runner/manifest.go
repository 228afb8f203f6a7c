package runner

import (
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"sync"

	"simbench/internal/results"
	"simbench/internal/scenario"
)

const release = "1.0.0"

// Version describes the release, the commit if it is known, and the platform.
func Version() string {
	version := release
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				version += fmt.Sprintf("+%.12s", setting.Value)
			}
		}
	}
	return fmt.Sprintf("%s %s %s/%s", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// Build identifies the executable by its checksum and length. One that cannot be read is like no other.
var Build = sync.OnceValue(func() string {
	path, _ := os.Executable()
	file, err := os.Open(path)
	if err != nil {
		return rand.Text()
	}
	defer file.Close()
	hash := crc32.NewIEEE()
	size, err := io.Copy(hash, file)
	if err != nil {
		return rand.Text()
	}
	return fmt.Sprintf("%08x%x", hash.Sum32(), size)
})

// Manifest describes the scenario's selected rows.
func (j *Job) Manifest() *results.Manifest {
	s := j.Scenario
	m := &results.Manifest{Format: results.Format, Name: s.Name(), Catalogue: s.Catalogue, Title: s.Title, Seed: s.Seed,
		Version: Version(), Build: Build(), Command: j.Command, Path: s.Path, Interpreters: j.interpreters,
		Summary: s.Summary, Layout: s.Layout, RankBy: s.RankBy}
	m.Source, _ = s.Standalone() // it has been loaded, so it can be read
	if !s.Catalogue {
		m.Path = absolute(s.Path)
	}
	for _, path := range j.With {
		m.With = append(m.With, absolute(path))
	}
	for _, metric := range s.Metrics {
		m.Metrics = append(m.Metrics, results.Metric{Name: metric.Name, Source: metric.Source, Better: metric.Better, Aggregate: metric.Aggregate})
	}
	for _, cell := range s.Cells {
		m.Cells = append(m.Cells, describe(s, cell))
	}
	return m
}

func absolute(path string) string {
	if _, err := os.Stat(path); err == nil {
		if full, err := filepath.Abs(path); err == nil {
			return full
		}
	}
	return path
}

func describe(s *scenario.Scenario, cell *scenario.Cell) results.Cell {
	model := cell.Model
	described := results.Cell{Setting: cell.Setting, Data: model.Identity, Spec: cell.Spec, Columns: model.P, TrueSize: model.TrueSize, Names: model.Names}
	for _, row := range cell.Rows {
		described.Rows = append(described.Rows, results.Row{Label: row.Label, Method: row.Identity, Key: keyOf(s, cell, row),
			Replicates: row.Replicates, Given: row.Plan.Given(), Ratio: row.Ratio, Joined: row.Joined})
	}
	return described
}

// Announce writes the manifest, so that the folder's table is the selected rows with all that it held of this scenario.
func (j *Job) Announce() error {
	if j.Folder == "" {
		return nil
	}
	if err := os.MkdirAll(j.Folder, 0o777); err != nil {
		return fmt.Errorf("cannot store results: %w; choose another --out", err)
	}
	m := j.Manifest()
	switch earlier, err := results.ReadManifest(j.Folder); {
	case errors.Is(err, results.ErrNoRun):
	case err != nil:
		return err
	case !m.Related(earlier):
		return fmt.Errorf("%s holds a run of another scenario, %s; choose another --out", j.Folder, earlier.Name)
	default:
		if earlier.Seed != m.Seed {
			j.Notify(fmt.Sprintf("%s now shows seed %d; its fits for seed %d are kept, and return when that seed is run", j.Folder, m.Seed, earlier.Seed))
		}
		if err := j.dropUnfinishedExcess(earlier, m); err != nil {
			return err
		}
		m = m.Extending(earlier, func(row results.Row) bool { return row.Joined })
	}
	return m.Write(j.Folder)
}

// dropUnfinishedExcess lets a smaller request replace a larger one that was never finished, such as a mistyped --reps.
// Otherwise the folder's table would stay incomplete for good.
func (j *Job) dropUnfinishedExcess(earlier, m *results.Manifest) (err error) {
	wanted := map[string]int{}
	for _, row := range m.EachRow {
		wanted[row.Key] = row.Replicates
	}
	var stored *results.Run
	for _, row := range earlier.EachRow {
		if count := wanted[row.Key]; count == 0 || count >= row.Replicates {
			continue
		}
		if stored == nil {
			if stored, err = results.Load(j.Folder, earlier); err != nil {
				return err
			}
		}
		if stored.Tally(row).Missing > 0 {
			row.Replicates = 0
		}
	}
	return nil
}
