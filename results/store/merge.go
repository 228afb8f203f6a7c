package store

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
)

// Merge adds the records of some folders to another, which may be new, and returns the number of fits added.
// It writes nothing if the folders hold different scenarios or conflicting fits. If several builds made them,
// the merged table is that of the given build, which has then to confirm the others.
func Merge(ctx context.Context, out string, folders []string, build string) (added int, err error) {
	parts, err := partsOf(out, folders)
	if err != nil {
		return 0, err
	}
	whole, err := joinManifests(out, parts)
	if err != nil {
		return 0, err
	}
	// The folder's own records take part, even those that have lost their manifest.
	g := &merging{whole: whole, folders: slices.Concat([]string{out}, folders)}
	if err := g.findVoided(ctx); err != nil {
		return 0, err
	}
	if err := g.checkConflicts(ctx); err != nil {
		return 0, err
	}
	if err := announceMerged(ctx, out, folders, build); err != nil {
		return 0, err
	}
	return g.copyRecords(ctx)
}

// partsOf returns the manifests to merge, the output folder's own first if it has one.
func partsOf(out string, folders []string) (parts []*Manifest, err error) {
	for i, folder := range slices.Concat([]string{out}, folders) {
		m, err := ReadManifest(folder)
		switch {
		case err == nil:
			parts = append(parts, m)
		case i > 0 || !errors.Is(err, ErrNoRun):
			return nil, err
		}
	}
	if parts == nil {
		return nil, errors.New("there is nothing to merge; name a folder")
	}
	return parts, nil
}

func joinManifests(out string, parts []*Manifest) (*Manifest, error) {
	// The scenario's text must be that of the part with the most methods.
	parts = slices.Clone(parts)
	slices.SortStableFunc(parts, func(a, b *Manifest) int { return b.ownRows() - a.ownRows() })
	whole := parts[0].placedIn(out)
	for _, part := range parts[1:] {
		if difference := whole.differenceFrom(part); difference != "" {
			return nil, fmt.Errorf("%s (scenario %s) and %s (scenario %s) hold different scenarios: %s; "+
				"merge only parts of one run", parts[0].folder, whole.Name, part.folder, part.Name, difference)
		}
		whole.keepReplicates(part, Request{})
		whole.keepRows(part, func(*Row) bool { return true })
	}
	return whole, nil
}

func (m *Manifest) ownRows() (count int) {
	for _, cell := range m.Cells {
		for _, row := range cell.Rows {
			if !row.Joined {
				count++
			}
		}
	}
	return count
}

// announceMerged joins the manifests once more, under the lock, since another writer may have changed the folder's.
func announceMerged(ctx context.Context, out string, folders []string, build string) error {
	unlock, err := lock(ctx, out)
	if err != nil {
		return err
	}
	defer unlock()
	parts, err := partsOf(out, folders)
	if err != nil {
		return err
	}
	whole, err := joinManifests(out, parts)
	if err != nil {
		return err
	}
	for _, part := range parts {
		if part.Build != parts[0].Build {
			whole.Build = build
		}
		for _, f := range part.Files {
			source, _ := part.Copy(f)
			if err := whole.keepCopy(f, source); err != nil {
				return err
			}
		}
	}
	return whole.write()
}

