package runner

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"

	"simbench/designs"
	"simbench/internal/files/digest"
	"simbench/matrix"
	"simbench/results/store"
	"simbench/scenarios"
)

// Reopen returns the scenario of a stored run as it was run, whatever has become of its file since. Where a script or
// a joined file has changed or gone, the folder's copy stands in. Of the joined files it reads those that give a row
// this label, or all if no row has it.
func Reopen(m *store.Manifest, label string, options scenarios.Options) (*scenarios.Scenario, error) {
	with := m.With
	for _, row := range m.Rows() {
		switch {
		case row.Label != label:
		case !row.Joined:
			with = nil
		case row.With != "":
			with = []string{row.With}
		}
	}
	return reopen(m, with, options)
}

func reopen(m *store.Manifest, with []string, options scenarios.Options) (*scenarios.Scenario, error) {
	options.Substitutes = map[string]string{}
	for _, f := range m.Files {
		// A file is looked for beside the one that names it, wherever that is now.
		anchor := filepath.FromSlash(cmp.Or(f.With, m.Path))
		beside, _ := filepath.Rel(filepath.Dir(anchor), filepath.FromSlash(f.Path))
		path, _ := filepath.Abs(filepath.Join(filepath.Dir(m.Locate(anchor)), beside))
		sum, _ := digest.File(path)
		if copied, kept := m.Copy(f); kept && sum != f.Digest {
			options.Substitutes[path], _ = filepath.Abs(copied)
		}
	}
	var joined []string
	for _, name := range with {
		if !slices.Contains(scenarios.Catalogue(), name) {
			name = m.Locate(name)
		}
		joined = append(joined, name)
	}
	options.With = append(joined, options.With...)
	s, err := scenarios.Parse(m.Locate(m.Path), m.Source, options)
	if err != nil {
		return nil, err
	}
	s.Name, s.Seed = m.Name, m.Seed
	return s, nil
}

// Correlation returns that of the first so many columns of a stored cell's design. It fails if the design's files are
// absent or have changed, or if it is a script that the environment does not allow.
func Correlation(m *store.Manifest, cell *store.Cell, most int, env *designs.Environment) (matrix.Dense, error) {
	model, err := designs.Compile(withPaths(cell.Spec, m.Locate), env)
	switch {
	case err != nil:
		return matrix.Dense{}, err
	case model.Identity != cell.Data:
		return matrix.Dense{}, errors.New("the design or its files have changed")
	}
	return model.Correlation(m.Seed, most)
}
