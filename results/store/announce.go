package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"simbench/internal/files/paths"

	"github.com/gofrs/flock"
)

// Request is how a run means to change a folder.
type Request struct {
	// Replicates is the number that the scenario itself asks for. A row that has been edited keeps so many
	// of those that it had, as missing work.
	Replicates int
	// Trim lets the manifest's rows have fewer replicates than the folder's.
	Trim bool
	// Fresh voids every record of the manifest's rows.
	Fresh bool
	// Shard of Shards, from 1, is the part that the run computes. The shards of one fresh run void the records once.
	Shard, Shards int

	Notify func(message string)
}

// refresh is a fresh run in shards of which some have yet to start.
type refresh struct {
	Keys    []string `json:"keys"`
	Shards  int      `json:"shards"`
	Started []int    `json:"started"`
}

// Announce adds a manifest's rows to the table of a folder, which it creates if need be, and returns the manifest of
// the whole table. The manifest's paths are relative to the working folder.
func Announce(ctx context.Context, folder string, m *Manifest, request Request) (*Manifest, error) {
	unlock, err := lock(ctx, folder)
	if err != nil {
		return nil, err
	}
	defer unlock()
	earlier, err := ReadManifest(folder)
	if err != nil && !errors.Is(err, ErrNoRun) {
		return nil, err
	}
	table := m.placedIn(folder)
	if earlier != nil {
		if err := table.succeed(earlier, request); err != nil {
			return nil, err
		}
		table.exchangeShelved(earlier, request.Trim)
	}
	if request.Fresh {
		if err := table.voidOnce(freshKeys(m, table), earlier, request); err != nil {
			return nil, err
		}
	}
	for _, f := range m.Files {
		if err := table.keepCopy(f, filepath.FromSlash(f.Path)); err != nil {
			return nil, err
		}
	}
	return table, table.write()
}

// lock creates the folder and keeps other writers of its manifest waiting.
func lock(ctx context.Context, folder string) (unlock func(), err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fmt.Errorf("cannot store results: %w; choose another --out", err)
	}
	file := flock.New(filepath.Join(folder, ".lock"), flock.SetPermissions(0o666))
	_, err = file.TryLockContext(ctx, 5*time.Millisecond)
	if err != nil && !cannotLock(err) {
		return nil, fmt.Errorf("cannot store results: %w; choose another --out", err)
	}
	return func() { _ = file.Unlock() }, nil // closing the file would release it too
}

// cannotLock recognises a file system without locks, as some clusters have. Shards write the same manifest, so they
// need none.
func cannotLock(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK)
}

// placedIn returns a copy of the manifest that belongs to a folder.
func (m *Manifest) placedIn(folder string) *Manifest {
	placed := *m
	placed.folder, placed.refresh = folder, nil
	placed.WorkDir = paths.Relative(paths.Physical(folder), m.workDir())
	placed.With, placed.Files = slices.Clone(m.With), slices.Clone(m.Files)
	placed.Cells = slices.Clone(m.Cells)
	for c := range placed.Cells {
		placed.Cells[c].Rows = slices.Clone(placed.Cells[c].Rows)
	}
	return &placed
}

// succeed takes over what the folder's earlier manifest had asked for, so that a run of some cells, methods or
// replicates adds to the table and takes nothing from it.
func (m *Manifest) succeed(earlier *Manifest, request Request) error {
	notify := func(format string, args ...any) {
		if request.Notify != nil {
			request.Notify(fmt.Sprintf(format, args...))
		}
	}
	switch {
	case !m.related(earlier):
		return fmt.Errorf("%s holds a run of another scenario, %s; choose another --out", m.folder, earlier.Name)
	case earlier.Seed != m.Seed:
		notify("%s now shows seed %d; its fits for seed %d are kept, and return when that seed is run",
			m.folder, m.Seed, earlier.Seed)
		return nil
	}
	m.keepReplicates(earlier, request)
	outdated := map[string]bool{} // joined files
	for _, f := range earlier.Edited() {
		if f.With == "" || outdated[f.With] {
			continue
		}
		outdated[f.With] = true
		if !slices.Contains(m.With, m.adoptPath(earlier, f.With)) {
			notify("%s has been edited, so the rows of %s leave the table until it is joined again", f.Path, f.With)
		}
	}
	m.keepRows(earlier, func(row *Row) bool { return row.Joined && !outdated[row.With] })
	return nil
}

// related reports whether two manifests can be versions of one scenario: they have a name or some data in common.
func (m *Manifest) related(other *Manifest) bool {
	data := map[string]bool{}
	for _, cell := range m.Cells {
		data[cell.Data] = true
	}
	return m.Name == other.Name || slices.ContainsFunc(other.Cells, func(c Cell) bool { return data[c.Data] })
}

// freshKeys lists the keys of the rows that are asked for, and their former keys unless another row now has one.
func freshKeys(asked, table *Manifest) (keys []string) {
	selected, inUse := map[string]bool{}, map[string]bool{}
	for _, row := range asked.Rows() {
		selected[row.Key] = true
	}
	for _, row := range table.Rows() {
		inUse[row.Key] = true
	}
	for _, row := range table.Rows() {
		if selected[row.Key] {
			keys = append(append(keys, row.Key), row.FormerKeys...)
		}
	}
	slices.Sort(keys)
	return slices.DeleteFunc(slices.Compact(keys), func(key string) bool { return inUse[key] && !selected[key] })
}

// voidOnce voids the records of some keys, unless another shard of the same fresh run has just done so.
func (m *Manifest) voidOnce(keys []string, earlier *Manifest, request Request) error {
	if earlier != nil && earlier.refresh.awaits(keys, request) {
		m.refresh = earlier.refresh.with(request.Shard)
		return nil
	}
	writer := NewWriter(m.folder)
	for _, key := range keys {
		if err := writer.write(&line{Record: Record{Key: key, Status: discarded}}); err != nil {
			return errors.Join(err, writer.Close())
		}
		m.voiding = writer.file.Name()
	}
	m.refresh = (&refresh{Keys: keys, Shards: request.Shards}).with(request.Shard)
	return writer.Close()
}

// Unvoid brings back the records that the Announce which returned this manifest has voided, for a fresh run that
// never started.
func (m *Manifest) Unvoid() error {
	if m.voiding == "" {
		return nil
	}
	return os.Remove(m.voiding)
}

func (r *refresh) awaits(keys []string, request Request) bool {
	return r != nil && r.Shards == request.Shards && slices.Equal(r.Keys, keys) &&
		!slices.Contains(r.Started, request.Shard)
}

// with notes that a shard has started. After the last, there is nothing to remember.
func (r *refresh) with(shard int) *refresh {
	r.Started = append(r.Started, shard)
	if len(r.Started) >= r.Shards {
		return nil
	}
	return r
}
