package results

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"os"
	"slices"
)

// Merge adds the records of some folders to another, which may be new. It writes nothing if they conflict.
// It returns the number of records added.
func Merge(out string, folders []string) (added int, err error) {
	_, err = ReadManifest(out)
	existing := err == nil
	if existing {
		folders = slices.Concat([]string{out}, folders)
	} else if !errors.Is(err, ErrNoRun) {
		return 0, err
	}
	merged, err := mergedManifest(folders)
	if err != nil {
		return 0, err
	}
	if err := checkConflicts(merged, folders); err != nil {
		return 0, err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return 0, err
	}
	// The folder's own records come first, even those that have lost their manifest.
	run, err := Load(out, merged)
	if err != nil {
		return 0, err
	}
	writer := &Writer{Folder: out}
	for i, folder := range folders {
		if i > 0 || !existing {
			_, err = Scan(folder, func(record *Record) error {
				if !run.Add(record) {
					return nil
				}
				added++
				return writer.Write(record)
			})
		}
		if err != nil {
			return added, errors.Join(err, writer.Close())
		}
	}
	if err := writer.Close(); err != nil {
		return added, err
	}
	return added, merged.Write(out)
}

func mergedManifest(folders []string) (merged *Manifest, err error) {
	for _, folder := range folders {
		m, err := ReadManifest(folder)
		if err != nil {
			return nil, err
		}
		if merged == nil {
			merged = m
		} else if difference := merged.differenceFrom(m); difference != "" {
			return nil, fmt.Errorf("%s (scenario %s) and %s (scenario %s) hold different scenarios: %s; merge only parts of one run",
				folders[0], merged.Name, folder, m.Name, difference)
		}
		merged = merged.Extending(m, func(Row) bool { return true })
	}
	return merged, nil
}

// differenceFrom says why two manifests are not parts of one run, or is empty.
func (m *Manifest) differenceFrom(other *Manifest) string {
	switch {
	case m.Seed != other.Seed:
		return fmt.Sprintf("their seeds are %d and %d", m.Seed, other.Seed)
	case !slices.Equal(m.Metrics, other.Metrics):
		return "their metrics differ"
	case len(m.Cells) != len(other.Cells):
		return fmt.Sprintf("they have %d and %d cells", len(m.Cells), len(other.Cells))
	}
	for c, cell := range m.Cells {
		theirs := other.Cells[c]
		if cell.Setting != theirs.Setting || cell.Data != theirs.Data {
			return fmt.Sprintf("cell %d has other data (%q against %q)", c+1, cell.Setting, theirs.Setting)
		}
		for _, row := range cell.Rows {
			if slices.ContainsFunc(theirs.Rows, func(r Row) bool { return r.Label == row.Label && r.Key != row.Key }) {
				return fmt.Sprintf("the method labelled %q differs", row.Label)
			}
		}
	}
	return ""
}

// fingerprint is enough of a record to compare it with another, in little memory.
type fingerprint struct {
	folder  int
	support uint64  // a hash of the status and the columns
	size    float64 // of the coefficients and the scores
}

func fingerprintOf(r *Record, metrics []Metric, folder int) fingerprint {
	hash := fnv.New64a()
	fmt.Fprint(hash, r.Status, r.Columns)
	f := fingerprint{folder: folder, support: hash.Sum64()}
	for i, v := range slices.Concat(r.Coefficients, r.Intercepts) {
		f.size += math.Abs(v) * (2 + math.Copysign(1/float64(i+1), v))
	}
	for i, metric := range metrics {
		if score := float64(r.Scores[metric.Source]); metric.Source != TimeScore && !math.IsNaN(score) {
			f.size += math.Abs(score) * (1 + 1/float64(i+1))
		}
	}
	return f
}

func checkConflicts(m *Manifest, folders []string) error {
	seen, places := map[string]map[int]fingerprint{}, map[string]string{}
	for cell, row := range m.EachRow {
		seen[row.Key], places[row.Key] = map[int]fingerprint{}, fmt.Sprintf("method %q, setting %q", row.Label, cell.Setting)
	}
	for i, folder := range folders {
		current := NewRun(m) // tells a folder's valid records from those that it has superseded
		_, err := Scan(folder, func(record *Record) error {
			if !current.Add(record) {
				return nil
			}
			own := fingerprintOf(record, m.Metrics, i)
			if first, ok := seen[record.Key][record.Replicate]; ok && (first.support != own.support || !Close(first.size, own.size)) {
				return fmt.Errorf("%s and %s hold conflicting records for %s, replicate %d; rerun one of them with --fresh",
					folders[first.folder], folder, places[record.Key], record.Replicate)
			}
			seen[record.Key][record.Replicate] = own
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
