// Package reuse keeps results that are small, costly and depend on the covariates alone. Cells that differ only in
// their signal or noise draw the same covariates, so a run computes such a result once for all of them.
package reuse

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"sync"
	"time"

	"simbench/matrix"
)

// mostColumns bounds an archive, each of whose results has about a value for each column of its covariates.
const mostColumns = 4 << 20

// Archive holds the results of one run, for all its workers. The zero value is empty.
type Archive struct {
	mutex   sync.Mutex
	entries map[address]entry
	columns int // of all the entries
}

type address struct {
	key    any
	rows   int
	digest [sha256.Size]byte // of the covariates
}

type entry struct {
	value any
	cost  time.Duration
}

type archiveKey struct{}

// Attach returns a context under which Get uses the archive.
func (a *Archive) Attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, archiveKey{}, a)
}

// Get returns the result for x and a key, whose fields are all else that it depends on, and the time that was spared
// by not computing it. The result must not be modified. A failure is not kept.
func Get[K comparable, T any](
	ctx context.Context, x matrix.Dense, key K, compute func() (T, error),
) (value T, spared time.Duration, err error) {
	archive, attached := ctx.Value(archiveKey{}).(*Archive)
	if !attached {
		value, err = compute()
		return value, 0, err
	}
	at := address{key, x.Rows, digest(x)}
	if held, found := archive.find(at); found {
		return held.value.(T), held.cost, nil
	}
	started := time.Now()
	value, err = compute()
	if err == nil {
		archive.keep(at, entry{value, time.Since(started)}, x.Cols)
	}
	return value, 0, err
}

func digest(x matrix.Dense) [sha256.Size]byte {
	hash := sha256.New()
	for j := range x.Cols {
		_ = binary.Write(hash, binary.LittleEndian, x.Col(j)) // a hash takes everything
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

func (a *Archive) find(at address) (held entry, found bool) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	held, found = a.entries[at]
	return held, found
}

// keep forgets all else once the archive is full.
func (a *Archive) keep(at address, e entry, columns int) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.entries == nil || a.columns+columns > mostColumns {
		a.entries, a.columns = map[address]entry{}, 0
	}
	a.entries[at] = e
	a.columns += columns
}
