package gate

import (
	"errors"
	"fmt"
	"path/filepath"

	"simbench/internal/text/words"
	"simbench/results/store"
)

// Update writes a run as the baseline, unless a fit failed or a bound is broken: then the report says so, and the
// file stays as it is. A run that was narrowed replaces only its own rows.
func Update(path string, run *store.Run) (Report, error) {
	kept, err := Kept(path, run.Manifest)
	if err != nil {
		return Report{}, err
	}
	current := newBaseline(run)
	report := Check(current, run, false)
	report.Updating = true
	if report.Failures() > 0 {
		return report, nil
	}
	if kept != nil {
		current.rows = replaced(kept.rows, current, scopeOf(run.Manifest))
	}
	return report, current.write(path)
}

// Kept returns the baseline of which a narrowed run replaces a part, or nil if the run replaces the whole.
func Kept(path string, m *store.Manifest) (*Baseline, error) {
	if filepath.Ext(path) == ".toml" {
		return nil, fmt.Errorf("%s looks like a scenario, which --update would overwrite; name a .jsonl file", path)
	}
	if !narrowed(m) {
		return nil, nil
	}
	old, err := Read(path)
	switch {
	case errors.Is(err, errAbsent):
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("%w, and without --methods or --where", err)
	case old.seed != m.Seed:
		return nil, fmt.Errorf("%s was made with seed %d, not %d; use that seed, or update it without --methods "+
			"or --where", path, old.seed, m.Seed)
	}
	inScope := scopeOf(m)
	for _, r := range old.rows {
		for _, own := range m.Rows() {
			if !inScope(r.rowID) && r.replicates != own.Replicates {
				return nil, fmt.Errorf("%s has %s, not %d; use that many, or update it without --methods "+
					"or --where", path, words.Count(r.replicates, "replicate"), own.Replicates)
			}
		}
	}
	return old, nil
}

func narrowed(m *store.Manifest) bool {
	for _, cell := range m.Cells {
		for _, r := range cell.Rows {
			if r.Replicates == 0 {
				return true
			}
		}
	}
	return m.Scope != nil
}

// replaced puts the current rows in the place of the old ones in scope, and the new ones after all.
func replaced(old []row, current *Baseline, inScope func(rowID) bool) (rows []row) {
	unplaced := current.byID()
	for _, r := range old {
		replacement := unplaced[r.rowID]
		switch {
		case replacement != nil:
			rows = append(rows, *replacement)
			delete(unplaced, r.rowID)
		case !inScope(r.rowID):
			rows = append(rows, r)
		}
	}
	for _, r := range current.rows {
		if unplaced[r.rowID] != nil {
			rows = append(rows, r)
		}
	}
	return rows
}
