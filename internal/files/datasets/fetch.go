package datasets

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"simbench/internal/files/tabular"
	"simbench/internal/system/limits"
)

// This file is all of simbench that uses the network.

const (
	host = "https://raw.githubusercontent.com"
	// MirrorEnvironment names the variable that holds the base address of a mirror.
	MirrorEnvironment = "SIMBENCH_MIRROR"
)

// Fetcher downloads the public data sets.
type Fetcher struct {
	// Mirror, if set, is the only base address to ask: for a file's bare name, and then for its usual path.
	Mirror  string
	Timeout time.Duration // the longest wait for the next bytes
	Folder  string        // in which to register them; empty is Home
	Bounds  limits.Limits
	// Progress is told the bytes that a data set has come to, of all that it has.
	Progress func(done, total int)
}

// Has returns the path of a data set's copy, and reports whether that is sound.
func (f Fetcher) Has(d Description) (string, bool) {
	path, err := copyPath(d.Name, f.Folder)
	if err == nil {
		_, err = d.Read(path, tabular.Options{}, f.Bounds)
	}
	return path, err == nil
}

// Fetch downloads a public data set, checks it and registers it. It returns the path of the copy.
func (f Fetcher) Fetch(ctx context.Context, d Description) (string, error) {
	scratch, err := os.MkdirTemp("", "simbench-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(scratch)
	var done, total int
	for _, o := range d.originals {
		total += int(o.size)
	}
	var paths []string
	for _, o := range d.originals {
		content, err := f.downloadChecked(ctx, o, func(received int) { f.Progress(done+received, total) })
		if err != nil {
			return "", err
		}
		done += len(content)
		paths = append(paths, filepath.Join(scratch, o.name()))
		if err := os.WriteFile(paths[len(paths)-1], content, 0o600); err != nil {
			return "", err
		}
	}
	table, err := d.assemble(paths, f.Bounds)
	if err != nil {
		return "", err
	}
	return Register(d.Name, table, f.Folder, nil)
}

// Addresses lists where the data set's files are published.
func (d Description) Addresses() (addresses []string) {
	for _, o := range d.originals {
		addresses = append(addresses, host+"/"+o.address)
	}
	return addresses
}

var errRefused = errors.New("the server answered")

func (f Fetcher) downloadChecked(ctx context.Context, o original, progress func(int)) ([]byte, error) {
	addresses := []string{host + "/" + o.address}
	if base := strings.TrimRight(f.Mirror, "/"); base != "" {
		addresses = []string{base + "/" + o.name(), base + "/" + o.address}
	}
	address := addresses[0]
	content, err := f.download(ctx, address, o.size+1, progress)
	if errors.Is(err, errRefused) && len(addresses) > 1 {
		content, err = f.download(ctx, addresses[1], o.size+1, progress)
		if !errors.Is(err, errRefused) {
			address = addresses[1]
		}
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF) || err == nil && int64(len(content)) < o.size:
		err = fmt.Errorf("it is cut short, at %d of %d bytes", len(content), o.size)
	case err == nil && fmt.Sprintf("%x", sha256.Sum256(content)) != o.sum:
		err = errors.New("it is not the published file: its SHA-256 checksum differs")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", withoutPassword(address), err)
	}
	return content, nil
}

func withoutPassword(address string) string {
	if parsed, err := url.Parse(address); err == nil {
		return parsed.Redacted()
	}
	return address
}

// download returns at most so many bytes from an address. After an error, it returns those that did arrive.
func (f Fetcher) download(ctx context.Context, address string, most int64, progress func(int)) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := time.AfterFunc(f.Timeout, func() {
		cancel(fmt.Errorf("timed out: nothing arrived for %s; raise --timeout if the line is slow", f.Timeout))
	})
	defer stall.Stop()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	// R's files are gzipped themselves, and must arrive as they are.
	request.Header.Set("Accept-Encoding", "identity")
	response, err := http.DefaultClient.Do(request)
	if failure, isFailure := errors.AsType[*url.Error](err); isFailure {
		return nil, cmp.Or(context.Cause(ctx), failure.Err) // without the address, which the caller gives
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%w %d %s", errRefused, response.StatusCode, http.StatusText(response.StatusCode))
	}
	content := make([]byte, most)
	received := 0
	for err == nil && received < len(content) {
		var count int
		count, err = response.Body.Read(content[received:])
		received += count
		stall.Reset(f.Timeout)
		progress(received)
	}
	if err == nil || err == io.EOF {
		return content[:received], nil
	}
	return content[:received], cmp.Or(context.Cause(ctx), err)
}