// differenceFrom says why two manifests are not parts of one run, or is empty.
func (m *Manifest) differenceFrom(other *Manifest) string {
	switch {
	case m.Seed != other.Seed:
		return fmt.Sprintf("their seeds are %d and %d", m.Seed, other.Seed)
	case !slices.Equal(m.Metrics, other.Metrics):
		return "their metrics differ"
	case m.Summary != other.Summary:
		return fmt.Sprintf("one has the %s and one the %s", m.Summary, other.Summary)
	case len(m.Cells) != len(other.Cells):
		return fmt.Sprintf("they have %d and %d cells", len(m.Cells), len(other.Cells))
	}
	for c, cell := range m.Cells {
		theirs := other.Cells[c]
		if cell.Setting != theirs.Setting || cell.allOfData() != theirs.allOfData() {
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

// merging is one merge. Its first folder is the output.
type merging struct {
	whole   *Manifest
	folders []string
	voided  map[provenance]bool
}

// provenance identifies a row's lines in one file, wherever they have been copied to.
type provenance struct{ key, origin string }

// findVoided notes what any folder has voided, so that another's copy cannot bring it back.
func (g *merging) findVoided(ctx context.Context) error {
	g.voided = map[provenance]bool{}
	for _, folder := range g.folders {
		_, err := scan(ctx, folder, func(l *line, void bool) error {
			if void && l.isFit() {
				g.voided[provenance{l.Key, l.Origin}] = true
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// eachLive visits the lines that the i-th folder brings to the merged one.
func (g *merging) eachLive(ctx context.Context, i int, visit func(*line) error) error {
	_, err := scan(ctx, g.folders[i], func(l *line, void bool) error {
		if void || i > 0 && g.voided[provenance{l.Key, l.Origin}] {
			return nil
		}
		return visit(l)
	})
	return err
}

// fitID names one fit.
type fitID struct {
	key       string
	replicate int
}

// fingerprint is enough of a record to compare it with another, in little memory.
type fingerprint struct {
	folder  int
	support uint64  // a hash of the status and the columns
	size    float64 // of the coefficients and the scores, weighted by their signs and places
}

func fingerprintOf(r *Record, sources []string, folder int) fingerprint {
	hash := fnv.New64a()
	fmt.Fprint(hash, r.Status, r.Columns)
	f := fingerprint{folder: folder, support: hash.Sum64()}
	for i, v := range slices.Concat(r.Coefficients, r.Intercepts) {
		f.size += math.Abs(v) * (2 + math.Copysign(1/float64(i+1), v))
	}
	for i, source := range sources {
		if score := float64(r.Scores[source]); source != TimeScore && !math.IsNaN(score) {
			f.size += math.Abs(score) * (1 + 1/float64(i+1))
		}
	}
	return f
}

// checkConflicts refuses two answers for one fit. A failure conflicts with nothing, since it may have been passing.
func (g *merging) checkConflicts(ctx context.Context) error {
	seen := map[fitID]fingerprint{}
	for i := range g.folders {
		current := NewRun(g.whole, Reading{}) // tells a folder's records from those that it has superseded
		err := g.eachLive(ctx, i, func(l *line) error {
			if !l.isFit() || l.Status == Failed {
				return nil
			}
			counts := current.Add(&l.Record)
			if !counts {
				return nil
			}
			id, own := fitID{l.Key, l.Replicate}, fingerprintOf(&l.Record, current.sources, i)
			first, repeated := seen[id]
			if repeated && (first.support != own.support || !near(first.size, own.size)) {
				return g.conflict(id, first.folder, i)
			}
			seen[id] = own
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (g *merging) conflict(id fitID, first, second int) error {
	var subject string
	for cell, row := range g.whole.Rows() {
		if row.Key == id.key {
			subject = fmt.Sprintf("method %q, setting %q", row.Label, cell.Setting)
		}
	}
	return fmt.Errorf("%s and %s hold conflicting records for %s, replicate %d; rerun one of them with --fresh, "+
		"or merge the others into a new folder",
		g.folders[first], g.folders[second], subject, id.replicate)
}

// copyRecords writes the fits and the confirmations that the output lacks.
func (g *merging) copyRecords(ctx context.Context) (added int, err error) {
	type confirmationID struct {
		provenance
		build string
	}
	held, confirmations := NewRun(g.whole, Reading{}), map[confirmationID]bool{}
	writer := NewWriter(g.folders[0])
	defer func() { err = errors.Join(err, writer.Close()) }()
	for i := range g.folders {
		err := g.eachLive(ctx, i, func(l *line) error {
			var isNew bool
			if l.isFit() {
				isNew = held.Add(&l.Record)
			} else {
				id := confirmationID{provenance{l.Key, l.Origin}, l.Build}
				isNew, confirmations[id] = !confirmations[id], true
			}
			if !isNew || i == 0 {
				return nil
			}
			if l.isFit() {
				added++
			}
			return writer.write(l)
		})
		if err != nil {
			return added, err
		}
	}
	return added, nil
}
