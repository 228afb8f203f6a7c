package runner

import (
	"crypto/rand"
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
