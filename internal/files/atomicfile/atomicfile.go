// Package atomicfile replaces files so that a reader, or a crash, sees the old content or the new and nothing between.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
)

// Write creates or replaces a file, and its folder, with what write produces. A new file respects the umask, and an
// old one keeps its permissions. A device, a pipe or an open descriptor is written to, never replaced.
func Write(path string, write func(io.Writer) error) error {
	var err error
	target, isDescriptor := followLinks(path)
	info, statErr := os.Stat(path)
	switch {
	case statErr != nil:
		err = replace(target, nil, write)
	case isStream(info, os.Stdout):
		err = write(os.Stdout) // through our own descriptor, which has its own position in a file
	case isStream(info, os.Stderr):
		err = write(os.Stderr)
	case isDescriptor || !info.Mode().IsRegular():
		err = appendTo(path, write)
	default:
		err = replace(target, info, write)
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

// WriteBytes is Write for content that is already at hand.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

var descriptorPath = regexp.MustCompile(`^/(dev|proc/.+)/fd/\d+$`)

// followLinks returns the file that a path leads to, which need not exist, and whether it leads through a descriptor.
func followLinks(path string) (target string, isDescriptor bool) {
	const mostLinks = 40
	for range mostLinks {
		if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(folder, filepath.Base(path))
		}
		if descriptorPath.MatchString(path) {
			return path, true
		}
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			next = filepath.Join(filepath.Dir(path), next)
		}
		path = next
	}
	return path, false
}

func isStream(info os.FileInfo, stream *os.File) bool {
	own, err := stream.Stat()
	return err == nil && os.SameFile(info, own)
}

func appendTo(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

// replace writes a new file beside the path and renames it. old describes the file that is there, if there is one.
func replace(path string, old os.FileInfo, write func(io.Writer) error) error {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	partial := filepath.Join(folder, ".partial-"+rand.Text()[:10])
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(partial)
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	buffered := bufio.NewWriter(file)
	err = write(buffered)
	if err == nil {
		err = errors.Join(buffered.Flush(), file.Sync())
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
